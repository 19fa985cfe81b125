#include "pathwise/toolkit/ridges.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "base/algebra/mixture.hpp"
#include "base/kernels/kernels.hpp"
#include "base/settings/advice.hpp"
#include "fitting/ridges/limits.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

// The share of the curves' variance that the state may miss. Whatever it misses makes the fit
// coarser, but never makes an expectation wrong.
constexpr double kIgnoredVarianceShare = 1e-6;
constexpr double kRoundingShare = 1e-13;

/// The principal axes of a covariance, a row each, down to a share of the largest variance.
Eigensystem leading_axes(Rows<const double> covariance, double least_share) {
  Eigensystem system = symmetric_eigensystem(covariance);
  std::erase_if(system.values, [least = system.values.empty() ? 0 : least_share * system.values[0]](
                                   double variance) { return variance <= least + 1e-24; });
  system.vectors.reshape(count_of(system.values), covariance.columns());
  return system;
}

Eigensystem principal_axes(Rows<const double> rows, double least_share) {
  return leading_axes(product(transposed(rows), rows), least_share);
}

int state_dimension(const Eigensystem& axes) {
  return std::ranges::count_if(axes.values, [&](double variance) {
    return variance > kIgnoredVarianceShare * axes.values[0] + 1e-24;
  });
}

Matrix first_columns(Rows<const double> rows, int count) {
  Matrix part(rows.rows(), count);
  for (int row = 0; row < part.rows(); ++row) {
    std::ranges::copy(rows[row].first(count), part[row].begin());
  }
  return part;
}

/// diag(decays) * square * diag(decays) + added
Matrix decayed_plus(Rows<const double> square, std::span<const double> decays, Matrix added) {
  for (int i = 0; i < added.rows(); ++i) {
    for (int j = 0; j < added.rows(); ++j) {
      added[i][j] += decays[i] * decays[j] * square[i][j];
    }
  }
  return added;
}

Mixture checked_law(Mixture law) {
  const NormalPart whole = merged(law);
  if (!(std::abs(whole.probability - 1) < 1e-9) ||
      !(std::abs(whole.mean) <= 1e-9 * std::sqrt(whole.variance)) ||
      std::ranges::any_of(
          law, [](const NormalPart& part) { return part.probability < 0 || part.variance < 0; })) {
    throw std::runtime_error(fmt::format(
        "the price model's jumps() must be a law of mean 0, but its probabilities add up to {} and "
        "its mean is {}",
        whole.probability, whole.mean));
  }
  if (whole.variance == 0) {
    throw std::runtime_error("the price model's jumps() must be empty for a factor that has none");
  }
  return law;
}

}  // namespace

std::vector<DeliveryRun> delivery_runs(int first, int last) {
  constexpr int kOneByOne = 32;
  std::vector<DeliveryRun> runs;
  for (int from = first; from <= last; from += runs.back().count) {
    const int count = std::min(from - first < kOneByOne ? 1 : (from - first) / 8, last + 1 - from);
    runs.push_back({from + count / 2, count});
  }
  return runs;
}

MarketState::MarketState(const Problem& problem)
    : problem_(problem),
      loadings_(find_capability<GaussianLogPrices>(*problem.prices)),
      factors_(find_capability<FactorDynamics>(*problem.prices)),
      units_(problem.commodities),
      stages_(problem.simulation.stages) {
  factors_ != nullptr ? build_from_factors() : build_from_loadings();
}

std::shared_ptr<const MarketState> MarketState::of(const Setup& setup, const Problem& problem) {
  if (find_capability<FactorDynamics>(*problem.prices) == nullptr) {
    require_capability<GaussianLogPrices>(setup, setup.prices(), "price model");
  }
  auto state = std::make_shared<const MarketState>(problem);
  if (state->joint_parts() > kMaxExpectationTerms) {
    const Value& plugin = setup.options()["plugin"];
    throw plugin.error(fmt::format(
        R"(is "{}", whose expectations would take more than {} terms, since {} factors jump. )"
        R"(The method "nested_lsm" can take this price model)",
        plugin.text, kMaxExpectationTerms, state->jump_sources()));
  }
  return state;
}

