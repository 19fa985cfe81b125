// Forward curves driven by common factors with tabulated loadings (Yang et al., section 6.1).
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "markets/calibration/principal_components.hpp"
#include "markets/market_model.hpp"
#include "markets/values.hpp"
#include "numerics/kernels.hpp"
#include "numerics/matrix.hpp"
#include "readers/loadings/loadings.hpp"
#include "readers/tables/delimited.hpp"
#include "readers/tables/source.hpp"

namespace pathwise {
namespace {

constexpr int kMonths = 12;

// `fitted` are those that have a history.
std::vector<std::string> read_commodities(const Value& options, std::vector<std::string> fitted) {
  const Value* list = options.find("commodities");
  const bool has_loadings = options.find("loadings") != nullptr;
  for (const char* name : {"commodities", "loadings"}) {
    if (fitted.empty() && options.find(name) == nullptr) {
      throw InputError(fmt::format(R"({}: missing key "{}.{}"; give it, or a "history")",
                                   options.place, options.key, name));
    }
  }
  if (list == nullptr) {
    return fitted;
  }
  std::vector<std::string> names;
  for (const Value& name : list->items) {
    if (std::ranges::count(names, name.text) > 0) {
      throw list->error(fmt::format(R"(lists "{}" twice)", name.text));
    }
    if (!has_loadings && std::ranges::count(fitted, name.text) == 0) {
      throw list->error(
          fmt::format(R"(lists "{}", which has neither "loadings" nor a "history")", name.text));
    }
    names.push_back(name.text);
  }
  for (const std::string& name : fitted) {
    if (std::ranges::count(names, name) == 0) {
      throw options["history"][name].error("is not a commodity of the market" +
                                           unknown_name_advice(name, names));
    }
  }
  if (names.empty()) {
    throw list->error("is empty; it needs at least one commodity");
  }
  return names;
}

int read_factors(const Value& options, const Loadings& table) {
  const Value* factors = options.find("factors");
  if (factors != nullptr && factors->integer > table.factors) {
    throw factors->error(fmt::format("is {}, but {} has only {} factors", factors->integer,
                                     Source(options["loadings"]).file(), table.factors));
  }
  return factors == nullptr ? table.factors : factors->as_int();
}

/// By stage: which of the table's months the step from it takes.
std::vector<int> months_of_steps(const Setup& setup, int months, const InitialCurves& curves) {
  const Horizon horizon(setup);
  const Value* given = setup.options().find("first_month");
  if (given != nullptr && curves.first_month && *curves.first_month != given->integer) {
    throw given->error(fmt::format("is {}, but the curves start in month {}", given->integer,
                                   *curves.first_month));
  }
  const bool has_short_steps = horizon.has_dates() && horizon.months_per_stage() == 0;
  if (months > 1 && horizon.stages_per_year() != kMonths && !has_short_steps) {
    throw setup.options()["loadings"].error(fmt::format(
        "has loadings by calendar month, so \"simulation.stages_per_year\" must be 12, not {}; "
        "shorter steps need \"simulation.start\"",
        horizon.stages_per_year()));
  }
  if (months > 1 && given == nullptr && !curves.first_month) {
    throw setup.options()["loadings"].error(fmt::format(
        R"(has loadings by calendar month, so "simulation.start" or "{}.first_month" is needed)",
        setup.options().key));
  }
  const int first = (given != nullptr ? given->as_int() : curves.first_month.value_or(1)) - 1;
  std::vector<int> steps(horizon.stages());
  for (int stage = 0; stage < horizon.stages(); ++stage) {
    steps[stage] =
        (has_short_steps ? month_of(horizon.clock().civil(horizon.time(stage))) : first + stage) %
        months;
  }
  return steps;
}

std::string csv_of(const Loadings& table, const std::vector<std::string>& commodities) {
  std::string text =
      fmt::format("commodity,{}factor,maturity,loading\n", table.months > 1 ? "month," : "");
  for (int index = 0; index < count_of(table.values); ++index) {
    const auto [curve, maturity] = std::div(index, table.maturities);
    const auto [block, factor] = std::div(curve, table.factors);
    text += fmt::format("{},{}{},{},{}\n", quoted_cell(commodities[block / table.months]),
                        table.months > 1 ? fmt::format("{},", block % table.months + 1) : "",
                        factor + 1, maturity + 1, table.values[index]);
  }
  return text;
}

class FactorLoadings final : public MarketModel, public GaussianLogPrices {
 public:
  static Description describe() {
    return {PATHWISE_VERSION,
            "Lognormal forward curves driven by common factors, with loadings from a file or a "
            "history.",
            with_market_options(
                {Option::list("commodities",
                              "Their names, in the order of a file that has none. If left out: "
                              "those of `history`.",
                              Option::text("commodity", "A name."))
                     .optional(),
                 Option::one_of("loadings",
                                "Annualised loadings: a table with a row for each, or the authors' "
                                "format. If left out: the principal components of `history`.",
                                source_forms())
                     .optional(),
                 Option::integer("factors",
                                 "How many of the first factors to use. If left out: all of a "
                                 "file, or those that hold 99.5% of a history's variance.")
                     .between(1, 1e6)
                     .optional(),
                 Option::integer(
                     "first_month",
                     "The calendar month of stage 0, unless the calendar or the curves say it.")
                     .between(1, kMonths)
                     .optional()})};
  }

