#include "data/curves/curves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "data/curves/authors_curves.hpp"
#include "data/curves/discounting.hpp"
#include "data/curves/reshaping.hpp"
#include "data/infer/infer.hpp"

namespace pathwise {
namespace {

std::vector<double> growing_curve(const Value& curve, const Horizon& horizon) {
  const double spot = curve["spot"].number;
  const Value& growth = curve["growth"];
  const double rate = read_rate(growth, -1, 1);
  std::vector<double> prices(horizon.stages());
  for (int stage = 0; stage < horizon.stages(); ++stage) {
    prices[stage] = spot * std::exp(rate * stage / horizon.stages_per_year());
  }
  if ((prices.back() == 0 && spot != 0) || !std::isfinite(prices.back())) {
    throw growth.error(
        fmt::format("is {}, which takes the last price to {}; it is a rate per year, such as 0.06",
                    rate, prices.back()));
  }
  return prices;
}

std::vector<double> listed_curve(const Value& curve, const Horizon& horizon) {
  if (std::cmp_less(curve.items.size(), horizon.stages())) {
    throw curve.error(
        fmt::format("has {} prices, which is shorter than the horizon: simulation.stages is {}",
                    curve.items.size(), horizon.stages()));
  }
  std::vector<double> prices(horizon.stages());
  std::ranges::transform(std::span(curve.items).first(prices.size()), prices.begin(),
                         &Value::number);
  return prices;
}

/// Checks a curve that is given as a number, a list, or a spot price with growth.
void require_positive(const Value& curve) {
  Mistakes mistakes;
  const Value& first = curve.type == Value::Type::table ? curve["spot"] : curve;
  for (const Value& price :
       curve.type == Value::Type::list ? std::span(curve.items) : std::span(&first, 1)) {
    if (price.number <= 0 && mistakes.count() < 10) {
      mistakes.add(
          price.error(fmt::format("must be positive, not {}. The market may have such prices, {}",
                                  price.number, kNeedsPositiveAdvice)));
    }
  }
  mistakes.throw_if_any();
}

// Checks quotes written in the experiment, such as `{ 2025-01 = 3.5 }`. Each key must be
// unambiguous by itself, since there is no column from which to infer its format.
void check_inline_quotes(const Value& quotes) {
  for (const Value& entry : quotes.items) {
    if ((entry.name == "interpolate") ==
        (entry.type == Value::Type::integer || entry.type == Value::Type::number)) {
      throw entry.error(entry.name == "interpolate" ? R"(must be true, false or "hold")"
                                                    : "must be a price");
    }
    if (entry.name != "interpolate" && !load_in(entry.name)) {
      read_setting_period(
          entry.name, quotes,
          R"(a period such as 2025-01, Q1-25 or Sum-25; a curve has such quotes, or "spot", or )"
          R"("file")");
    }
  }
  if (quotes.items.size() == (quotes.find("interpolate") != nullptr ? 1 : 0)) {
    throw quotes.error(R"(needs quotes such as 2025-01 = 3.5, or "spot", or "file")");
  }
}

/// Each stage is quoted by itself, or else all share one quote.
std::vector<QuotedStage> stages_without_periods(int count, bool share_one_quote) {
  std::vector<QuotedStage> stages(count);
  for (int stage = 0; stage < count; ++stage) {
    stages[stage].group = share_one_quote ? 0 : stage;
  }
  return stages;
}

class CurvesReader {
 public:
  CurvesReader(const Value& options, const std::vector<std::string>& commodities,
               const Horizon& horizon, const FileReader& read_file,
               const std::map<std::string, Curve>& known)
      : options_(options),
        empty_curves_{.key = options.key + ".curves", .place = options.place},
        setting_(options.find("curves") != nullptr ? options["curves"] : empty_curves_),
        rates_(options.find("interest_rate")),
        commodities_(commodities),
        horizon_(horizon),
        files_(read_file),
        known_(known) {}

  InitialCurves run() && {
    for (const std::string& commodity : commodities_) {
      try {
        add(commodity, with_cash_price(commodity, curve_for(commodity)));
      } catch (const InputError& error) {
        mistakes_.add_lines(error);
      }
    }
    if (!refers_to_file(setting_)) {
      check_commodities(setting_);
    }
    if (const Value* spot = options_.find("spot")) {
      check_commodities(*spot);
    }
    mistakes_.throw_if_any();
    if (const Value* hours = options_.find("peak_hours"); hours != nullptr && !has_peak_quotes_) {
      throw hours->error("has no effect, since no curve has peak quotes");
    }
    if (rates_ != nullptr) {
      curves_.discount = discount_at_rates(*rates_, horizon_);
    }
    curves_.discount.resize(horizon_.stages(), 1);
    if (horizon_.has_dates()) {
      curves_.first_month = horizon_.date(0).month;
    }
    return std::move(curves_);
  }

