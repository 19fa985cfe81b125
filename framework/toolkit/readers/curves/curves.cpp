#include "toolkit/readers/curves/curves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "toolkit/readers/curves/authors_curves.hpp"
#include "toolkit/readers/curves/column_choice.hpp"
#include "toolkit/readers/curves/discounting.hpp"
#include "toolkit/readers/curves/headings.hpp"
#include "toolkit/readers/curves/layout.hpp"
#include "toolkit/readers/curves/stage_prices.hpp"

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

/// Of a curve that is a number, a list or a spot price.
void require_positive(const Value& curve) {
  Mistakes mistakes;
  const Value& first = curve.type == Value::Type::table ? curve["spot"] : curve;
  for (const Value& price :
       curve.type == Value::Type::list ? std::span(curve.items) : std::span(&first, 1)) {
    if (price.number <= 0 && mistakes.count() < 10) {
      mistakes.add(
          price.error(fmt::format("must be positive, not {}. The market may have such prices, {}",
                                  price.number, kNeedsPositive)));
    }
  }
  mistakes.throw_if_any();
}

class Reader {
 public:
  Reader(const Value& options, const std::vector<std::string>& commodities, const Horizon& horizon,
         const FileReader& read_file, const std::map<std::string, Curve>& known)
      : options_(options),
        none_{.key = options.key + ".curves", .place = options.place},
        setting_(options.find("curves") != nullptr ? options["curves"] : none_),
        rates_(options.find("interest_rate")),
        commodities_(commodities),
        request_(curve_request(options, horizon, "")),
        read_file_(read_file),
        known_(known) {}

  InitialCurves run() && {
    const Horizon& horizon = request_.horizon;
    for (const std::string& commodity : commodities_) {
      request_.any_sign = has_normal_dynamics(options_, commodity);
      try {
        add(commodity, curve_of(commodity));
      } catch (const InputError& error) {
        mistakes_.add_lines(error);
      }
    }
    for (const Value& curve : is_source(setting_) ? std::vector<Value>() : setting_.items) {
      if (std::ranges::find(commodities_, curve.name) == commodities_.end()) {
        mistakes_.add(curve.error("is not a commodity of the market" +
                                  unknown_name_advice(curve.name, commodities_)));
      }
    }
    mistakes_.throw_if_any();
    if (rates_ != nullptr) {
      curves_.discount = discount_at_rates(*rates_, horizon);
    }
    curves_.discount.resize(horizon.stages(), 1);
    if (horizon.has_dates()) {
      curves_.first_month = horizon.date(0).month;
    }
    return std::move(curves_);
  }

 private:
  Curve curve_of(const std::string& commodity) {
    const Value* curve = is_source(setting_) ? &setting_ : setting_.find(commodity);
    if (curve == nullptr && known_.contains(commodity)) {
      return known_.at(commodity);
    }
    if (curve == nullptr) {
      throw setting_.error(fmt::format(
          R"({} the commodity {}; give it one, or a "history" if the model takes that)",
          &setting_ == &none_ ? "is missing, so there is no curve for" : "has no curve for",
          in_quotes(commodity)));
    }
    if (is_source(*curve)) {
      return curve_in_file(Source(*curve), commodity);
    }
    if (curve->type == Value::Type::table && curve->find("spot") == nullptr) {
      return curve_of_settings(*curve, request_);
    }
    if (!request_.any_sign) {
      require_positive(*curve);
    }
    if (curve->type == Value::Type::table) {
      return {growing_curve(*curve, request_.horizon)};
    }
    return {curve->type == Value::Type::list
                ? listed_curve(*curve, request_.horizon)
                : std::vector<double>(request_.horizon.stages(), curve->number)};
  }

  Curve curve_in_file(const Source& source, const std::string& commodity) {
    if (!files_.contains(source.file())) {
      files_.try_emplace(source.file(), source.file(), read_file_(source.file()));
    }
    TableFile& file = files_.at(source.file());
    std::vector<std::string> names = source.headers();
    names.insert(names.end(), commodities_.begin(), commodities_.end());
    int best = 0;
    const auto score = [&](const Grid& grid, int row) {
      const int result = quotes_header_score(grid, row, names);
      best = std::max(best, result);
      return result;
    };
    std::optional<Table> table = file.find_table(score, source.find("sheet"), commodity);
    const bool shares_file = &source.setting() == &setting_ && commodities_.size() > 1;
    if (!is_sure_header(best) && file.text() != nullptr && has_authors_format(*file.text())) {
      return curve_in_authors_format(*file.text(), source, commodity);
    }
    if (!table) {
      throw file.no_header(quoted_list(shares_file ? commodities_ : std::vector{commodity}));
    }
    for (const std::string& sheet : file.sheet_names()) {
      if (request_.wants_discount && heading_of(sheet) == Heading::discount) {
        curves_.remarks.warnings.push_back(fmt::format(
            "{}: the sheet {} is not used; discount factors need a column beside the prices",
            source.file(), in_quotes(sheet)));
      }
    }
    const bool has_own_sheet = file.text() == nullptr && source.find("sheet") == nullptr &&
                               folded(table->name()).ends_with(folded(commodity));
    return curve_of_series(find_series(*std::move(table), {source, commodity, commodities_,
                                                           shares_file && !has_own_sheet}),
                           source, request_);
  }

