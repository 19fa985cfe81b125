// Forward curves driven by common factors with tabulated loadings (Yang et al., section 6.1).
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pathwise/toolkit/kernels.hpp"
#include "pathwise/toolkit/markets.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

constexpr int kMonths = 12;

std::vector<std::string> read_commodities(const Value& options,
                                          std::vector<std::string> with_history) {
  const Value* list = options.find("commodities");
  const bool has_loadings = options.find("loadings") != nullptr;
  for (const char* name : {"commodities", "loadings"}) {
    if (with_history.empty() && options.find(name) == nullptr) {
      throw InputError(fmt::format(R"({}: missing key "{}.{}"; give it, or a "history")",
                                   options.place, options.key, name));
    }
  }
  if (list == nullptr) {
    return with_history;
  }
  std::vector<std::string> names;
  for (const Value& name : list->items) {
    if (std::ranges::count(names, name.text) > 0) {
      throw list->error(fmt::format(R"(lists "{}" twice)", name.text));
    }
    if (!has_loadings && std::ranges::count(with_history, name.text) == 0) {
      throw list->error(
          fmt::format(R"(lists "{}", which has neither "loadings" nor a "history")", name.text));
    }
    names.push_back(name.text);
  }
  for (const std::string& name : with_history) {
    find_name(options["history"][name], name, names, "commodity of the market");
  }
  if (names.empty()) {
    throw list->error("is empty; it needs at least one commodity");
  }
  return names;
}

/// Gives, for each stage, the month of the table whose loadings apply to the step from it.
std::vector<int> months_of_steps(const Setup& setup, int months, const ForwardCurves& curves) {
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
    steps[stage] = (has_short_steps ? horizon.date(stage).month - 1 : first + stage) % months;
  }
  return steps;
}

class FactorLoadings final : public MarketModel, public GaussianLogPrices {
 public:
  static Description describe() {
    return {PATHWISE_VERSION,
            "Lognormal forward curves driven by common factors, with loadings from a file or a "
            "history.",
            with_history_options(
                {Option::list("commodities",
                              "Their names, in the order of a file that has none. If left out: "
                              "those of `history`.",
                              Option::text("commodity", "A name."))
                     .optional(),
                 loadings_option(), factors_option(),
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
    const Loadings table = take_loadings(setup);
    factors_ = table.factors;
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

  [[nodiscard]] int shocks() const override { return factors_; }

  void loadings(int stage, int commodity, int delivery, std::span<double> out) const override {
    const int row = (delivery - stage - 1) * commodities_ + commodity;
    std::ranges::copy(step_from(stage)[row].first(factors_), out.begin());
  }

  /// The state has a row per contract: the change in its log price since today.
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
  /// A row per contract that is alive after the step, nearest first.
  [[nodiscard]] Rows<const double> step_from(int stage) const { return steps_[months_[stage]]; }

  int stages_;
  int commodities_;
  int factors_ = 0;
  std::vector<int> months_;    // By stage.
  std::vector<Matrix> steps_;  // By calendar month.
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(prices, factor_loadings, pathwise::FactorLoadings)
