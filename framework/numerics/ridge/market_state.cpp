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

/// The principal axes of the rows, a row each, down to a share of the largest variance.
Eigensystem principal_axes(Rows<const double> rows, double least_share) {
  Eigensystem system = symmetric_eigensystem(product(transposed(rows), rows));
  std::erase_if(system.values, [least = system.values.empty() ? 0 : least_share * system.values[0]](
                                   double variance) { return variance <= least + 1e-24; });
  system.vectors.reshape(count_of(system.values), rows.columns());
  return system;
}

Matrix side_by_side(Rows<const double> left, Rows<const double> right) {
  Matrix both(left.rows(), left.columns() + right.columns());
  for (int row = 0; row < both.rows(); ++row) {
    std::ranges::copy(right[row], std::ranges::copy(left[row], both[row].begin()).out);
  }
  return both;
}

/// The least-squares estimate of the state from the fewest maturities that reveal it.
Matrix make_reader(Rows<const double> root, Rows<const double> state_axes, int commodities) {
  for (int window = 1;; window += 1 + window / 4) {
    const auto near = root.slice(0, std::min(window * commodities, root.rows()));
    const Eigensystem axes = principal_axes(near, 1000 * kRounding);
    const Matrix seen = product(state_axes, transposed(axes.vectors));
    if (seen.rows() - dot(seen.all(), seen.all()) < 1e-4 || near.rows() == root.rows()) {
      Matrix inverse = product(axes.vectors, transposed(near));
      for (int axis = 0; axis < inverse.rows(); ++axis) {
        scale_by(inverse[axis], 1 / axes.values[axis]);
      }
      return product(seen, inverse);
    }
  }
}

}  // namespace

MarketState::MarketState(const Problem& problem, const GaussianLogPrices& model)
    : problem_(problem), model_(model), stages_(problem.simulation.stages) {
  const int commodities = problem.commodities;
  const int stages = problem.simulation.stages;
  Matrix root(stages * commodities, 0);  // Its square is the covariance of the log prices.
  stages_[0].exposures = root;
  for (int row = 0; row < root.rows(); ++row) {
    stages_[0].log_median.push_back(
        std::log(problem.prices->initial_forward(row % commodities, row / commodities)));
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
    root = product(root, transposed(principal_axes(root, kRounding).vectors));

    const Matrix state_axes = principal_axes(root, kMissed).vectors;
    now.exposures = product(root, transposed(state_axes));
    now.reader = make_reader(root, state_axes, commodities);
    largest_dimension_ = std::max(largest_dimension_, dimension(stage));
    maturities_ = std::max(maturities_, now.reader.columns() / commodities);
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
    kernels::lognormal(1, now.log_median[row], prices[row], 0, prices[row], prices[row]);
  }
}

std::span<const double> MarketState::exposure(int stage, int commodity, int delivery) const {
  return stages_[stage].exposures[(delivery - stage) * problem_.commodities + commodity];
}

double MarketState::median(int stage, int commodity, int delivery) const {
  return std::exp(stages_[stage].log_median[(delivery - stage) * problem_.commodities + commodity]);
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