  Curve curve_in_authors_format(const Text& text, const Source& source,
                                const std::string& commodity) const {
    source.require_no_table_keys();
    const std::vector<std::string> names =
        &source.setting() == &setting_ ? commodities_ : std::vector{commodity};
    InitialCurves all = read_authors_curves(
        text, names, request_.horizon,
        [&](const std::string& name) { return has_normal_dynamics(options_, name); });
    Curve curve{std::move(all.prices[std::ranges::find(names, commodity) - names.begin()]),
                request_.wants_discount ? all.discount : std::vector<double>()};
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
          "has curves that begin at different times, those of {} and {}; {}", in_quotes(dated_),
          in_quotes(commodity),
          request_.horizon.has_dates() ? R"(give "simulation.start" an offset, or a "time_zone")"
                                       : R"(give "simulation.start")"));
    }
    const auto is_close = [](double a, double b) { return std::abs(a - b) <= 1e-4 * a; };
    if (!curve.discount.empty() && !curves_.discount.empty() &&
        !std::ranges::equal(curve.discount, curves_.discount, is_close)) {
      throw setting_.error(fmt::format(
          "has other discount factors for {} than for the commodities before it; keep one column "
          "of them, or give \"interest_rate\"",
          in_quotes(commodity)));
    }
    if (curve.origin || curve.first_month) {
      dated_ = commodity;
    }
    origin_ = origin_ ? origin_ : curve.origin;
    curves_.first_month = curves_.first_month ? curves_.first_month : curve.first_month;
    curves_.prices.push_back(std::move(curve.prices));
    curves_.contracts.push_back(std::move(curve.contracts));
    if (curves_.discount.empty()) {
      curves_.discount = std::move(curve.discount);
    }
    if (!curve.remarks.notes.empty()) {
      curves_.remarks.notes.push_back(
          fmt::format("{}: {}", commodity, fmt::join(curve.remarks.notes, "; ")));
    }
    curves_.remarks.add({.warnings = curve.remarks.warnings});
  }

  const Value& options_;
  Value none_;  // Stands in for `curves`, if that is left out.
  const Value& setting_;
  const Value* rates_;
  const std::vector<std::string>& commodities_;
  CurveRequest request_;
  const FileReader& read_file_;
  const std::map<std::string, Curve>& known_;
  std::map<std::string, TableFile> files_;
  InitialCurves curves_;
  std::optional<Seconds> origin_;
  std::string dated_;  // A commodity whose quotes say where stage 0 is.
  Mistakes mistakes_;
};

}  // namespace

std::vector<Option> curve_options() {
  const Option interpolate = interpolate_option();
  std::vector<Option> sources = source_forms({interpolate, delivery_option()});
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
                     {Option::number("", ""), interpolate})));
  sources.push_back(Option::map("", "A curve per commodity.",
                                Option::one_of("", "One commodity's curve.", forms)));
  return {
      Option::one_of("curves", "Today's forward curves: a file, or a curve per commodity.", sources)
          .optional(),
      Option::text("curve_shape", "Within a quoted period that has several stages.",
                   {"flat", "smooth"})
          .or_default("flat"),
      interest_option()};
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
  return {horizon, options["curve_shape"].text == "smooth",
          options.find("interest_rate") == nullptr, has_normal_dynamics(options, commodity)};
}

bool gives_curve(const Value& options, const std::string& commodity) {
  const Value* curves = options.find("curves");
  return curves != nullptr && (is_source(*curves) || curves->find(commodity) != nullptr);
}

InitialCurves read_curves(const Value& options, const std::vector<std::string>& commodities,
                          const Horizon& horizon, const FileReader& read_file,
                          const std::map<std::string, Curve>& known) {
  return Reader(options, commodities, horizon, read_file, known).run();
}

}  // namespace pathwise