double MarketState::jump_variance(int source) const { return merged(jump_law(source, 1)).variance; }

double MarketState::jump_growth(int source, double tilt) const {
  return log_mean_exp(jump_law(source, 1), tilt);
}

int MarketState::joint_parts() const {
  Mixture joint = {{.probability = 1}};
  for (int source = 0; source < jump_sources() && count_of(joint) <= kMaxExpectationTerms;
       ++source) {
    joint = convolved(joint, jump_sources_[source].laws.back(), kRarestPart);
  }
  return count_of(joint);
}

void MarketState::build_from_loadings() {
  const int commodities = problem_.commodities;
  const int stages = count_of(stages_);
  Matrix root(stages * commodities, 0);  // Its square is the covariance of the log prices.
  stages_[0].exposures = root;
  for (int row = 0; row < root.rows(); ++row) {
    stages_[0].mean_level.push_back(
        std::log(problem_.prices->initial_forward(row % commodities, row / commodities)));
  }
  for (int stage = 1; stage < stages; ++stage) {
    Stage& now = stages_[stage];
    const int contracts = (stages - stage) * commodities;
    const Matrix step = contract_loadings(stage - 1, stage, contracts);
    for (int row = 0; row < contracts; ++row) {
      now.mean_level.push_back(stages_[stage - 1].mean_level[row + commodities] -
                               dot(step[row], step[row]) / 2);
    }
    root = side_by_side(root.view().slice(commodities, contracts), step);
    const Eigensystem axes = principal_axes(root, kRoundingShare);
    root = product(root, transposed(axes.vectors));
    now.exposures = first_columns(root, state_dimension(axes));
    set_estimator(stage, [&](int nearest) {
      return first_columns(root.view().slice(0, nearest), root.columns());
    });
  }
}

// Collects the jump sources, and gives a square root of the covariance of one step of the factors,
// jumps included.
Matrix MarketState::read_jumps() {
  const int count = count_of(factors_->decays());
  for (int factor = 0; factor < count; ++factor) {
    if (!factors_->jumps(factor, 1).empty()) {
      JumpSource& source = jump_sources_.emplace_back(factor);
      for (int steps = 1; steps <= problem_.longest_action; ++steps) {
        source.laws.push_back(checked_law(factors_->jumps(factor, steps)));
      }
    }
  }
  Matrix deviations(count, jump_sources());
  for (int source = 0; source < jump_sources(); ++source) {
    deviations[jump_sources_[source].factor][source] =
        std::sqrt(merged(jump_law(source, 1)).variance);
  }
  return side_by_side(factors_->mixing(), deviations);
}

// A normal price's unit is its root mean square over the horizon, so that its level moves about as
// much as a log price would.
void MarketState::choose_units(Rows<const double> step) {
  const int stages = count_of(stages_);
  const Matrix added = product(step, transposed(step));
  Matrix covariance(step.rows(), step.rows());
  Vector weights(step.rows());
  for (int stage = 0; stage < stages; ++stage) {
    for (int commodity = 0; commodity < problem_.commodities; ++commodity) {
      if (factors_->is_normal(commodity)) {
        factors_->weights(commodity, stage, weights);
        const double mean = problem_.prices->initial_forward(commodity, stage);
        units_[commodity] += mean * mean + 1e-200 +
                             dot(product(as_row<const double>(weights), covariance).all(), weights);
      }
    }
    covariance = decayed_plus(covariance, factors_->decays(), added);
  }
  std::ranges::transform(units_, units_.begin(),
                         [&](double sum) { return std::sqrt(sum / stages); });
}

