// Forward curves driven by common factors with tabulated loadings (Yang et al., section 6.1).
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "numerics/kernels.hpp"
#include "numerics/lognormal_model.hpp"
#include "numerics/matrix.hpp"
#include "readers/loadings/loadings.hpp"
#include "readers/tables/source.hpp"

namespace pathwise {
namespace {

constexpr int kMonths = 12;

std::vector<std::string> read_commodities(const Value& list) {
  std::vector<std::string> names;
  for (const Value& name : list.items) {
    if (std::ranges::count(names, name.text) > 0) {
      throw list.error(fmt::format(R"(lists "{}" twice)", name.text));
    }
    names.push_back(name.text);
  }
  if (names.empty()) {
    throw list.error("is empty; it needs at least one commodity");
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

/// From 0.
int read_first_month(const Setup& setup, const Loadings& table, const InitialCurves& curves) {
  const Value& file = setup.options()["loadings"];
  const Value* given = setup.options().find("first_month");
  if (given != nullptr && curves.first_month && *curves.first_month != given->integer) {
    throw given->error(fmt::format("is {}, but the curves start in month {}", given->integer,
                                   *curves.first_month));
  }
  if (table.months == 1) {
    return 0;
  }
  if (setup.simulation().stages_per_year != kMonths) {
    throw file.error(fmt::format(
        R"(has loadings by calendar month, so "simulation.stages_per_year" must be 12, not {})",
        setup.simulation().stages_per_year));
  }
  if (given == nullptr && !curves.first_month) {
    throw file.error(fmt::format(
        R"(has loadings by calendar month, so "simulation.start" or "{}.first_month" is needed)",
        setup.options().key));
  }
  return (given != nullptr ? given->as_int() : curves.first_month.value_or(1)) - 1;
}

class FactorLoadings final : public LognormalModel {
 public:
  static Description describe() {
    return {
        PATHWISE_VERSION,
        "Lognormal forward curves driven by common factors, with loadings from a file.",
        with_curve_options(
            {Option::list("commodities", "Their names, in the order of a file that has none.",
                          Option::text("commodity", "A name.")),
             Option::one_of(
                 "loadings",
                 "Annualised loadings: a table with a row for each, or the authors' format.",
                 source_forms()),
             Option::integer("factors", "How many of the first factors to use; all if left out.")
                 .between(1, 1e6)
                 .optional(),
             Option::integer(
                 "first_month",
                 "The calendar month of stage 0, unless the calendar or the curves say it.")
                 .between(1, kMonths)
                 .optional()})};
  }

  explicit FactorLoadings(const Setup& setup)
      : LognormalModel(setup, read_commodities(setup.options()["commodities"])),
        stages_(setup.simulation().stages),
        commodities_(count_of(commodities())) {
    const Value& file = setup.options()["loadings"];
    const Loadings table = read_loadings(file, commodities());
    if (table.maturities < stages_ - 1) {
      throw file.error(fmt::format("is {}, which has {} maturities, but {} stages need {}",
                                   Source(file).file(), table.maturities, stages_, stages_ - 1));
    }
    factors_ = read_factors(setup.options(), table);
    first_month_ = read_first_month(setup, table, initial_curves());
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

  void simulate(Rows<const double> normals, std::span<const WritableCurves> curves) const override {
    const int paths = curves[0].paths();
    thread_local Matrix moves;  // By contract: the change in its log price since today.
    thread_local Matrix shocks;
    std::ranges::fill(moves.reshape(stages_ * commodities_, paths).all(), 0.0);
    std::ranges::fill(shocks.reshape(factors_ + 1, paths)[factors_], 1.0);
    for (int stage = 0; stage < stages_; ++stage) {
      const int alive = (stages_ - stage) * commodities_;
      const Rows<double> moved = moves.view().slice(stage * commodities_, alive);
      if (stage > 0) {
        std::ranges::copy(normals.slice((stage - 1) * factors_, factors_).all(), shocks[0].data());
        kernels::multiply(step_from(stage - 1).slice(0, alive), shocks, moved,
                          kernels::Update::add);
      }
      const Rows<double> prices = curves[stage].prices();
      for (int row = 0; row < prices.rows(); ++row) {
        const double today = initial_forward(row % commodities_, stage + row / commodities_);
        kernels::lognormal(today, 0, moved[row], 0, moved[row], prices[row]);
      }
    }
  }

 private:
  /// A row per contract that is alive after the step, nearest first.
  [[nodiscard]] Rows<const double> step_from(int stage) const {
    return steps_[(first_month_ + stage) % count_of(steps_)];
  }

  int stages_;
  int commodities_;
  int factors_ = 0;
  int first_month_ = 0;
  std::vector<Matrix> steps_;  // By calendar month.
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(prices, factor_loadings, pathwise::FactorLoadings)