 private:
  void check_commodities(const Value& table) {
    for (const Value& entry : table.items) {
      if (std::ranges::find(commodities_, entry.name) == commodities_.end()) {
        mistakes_.add(entry.error("is not a commodity of the market" +
                                  unknown_name_advice(entry.name, commodities_)));
      }
    }
  }

  [[nodiscard]] bool has_spot_history(const std::string& commodity) const {
    return entry_for(options_, "spot_history", commodity) != nullptr;
  }

  [[nodiscard]] Curve with_cash_price(const std::string& commodity, Curve curve) const {
    const Value* price = entry_for(options_, "spot", commodity);
    const bool is_normal = has_normal_dynamics(options_, commodity);
    if (price != nullptr && !is_normal) {
      require_positive(*price);
    }
    if (price != nullptr && !has_spot_history(commodity)) {
      lay_cash_price(curve, *price, is_normal);
    }
    return curve;
  }

  Curve curve_for(const std::string& commodity) {
    const Value* curve = refers_to_file(setting_) ? &setting_ : setting_.find(commodity);
    if (curve == nullptr && known_.contains(commodity)) {
      return known_.at(commodity);
    }
    if (curve == nullptr && has_spot_history(commodity)) {
      return {std::vector<double>(horizon_.stages())};
    }
    if (curve == nullptr) {
      throw setting_.error(fmt::format(
          R"({} the commodity {}; give it one, or a "history" if the model takes that)",
          &setting_ == &empty_curves_ ? "is missing, so there is no curve for" : "has no curve for",
          in_quotes(commodity)));
    }
    const CurveRequest request = curve_request(options_, horizon_, commodity);
    const auto table_request = [&] {
      return TableRequest{.source = Source(*curve),

                          .name = commodity,
                          .market = commodities_,
                          .shares_file = curve == &setting_ && commodities_.size() > 1,
                          .uses_discount_column = rates_ == nullptr};
    };
    if (refers_to_file(*curve)) {
      const Text* text = text_in_authors_format(table_request(), files_);
      return text != nullptr
                 ? curve_in_authors_format(*text, Source(*curve), commodity)
                 : curve_from_quotes(read_quotes(table_request(), horizon_, files_), request);
    }
    if (curve->type == Value::Type::table && curve->find("spot") == nullptr) {
      check_inline_quotes(*curve);
      return curve_from_quotes(read_inline_quotes(table_request(), horizon_), request);
    }
    if (!request.allows_any_sign) {
      require_positive(*curve);
    }
    const bool is_list = curve->type == Value::Type::list;
    return {.prices = curve->type == Value::Type::table ? growing_curve(*curve, horizon_)
                      : is_list                         ? listed_curve(*curve, horizon_)
                                : std::vector<double>(horizon_.stages(), curve->number),
            .stages =
                stages_without_periods(horizon_.stages(), !is_list && has_spot_history(commodity))};
  }

  Curve curve_in_authors_format(const Text& text, const Source& source,
                                const std::string& commodity) const {
    const std::vector<std::string> names =
        refers_to_file(setting_) ? commodities_ : std::vector{commodity};
    InitialCurves all = read_authors_curves(text, names, horizon_, [&](const std::string& name) {
      return has_normal_dynamics(options_, name);
    });
    Curve curve{std::move(all.prices[std::ranges::find(names, commodity) - names.begin()]),
                rates_ == nullptr ? all.discount : std::vector<double>()};
    curve.stages = stages_without_periods(horizon_.stages(), false);
    for (double& price : curve.prices) {
      price *= source.scale();
    }
    curve.remarks.notes.push_back(text.name + ", in the paper's authors' format");
    return curve;
  }

