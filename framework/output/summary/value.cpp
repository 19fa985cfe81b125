// What the asset is worth, and how sure that is.
#include <fmt/format.h>

#include <cmath>
#include <iterator>

#include "output/results/reference.hpp"
#include "output/summary/number_text.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {
namespace {

KeyFigure value_figure(const Json& run, const Estimate& value) {
  return {entry_at(run, "market.rounding").is_null() ? "Value" : "Value of the rounded contract",
          format_amount(value.mean, value.se), "",
          "what the best policy earns; " +
              (is_exact(value) ? "exact" : "standard error " + format_error(value))};
}

/// Empty if no method gave a bound.
std::optional<KeyFigure> interval_figure(const Json& run) {
  const auto end = [&](const char* name, const char* se, Rounding rounding) -> std::string {
    const std::optional<double> amount = number_in(run["answer"][name]);
    return amount ? format_amount(*amount, run["best"][se], rounding) : "";
  };
  const std::string low = end("low", "lower_se", Rounding::down);
  const std::string high = end("high", "dual_se", Rounding::up);
  if (low.empty() && high.empty()) {
    return std::nullopt;
  }
  if (high.empty()) {
    return KeyFigure{"Certified", "at least " + low, "", "no method gave a dual bound"};
  }
  if (low.empty()) {
    return KeyFigure{"Certified", "at most " + high, "", "no method gave a policy"};
  }
  return KeyFigure{"Certified interval", low + " to " + high, "",
                   "holds the best possible value, despite sampling error"};
}

KeyFigure intrinsic_figure(const Estimate& plan) {
  return {"Intrinsic value", format_amount(plan.mean, plan.se), "",
          "the best fixed plan on today's curves; " +
              (plan.se == 0 ? "exact" : "at most " + format_error(plan) + " too low")};
}

KeyFigure extrinsic_figure(const Estimate& extrinsic) {
  return {"Extrinsic value", format_amount(extrinsic.mean, extrinsic.se), "",
          extrinsic.mean < -3 * extrinsic.se
              ? "negative: the fixed plan does better than any method's policy"
              : "what reacting to prices adds to the fixed plan"};
}

}  // namespace

std::vector<KeyFigure> key_figures(const Json& run) {
  const Json& answer = run["answer"];
  std::vector<KeyFigure> figures;
  if (!answer["value"].is_null()) {
    figures.push_back(value_figure(run, {answer["value"], answer["value_se"]}));
  }
  if (const std::optional<KeyFigure> interval = interval_figure(run)) {
    figures.push_back(*interval);
  }
  if (const std::optional<KeyFigure> range = model_risk_figure(run)) {
    figures.push_back(*range);
  }
  const auto after_ranges = std::ssize(figures);
  if (!answer["intrinsic"].is_null()) {
    figures.push_back(intrinsic_figure({answer["intrinsic"], answer["intrinsic_error"]}));
  }
  if (!answer["extrinsic"].is_null()) {
    figures.push_back(extrinsic_figure({answer["extrinsic"], answer["value_se"]}));
  }
  for (KeyFigure& figure : figures) {
    figure.unit = text_in(entry_at(run, "market.units.money"));
  }
  if (const std::optional<double> gap = number_in(run["best"]["gap"])) {
    figures.insert(figures.begin() + after_ranges,
                   {"Gap", format_gap(gap), "", "how far the policy may be from optimal"});
  }
  if (const std::optional<KeyFigure> check =
          foresight_figure(entry_at(run, "market.calibration.foresight"))) {
    figures.push_back(*check);
  }
  if (const std::optional<KeyFigure> realised = backtest_figure(run)) {
    figures.push_back(*realised);
  }
  return figures;
}

std::vector<Remark> remarks_on(const Json& run) {
  std::vector<Remark> remarks;
  const std::optional<double> lower = number_in(run["best"]["lower"]);
  const std::optional<double> dual = number_in(run["best"]["dual"]);
  if (!lower && !dual) {
    remarks.push_back({"No method gave a bound.", true});
  }
  // Bounds that cross by more than noise have been withheld.
  if (lower && dual && *lower - *dual > 1e-9 * std::abs(*dual)) {
    remarks.push_back(
        {"The bounds cross by no more than sampling noise: the policy is optimal as far as "
         "these paths can tell."});
  }
  if (const std::optional<double> error = number_in(run["answer"]["possible_error"])) {
    remarks.push_back({fmt::format(
        "This rests on the expectations of a plugin that is not built in. If they are wrong, the "
        "run could have missed an error of up to {} in a bound; --verify tests them more closely.",
        in_unit(format_digits(*error, 2), text_in(entry_at(run, "market.units.money"))))});
  }
  if (const Json& accuracy = run["accuracy"]; !accuracy.is_null()) {
    remarks.push_back({"The " + accuracy_text(accuracy) + ".", accuracy["reached"] == false});
  }
  if (const Json& reference = entry_at(run, "settings.reference"); !reference.is_null()) {
    const bool is_outside =
        !holds_reference(reference, number_in(run["answer"]["low"]).value_or(-HUGE_VAL),
                         number_in(run["answer"]["high"]).value_or(HUGE_VAL));
    remarks.push_back(
        {fmt::format("The certified interval {} the reference value, {}.",
                     is_outside ? "excludes" : "agrees with", format_digits(reference["value"], 8)),
         is_outside});
  }
  if (const Json& rounding = entry_at(run, "market.rounding"); !rounding.is_null()) {
    remarks.push_back({text_in(rounding), true});
  }
  if (const std::optional<Remark> miss =
          foresight_remark(entry_at(run, "market.calibration.foresight"))) {
    remarks.push_back(*miss);
  }
  std::ranges::move(model_risk_remarks(run), std::back_inserter(remarks));
  if (model_risk_figure(run)) {
    remarks.push_back(
        {"The certified interval covers the fitted model. Model risk covers the error of the fit. "
         "Neither covers a future that is unlike the history."});
  } else if (const Json& caveat = entry_at(run, "market.calibration.caveat"); !caveat.is_null()) {
    remarks.push_back({text_in(caveat)});
  }
  return remarks;
}

}  // namespace pathwise
