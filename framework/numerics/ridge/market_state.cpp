#include "numerics/ridge/market_state.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/kernels.hpp"
#include "numerics/linear_algebra.hpp"

namespace pathwise {
namespace {

// The share of the curves' variance that the state may miss. Whatever it misses makes the fit
// coarser, but never makes an expectation wrong.
constexpr double kMissed = 1e-6;
constexpr double kRounding = 1e-13;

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
  return std::ranges::count_if(
      axes.values, [&](double variance) { return variance > kMissed * axes.values[0] + 1e-24; });
}

Matrix first_columns(Rows<const double> rows, int count) {
  Matrix part(rows.rows(), count);
  for (int row = 0; row < part.rows(); ++row) {
    std::ranges::copy(rows[row].first(count), part[row].begin());
  }
  return part;
}

Matrix side_by_side(Rows<const double> left, Rows<const double> right) {
  Matrix both(left.rows(), left.columns() + right.columns());
  for (int row = 0; row < both.rows(); ++row) {
    std::ranges::copy(right[row], std::ranges::copy(left[row], both[row].begin()).out);
  }
  return both;
}

/// diag(decays) * square * diag(decays) + added
Matrix faded_plus(Rows<const double> square, std::span<const double> decays, Matrix added) {
  for (int i = 0; i < added.rows(); ++i) {
    for (int j = 0; j < added.rows(); ++j) {
      added[i][j] += decays[i] * decays[j] * square[i][j];
    }
  }
  return added;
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

MarketState::MarketState(const Problem& problem, const GaussianLogPrices& model)
    : problem_(problem),
      model_(model),
      factors_(find_capability<FadingFactors>(*problem.prices)),
      stages_(problem.simulation.stages) {
  factors_ != nullptr ? follow_factors() : follow_contracts();
}

void MarketState::follow_contracts() {
  const int commodities = problem_.commodities;
  const int stages = count_of(stages_);
  Matrix root(stages * commodities, 0);  // Its square is the covariance of the log prices.
  stages_[0].exposures = root;
  for (int row = 0; row < root.rows(); ++row) {
    stages_[0].log_median.push_back(
        std::log(problem_.prices->initial_forward(row % commodities, row / commodities)));
  }
  for (int stage = 1; stage < stages; ++stage) {
    Stage& now = stages_[stage];
    const int contracts = (stages - stage) * commodities;
    const Matrix step = contract_loadings(stage - 1, stage, contracts);
    for (int row = 0; row < contracts; ++row) {
      now.log_median.push_back(stages_[stage - 1].log_median[row + commodities] -
                               dot(step[row], step[row]) / 2);
    }
    root = side_by_side(root.view().slice(commodities, contracts), step);
    const Eigensystem axes = principal_axes(root, kRounding);
    root = product(root, transposed(axes.vectors));
    now.exposures = first_columns(root, state_dimension(axes));
    set_reader(stage, [&](int nearest) {
      return first_columns(root.view().slice(0, nearest), root.columns());
    });
  }
}

// The same axes as above, from the factors' covariance.
void MarketState::follow_factors() {
  const int stages = count_of(stages_);
  const std::span<const double> decays = factors_->decays();
  // By stage: the sum, over the contracts from then on, of the products of two factors' effects.
  std::vector<Matrix> products(stages + 1, Matrix(count_of(decays), count_of(decays)));
  for (int stage = stages - 1; stage > 0; --stage) {
    const Matrix spots = effects(stage, 0, problem_.commodities);
    products[stage] = faded_plus(products[stage + 1], decays, product(transposed(spots), spots));
  }
  stages_[0].root = Matrix(count_of(decays), 0);
  for (int stage = 1; stage < stages; ++stage) {
    Matrix root = stages_[stage - 1].root;
    for (int factor = 0; factor < root.rows(); ++factor) {
      scale_by(root[factor], decays[factor]);
    }
    root = side_by_side(root, factors_->mixing());
    const Eigensystem axes =
        leading_axes(product(transposed(root), product(products[stage], root)), kRounding);
    stages_[stage].root = product(root, transposed(axes.vectors));
    stages_[stage].exposures = Matrix(0, state_dimension(axes));
    set_reader(stage, [&](int nearest) { return curve_root(stage, 0, nearest); });
  }
  keep_near_contracts();
}

// Expectations rest on the medians, so these come from the whole covariance, with nothing dropped.
void MarketState::keep_near_contracts() {
  const int commodities = problem_.commodities;
  const std::span<const double> decays = factors_->decays();
  const Matrix step = product(factors_->mixing(), transposed(factors_->mixing()));
  Matrix covariance(step.rows(), step.rows());
  for (int stage = 0; stage < count_of(stages_); ++stage) {
    Stage& now = stages_[stage];
    const int maturities =
        std::min(maturities_ + problem_.longest_action, count_of(stages_) - stage);
    const Matrix near = effects(stage, 0, maturities * commodities);
    const Matrix spread = product(near, covariance);
    now.exposures = first_columns(product(near, now.root), now.exposures.columns());
    for (int row = 0; row < near.rows(); ++row) {
      const double today =
          problem_.prices->initial_forward(row % commodities, stage + row / commodities);
      now.log_median.push_back(std::log(today) - dot(near[row], spread[row]) / 2);
    }
    covariance = faded_plus(covariance, decays, step);
  }
}

Matrix MarketState::effects(int stage, int first, int contracts) const {
  const std::span<const double> decays = factors_->decays();
  Matrix rows(contracts, count_of(decays));
  for (int row = 0; row < contracts; ++row) {
    const auto [ahead, commodity] = std::div(first + row, problem_.commodities);
    factors_->weights(commodity, stage + ahead, rows[row]);
    for (int factor = 0; factor < rows.columns(); ++factor) {
      rows[row][factor] *= rows[row][factor] != 0 ? std::pow(decays[factor], ahead) : 0;
    }
  }
  return rows;
}

Matrix MarketState::curve_root(int stage, int first, int contracts) const {
  return product(effects(stage, first, contracts), stages_[stage].root);
}

// The least-squares estimate of the state from the fewest maturities that reveal it.
void MarketState::set_reader(int stage, const std::function<Matrix(int contracts)>& root_of) {
  const int dimension = stages_[stage].exposures.columns();
  const int most = count_of(stages_) - stage;
  for (int window = 1;; window = std::min(window + 1 + window / 4, most)) {
    const Matrix near = root_of(window * problem_.commodities);
    const Eigensystem axes = principal_axes(near, 1000 * kRounding);
    const Matrix seen = transposed(first_columns(axes.vectors, dimension));
    if (dimension - dot(seen.all(), seen.all()) < 1e-4 || window == most) {
      Matrix inverse = product(axes.vectors, transposed(near));
      for (int axis = 0; axis < inverse.rows(); ++axis) {
        scale_by(inverse[axis], 1 / axes.values[axis]);
      }
      stages_[stage].reader = product(seen, inverse);
      largest_dimension_ = std::max(largest_dimension_, dimension);
      maturities_ = std::max(maturities_, window);
      return;
    }
  }
}

Matrix MarketState::contract_loadings(int from, int first_delivery, int contracts) const {
  Matrix loadings(contracts, problem_.prices->shocks());
  for (int row = 0; row < contracts; ++row) {
    model_.loadings(from, row % problem_.commodities, first_delivery + row / problem_.commodities,
                    loadings[row]);
  }
  return loadings;
}

// A log price less the log of its median is a martingale, so the same reader gives expectations.
void MarketState::observe(int stage, const Curves& curves, Rows<double> out) const {
  thread_local Matrix logs;
  const Matrix& reader = stages_[stage].reader;
  const int first = (stage - curves.stage()) * problem_.commodities;
  logs.reshape(reader.columns(), curves.paths());
  for (int row = 0; row < logs.rows(); ++row) {
    kernels::logarithm(curves.prices()[first + row],
                       -stages_[curves.stage()].log_median[first + row], logs[row]);
  }
  kernels::multiply(reader, logs, out);
}

void MarketState::imply(Rows<const double> states, const WritableCurves& curves) const {
  const Stage& now = stages_[curves.stage()];
  const Rows<double> prices = curves.prices();
  kernels::multiply(now.exposures.view().slice(0, prices.rows()), states, prices);
  for (int row = 0; row < prices.rows(); ++row) {
    kernels::lognormal(1, now.log_median[row], 1, prices[row], prices[row]);
  }
}

Vector MarketState::exposure(int stage, int commodity, int delivery) const {
  const Matrix& near = stages_[stage].exposures;
  const int row = (delivery - stage) * problem_.commodities + commodity;
  const Matrix far = row < near.rows() ? Matrix() : curve_root(stage, row, 1);
  const std::span<const double> found = row < near.rows() ? near[row] : far[0];
  return {found.begin(), found.begin() + near.columns()};
}

double MarketState::median(int stage, int commodity, int delivery) const {
  const int row = (delivery - stage) * problem_.commodities + commodity;
  if (row < count_of(stages_[stage].log_median)) {
    return std::exp(stages_[stage].log_median[row]);
  }
  const Matrix far = curve_root(stage, row, 1);
  return problem_.prices->initial_forward(commodity, delivery) * std::exp(-dot(far[0], far[0]) / 2);
}

Matrix MarketState::step_loadings(int stage, int from) const {
  const Matrix& reader = stages_[stage].reader;
  return product(reader, contract_loadings(from, stage, reader.columns()));
}

Matrix MarketState::transition(int stage) const {
  const Matrix& reader = stages_[stage].reader;
  return product(reader,
                 stages_[stage - 1].exposures.view().slice(problem_.commodities, reader.columns()));
}

}  // namespace pathwise