  explicit FactorLoadings(const Setup& setup)
      : MarketModel(setup, read_commodities(setup.options(), names_in_history(setup.options()))),
        stages_(setup.simulation().stages),
        commodities_(count_of(commodities())) {
    const Loadings table =
        setup.options().find("loadings") != nullptr ? read_table(setup) : fit_table(setup);
    months_ = months_of_steps(setup, table.months, initial_curves());
    const double root_step = std::sqrt(1 / setup.simulation().stages_per_year);
    for (int month = 0; month < table.months; ++month) {
      // One more column holds the drift, which multiplies a row of ones.
      Matrix& step = steps_.emplace_back((stages_ - 1) * commodities_, factors_ + 1);
      for (int row = 0; row < step.rows(); ++row) {
        for (int factor = 0; factor < factors_; ++factor) {
          step[row][factor] =
              root_step * table.at(row % commodities_, month, factor, row / commodities_);
        }
        step[row][factors_] = -dot(step[row], step[row]) / 2;
      }
    }
  }

  [[nodiscard]] MarketExport exported() const override {
    MarketExport market = MarketModel::exported();
    if (!fitted_.values.empty()) {
      market.files.emplace_back("loadings.csv", csv_of(fitted_, commodities()));
      set_entry(market.prices, text_value("loadings", "loadings.csv"));
    }
    return market;
  }

  [[nodiscard]] int shocks() const override { return factors_; }

  void loadings(int stage, int commodity, int delivery, std::span<double> out) const override {
    const int row = (delivery - stage - 1) * commodities_ + commodity;
    std::ranges::copy(step_from(stage)[row].first(factors_), out.begin());
  }

  /// By contract: the change in its log price since today.
  [[nodiscard]] int state_size() const override { return stages_ * commodities_; }

  void step(int stage, Rows<const double> normals, Rows<double> moves) const override {
    thread_local Matrix shocks;
    std::ranges::fill(shocks.reshape(factors_ + 1, moves.columns())[factors_], 1.0);
    std::ranges::copy(normals.all(), shocks[0].data());
    const int alive = (stages_ - stage - 1) * commodities_;
    kernels::multiply(step_from(stage).slice(0, alive), shocks,
                      moves.slice(moves.rows() - alive, alive), kernels::Update::add);
  }

  void write_curves(Rows<const double> moves, const WritableCurves& curves) const override {
    const Rows<double> prices = curves.prices();
    for (int row = 0; row < prices.rows(); ++row) {
      const double today = initial_forward(row % commodities_, curves.stage() + row / commodities_);
      kernels::lognormal(today, 0, 1, moves[curves.stage() * commodities_ + row], prices[row]);
    }
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == GaussianLogPrices::kName ? static_cast<const GaussianLogPrices*>(this)
                                            : MarketModel::capability(name);
  }

 private:
  Loadings read_table(const Setup& setup) {
    const Value& file = setup.options()["loadings"];
    Loadings table = read_loadings(file, commodities());
    if (table.maturities < stages_ - 1) {
      throw file.error(fmt::format("is {}, which has {} maturities, but {} stages need {}",
                                   Source(file).file(), table.maturities, stages_, stages_ - 1));
    }
    factors_ = read_factors(setup.options(), table);
    if (returns() != nullptr) {
      const double steps_per_month = setup.simulation().stages_per_year / kMonths;
      const int months = static_cast<int>(std::ceil(table.maturities / steps_per_month));
      record(setup, for_other_steps(table, steps_per_month, months), {});
    }
    return table;
  }

  Loadings fit_table(const Setup& setup) {
    const Components components = principal_components(
        *returns(), commodities(), setup.options().find("factors"), Horizon(setup));
    factors_ = components.loadings.factors;
    record(setup, components.loadings, components.remarks);
    return fitted_ =
               for_other_steps(components.loadings, kMonths / setup.simulation().stages_per_year,
                               std::max(stages_ - 1, 1));
  }

  void record(const Setup& setup, const Loadings& by_months, const Remarks& remarks) {
    Value names = list_value("commodities");
    for (const std::string& name : commodities()) {
      names.items.push_back(text_value("", name));
    }
    record_fit(setup, covariance_under(by_months, factors_, *returns()),
               table_value("", {names, integer_value("factors", factors_)}), remarks);
  }

  /// A row per contract that is alive after the step, nearest first.
  [[nodiscard]] Rows<const double> step_from(int stage) const { return steps_[months_[stage]]; }

  int stages_;
  int commodities_;
  int factors_ = 0;
  Loadings fitted_;            // Empty if they come from a file.
  std::vector<int> months_;    // By stage.
  std::vector<Matrix> steps_;  // By calendar month.
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(prices, factor_loadings, pathwise::FactorLoadings)