// Finds the same principal axes as build_from_loadings(), but from the factors' covariance, in time
// linear in the stages.
void MarketState::build_from_factors() {
  const Matrix step = read_jumps();
  choose_units(step);
  const int stages = count_of(stages_);
  const std::span<const double> decays = factors_->decays();
  // By stage: the sum, over the contracts from then on, of the products of two factors' effects.
  std::vector<Matrix> products(stages + 1, Matrix(count_of(decays), count_of(decays)));
  for (int stage = stages - 1; stage > 0; --stage) {
    const Matrix spots = factor_effects(stage, 0, problem_.commodities);
    products[stage] = decayed_plus(products[stage + 1], decays, product(transposed(spots), spots));
  }
  stages_[0].root = Matrix(count_of(decays), 0);
  for (int stage = 1; stage < stages; ++stage) {
    Matrix root = stages_[stage - 1].root;
    for (int factor = 0; factor < root.rows(); ++factor) {
      scale_by(root[factor], decays[factor]);
    }
    root = side_by_side(root, step);
    const Eigensystem axes =
        leading_axes(product(transposed(root), product(products[stage], root)), kRoundingShare);
    stages_[stage].root = product(root, transposed(axes.vectors));
    stages_[stage].exposures = Matrix(0, state_dimension(axes));
    set_estimator(stage, [&](int nearest) { return curve_root(stage, 0, nearest); });
  }
  tabulate_near_contracts();
}

void MarketState::tabulate_near_contracts() {
  const int commodities = problem_.commodities;
  for (int stage = 0; stage < count_of(stages_); ++stage) {
    Stage& now = stages_[stage];
    const int maturities =
        std::min(maturities_ + problem_.longest_action, count_of(stages_) - stage);
    now.exposures =
        first_columns(curve_root(stage, 0, maturities * commodities), now.exposures.columns());
    for (int row = 0; row < now.exposures.rows(); ++row) {
      now.mean_level.push_back(
          factors_->mean_level(stage, row % commodities, stage + row / commodities));
    }
  }
}

Matrix MarketState::factor_effects(int stage, int first, int contracts) const {
  const std::span<const double> decays = factors_->decays();
  Matrix rows(contracts, count_of(decays));
  for (int row = 0; row < contracts; ++row) {
    const auto [ahead, commodity] = std::div(first + row, problem_.commodities);
    const double unit = is_normal(commodity) ? units_[commodity] : 1;
    factors_->weights(commodity, stage + ahead, rows[row]);
    for (int factor = 0; factor < rows.columns(); ++factor) {
      rows[row][factor] *= rows[row][factor] != 0 ? std::pow(decays[factor], ahead) / unit : 0;
    }
  }
  return rows;
}

Matrix MarketState::curve_root(int stage, int first, int contracts) const {
  return product(factor_effects(stage, first, contracts), stages_[stage].root);
}

// Sets up the least-squares estimate of the state, from the fewest maturities that determine it.
void MarketState::set_estimator(int stage, const std::function<Matrix(int contracts)>& root_of) {
  const int dimension = stages_[stage].exposures.columns();
  const int most = count_of(stages_) - stage;
  for (int window = 1;; window = std::min(window + 1 + window / 4, most)) {
    const Matrix near = root_of(window * problem_.commodities);
    const Eigensystem axes = principal_axes(near, 1000 * kRoundingShare);
    const Matrix seen = transposed(first_columns(axes.vectors, dimension));
    if (dimension - dot(seen.all(), seen.all()) < 1e-4 || window == most) {
      Matrix inverse = product(axes.vectors, transposed(near));
      for (int axis = 0; axis < inverse.rows(); ++axis) {
        scale_by(inverse[axis], 1 / axes.values[axis]);
      }
      stages_[stage].estimator = product(seen, inverse);
      largest_dimension_ = std::max(largest_dimension_, dimension);
      maturities_ = std::max(maturities_, window);
      return;
    }
  }
}