  void add(const std::string& commodity, Curve curve) {
    const auto differs = [](const auto& known, const auto& other) {
      return known && other && known != other;
    };
    if (differs(origin_, curve.origin) || differs(curves_.first_month, curve.first_month)) {
      throw setting_.error(fmt::format(
          "has curves that begin at different times, those of {} and {}; {}",
          in_quotes(origin_commodity_), in_quotes(commodity),
          horizon_.has_dates() ? R"(give "simulation.start" an offset, or a "time_zone")"
                               : R"(give "simulation.start")"));
    }
    const auto is_close = [](double a, double b) { return std::abs(a - b) <= 1e-4 * a; };
    if (!curve.discount.empty() && !curves_.discount.empty() &&
        !std::ranges::equal(curve.discount, curves_.discount, is_close)) {
      throw setting_.error(fmt::format(
          "has other discount factors for {} than for the commodities before it; keep one "
          R"(column of them, or give "interest_rate")",
          in_quotes(commodity)));
    }
    if (curve.origin || curve.first_month) {
      origin_commodity_ = commodity;
    }
    origin_ = origin_ ? origin_ : curve.origin;
    curves_.first_month = curves_.first_month ? curves_.first_month : curve.first_month;
    curves_.prices.push_back(curve.prices);
    if (curves_.discount.empty()) {
      curves_.discount = std::move(curve.discount);
    }
    if (!curve.remarks.notes.empty()) {
      curves_.remarks.notes.push_back(
          fmt::format("{}: {}", commodity, fmt::join(curve.remarks.notes, "; ")));
    }
    curves_.remarks.add({{}, curve.remarks.warnings, curve.remarks.schemas});
    has_peak_quotes_ |= curve.has_peak_quotes;
    curves_.curves.push_back(std::move(curve));
  }

  const Value& options_;
  Value empty_curves_;  // Stands in for `curves`, if that is left out.
  const Value& setting_;
  const Value* rates_;
  const std::vector<std::string>& commodities_;
  const Horizon& horizon_;
  TableFiles files_;
  const std::map<std::string, Curve>& known_;
  bool has_peak_quotes_ = false;
  InitialCurves curves_;
  std::optional<Seconds> origin_;
  std::string origin_commodity_;  // A commodity whose quotes say where stage 0 is.
  Mistakes mistakes_;
};

}  // namespace

std::vector<Option> curve_options() {
  std::vector<Option> sources = table_forms(Purpose::curve);
  std::vector<Option> forms{
      Option::number("", "A flat curve."),
      Option::list("", "A price per stage.", Option::number("", "A price.")),
      Option::record("", "spot * exp(growth * years).",
                     {Option::number("spot", "Today's price."),
                      Option::one_of("growth", "Per year, continuously compounded.",
                                     rate_forms("As a fraction."))
                          .or_default(0.0)})};
  forms.insert(forms.end(), sources.begin(), sources.end());
  forms.push_back(Option::map(
      "", "Quotes.",
      Option::one_of("",
                     "The average price over a period such as 2025-01 or Q1-25; or `interpolate`.",
                     {Option::number("", ""), interpolate_option()})));
  sources.push_back(Option::map("", "A curve per commodity.",
                                Option::one_of("", "One commodity's curve.", forms)));
  return {
      Option::one_of("curves", "Today's forward curves: a file, or a curve per commodity.", sources)
          .optional(),
      Option::map("spot", "Today's cash prices by commodity. Each is laid over its curve.",
                  Option::number("", "The price of stage 0.").between(-1e30, 1e30))
          .optional(),
      Option::text("curve_shape", "Within a quoted period that has several stages.",
                   {"flat", "smooth"})
          .or_default("flat"),
      peak_hours_option(), interest_option()};
}

Option dynamics_option() {
  const auto choice = [](const char* help) {
    return Option::text("", help, {"lognormal", "normal"});
  };
  return Option::one_of(
             "dynamics", "Normal prices move in money, and can be negative. Lognormal if left out.",
             {choice("For all commodities."), Option::map("", "By commodity.", choice(""))})
      .optional();
}

bool has_normal_dynamics(const Value& options, const std::string& commodity) {
  const Value* dynamics = options.find("dynamics");
  if (dynamics != nullptr && dynamics->type == Value::Type::table) {
    dynamics = dynamics->find(commodity);
  }
  return dynamics != nullptr && dynamics->text == "normal";
}

CurveRequest curve_request(const Value& options, const Horizon& horizon,
                           const std::string& commodity) {
  return {horizon, options["curve_shape"].text == "smooth", has_normal_dynamics(options, commodity),
          read_peak_hours(options.find("peak_hours")),
          entry_for(options, "spot", commodity) != nullptr ||
              entry_for(options, "spot_history", commodity) != nullptr};
}

const Value* entry_for(const Value& options, const char* key, const std::string& commodity) {
  const Value* table = options.find(key);
  return table != nullptr ? table->find(commodity) : nullptr;
}

bool gives_curve(const Value& options, const std::string& commodity) {
  const Value* curves = options.find("curves");
  return curves != nullptr && (refers_to_file(*curves) || curves->find(commodity) != nullptr);
}

InitialCurves read_curves(const Value& options, const std::vector<std::string>& commodities,
                          const Horizon& horizon, const FileReader& read_file,
                          const std::map<std::string, Curve>& known) {
  return CurvesReader(options, commodities, horizon, read_file, known).run();
}

}  // namespace pathwise