Matrix MarketState::contract_loadings(int from, int first_delivery, int contracts) const {
  if (factors_ != nullptr) {
    return product(
        factor_effects(from + 1, (first_delivery - from - 1) * problem_.commodities, contracts),
        factors_->mixing());
  }
  Matrix loadings(contracts, problem_.prices->shocks());
  for (int row = 0; row < contracts; ++row) {
    loadings_->loadings(from, row % problem_.commodities,
                        first_delivery + row / problem_.commodities, loadings[row]);
  }
  return loadings;
}

// A level less its mean is a martingale, so on earlier curves the estimator gives the expectation.
void MarketState::observe(int stage, const Curves& curves, Rows<double> out) const {
  thread_local Matrix levels;
  const Matrix& estimator = stages_[stage].estimator;
  const int first = (stage - curves.stage()) * problem_.commodities;
  levels.reshape(estimator.columns(), curves.paths());
  for (int row = 0; row < levels.rows(); ++row) {
    const std::span<const double> prices = curves.prices()[first + row];
    const double mean = stages_[curves.stage()].mean_level[first + row];
    if (const double unit = units_[row % problem_.commodities]; unit > 0) {
      std::ranges::transform(prices, levels[row].begin(),
                             [mean, share = 1 / unit](double x) { return (x - mean) * share; });
    } else {
      kernels::logarithm(prices, -mean, levels[row]);
    }
  }
  kernels::multiply(estimator, levels, out);
}

void MarketState::imply(Rows<const double> states, const WritableCurves& curves) const {
  const Stage& now = stages_[curves.stage()];
  const Rows<double> prices = curves.prices();
  kernels::multiply(now.exposures.view().slice(0, prices.rows()), states, prices);
  for (int row = 0; row < prices.rows(); ++row) {
    const double mean = now.mean_level[row];
    if (const double unit = units_[row % problem_.commodities]; unit > 0) {
      std::ranges::transform(prices[row], prices[row].begin(),
                             [&](double level) { return mean + unit * level; });
    } else {
      kernels::lognormal(1, mean, 1, prices[row], prices[row]);
    }
  }
}

Vector MarketState::exposure(int stage, int commodity, int delivery) const {
  const Matrix& near = stages_[stage].exposures;
  const int row = (delivery - stage) * problem_.commodities + commodity;
  const Matrix far = row < near.rows() ? Matrix() : curve_root(stage, row, 1);
  const std::span<const double> found = row < near.rows() ? near[row] : far[0];
  return {found.begin(), found.begin() + near.columns()};
}

double MarketState::central_price(int stage, int commodity, int delivery) const {
  const int row = (delivery - stage) * problem_.commodities + commodity;
  const double level = factors_ != nullptr ? factors_->mean_level(stage, commodity, delivery)
                                           : stages_[stage].mean_level[row];
  return is_normal(commodity) ? level : std::exp(level);
}

Matrix MarketState::jump_directions(int stage) const {
  Matrix directions(jump_sources(), dimension(stage));
  if (!jump_sources_.empty()) {
    const Matrix& estimator = stages_[stage].estimator;
    const Matrix by_factor =
        transposed(product(estimator, factor_effects(stage, 0, estimator.columns())));
    for (int source = 0; source < jump_sources(); ++source) {
      std::ranges::copy(by_factor[jump_sources_[source].factor], directions[source].begin());
    }
  }
  return directions;
}

Matrix MarketState::step_loadings(int stage, int from) const {
  const Matrix& estimator = stages_[stage].estimator;
  return product(estimator, contract_loadings(from, stage, estimator.columns()));
}

Matrix MarketState::transition(int stage) const {
  const Matrix& estimator = stages_[stage].estimator;
  return product(estimator, stages_[stage - 1].exposures.view().slice(problem_.commodities,
                                                                      estimator.columns()));
}

}  // namespace pathwise
