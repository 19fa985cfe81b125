#include "inputs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "pathwise/toolkit/kernels.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr int kMaxPrices = 24;
constexpr int kMaxPayoffs = 4;
constexpr int kNorms = 3;

/// A row per contract, and a column for each pilot path.
Matrix pilot_prices(const Problem& problem, const BranchingPaths& pilot, int stage,
                    int maturities) {
  const int rows = problem.commodities * std::min(maturities, problem.simulation.stages - stage);
  Matrix all(rows, Inputs::kPilotPaths);
  Matrix some(rows, kBatch);
  for (int batch = 0; batch < Inputs::kPilotPaths / kBatch; ++batch) {
    pilot.write(batch, {stage, problem.commodities, some});
    for (int row = 0; row < rows; ++row) {
      std::ranges::copy(some[row], &all[row][batch * kBatch]);
    }
  }
  return all;
}

bool is_positive(std::span<const double> prices) { return std::ranges::min(prices) > 0; }

/// Gives the numbers a mean of 0 and a length of 1, unless all are alike. Returns their deviation.
double standardise(std::span<double> numbers) {
  const double size = std::sqrt(dot(numbers, numbers));
  const double mean = std::reduce(numbers.begin(), numbers.end()) / count_of(numbers);
  std::ranges::transform(numbers, numbers.begin(), [mean](double x) { return x - mean; });
  const double length = std::sqrt(dot(numbers, numbers));
  scale_by(numbers, length > 1e-12 * size ? 1 / length : 0);
  return length / std::sqrt(numbers.size());
}

// The fewest maturities on which all later contracts, or their logs, depend linearly. In a factor
// model a few are enough.
int spanning_maturities(const Problem& problem, const BranchingPaths& pilot, int stage) {
  constexpr double kUnexplainedShare = 1e-3;
  const int commodities = problem.commodities;
  const Matrix prices = pilot_prices(problem, pilot, stage, std::max(512 / commodities, 4));
  Matrix forms(2 * prices.rows(), prices.columns());  // Each price, and then its log.
  for (int row = 0; row < prices.rows(); ++row) {
    std::ranges::copy(prices[row], forms[2 * row].begin());
    std::ranges::transform(
        prices[row], forms[2 * row + 1].begin(),
        [in_logs = is_positive(prices[row])](double x) { return in_logs ? std::log(x) : x; });
    standardise(forms[2 * row]);
    standardise(forms[2 * row + 1]);
  }
  const int most =
      std::clamp(std::min(128, prices.rows()) / commodities, 1, Inputs::kMaxMaturities);
  for (int maturities = 1; maturities < most; ++maturities) {
    const Rows<const double> near = forms.view().slice(0, 2 * maturities * commodities);
    const Matrix cross = product(forms, transposed(near));
    const Matrix slopes = solve_ridge(cross.view().slice(0, near.rows()), 1e-13, cross);
    const auto is_explained = [&](int row) {
      return dot(forms[row], forms[row]) - dot(slopes[row], cross[row]) < kUnexplainedShare;
    };
    int row = near.rows();
    while (row < forms.rows() && (is_explained(row) || is_explained(row + 1))) {
      row += 2;
    }
    if (row == forms.rows()) {
      return maturities;
    }
  }
  return most;
}

// A seasonal factor shows in the nearest contracts at some stages, and at others only further out.
int spanning_maturities(const Problem& problem, const BranchingPaths& pilot) {
  constexpr int kProbes = 12;
  const int stages = problem.simulation.stages;
  int most = 1;
  for (int stage = 1; stage < stages; stage += (stages - 1) / kProbes + 1) {
    most = std::max(most, spanning_maturities(problem, pilot, stage));
  }
  return most;
}

}  // namespace

Inputs::Inputs(const Problem& problem, const BranchingPaths& pilot)
    : problem_(problem),
      maturities_(spanning_maturities(problem, pilot)),
      payoffs_(std::min(problem.asset->payoff_count(), kMaxPayoffs)) {
  if (problem.commodities > 1 && payoffs_ > 0 &&
      find_capability<LinearPayoffs>(*problem.asset) == nullptr) {
    choose_rankings(pilot);
  }
}

// Finds the commodities that move a payoff, by reversing each one's prices across the paths.
void Inputs::find_ranked(Matrix spots) {
  const int last = problem_.simulation.stages - 1;
  Matrix usual(problem_.asset->payoff_count(), spots.columns());
  Matrix moved = usual;
  problem_.asset->payoffs(last, spots, usual);
  for (int commodity = 0; commodity < spots.rows(); ++commodity) {
    std::ranges::reverse(spots[commodity]);
    problem_.asset->payoffs(last, spots, moved);
    std::ranges::reverse(spots[commodity]);
    if (!std::ranges::equal(usual.all(), moved.all())) {
      ranked_.push_back(commodity);
    }
  }
}

// If the prices are equally volatile, one ranking is enough. Otherwise a second one favours the
// volatile prices, which are likelier to end up on top.
void Inputs::choose_rankings(const BranchingPaths& pilot) {
  constexpr double kVolatilityRatio = 1.3;
  constexpr double kLift = 0.7;
  const int last = problem_.simulation.stages - 1;
  Matrix spots = pilot_prices(problem_, pilot, last, 1);
  find_ranked(spots);
  if (ranked_.size() < 2) {
    return;
  }
  Matrix payoffs(problem_.asset->payoff_count(), spots.columns());
  problem_.asset->payoffs(last, spots, payoffs);
  for (int place = 0; place < count_of(ranked_); ++place) {
    if (ranked_[place] != place) {
      std::ranges::copy(spots[ranked_[place]], spots[place].begin());
    }
  }
  spots.reshape(count_of(ranked_), spots.columns());
  const auto payoff_correlation = [&](double side) {
    Matrix extreme(1, spots.columns());
    kernels::highest(spots, std::vector(spots.rows(), side), std::vector(spots.rows(), 0.0),
                     extreme);
    standardise(extreme[0]);
    return std::abs(dot(extreme[0], payoffs[0]));
  };
  side_ = payoff_correlation(-1) > payoff_correlation(1) ? -1 : 1;
  in_logs_ = is_positive(spots.all());
  if (in_logs_) {
    kernels::logarithm(spots.all(), 0, spots.all());
  }
  for (int commodity = 0; commodity < spots.rows(); ++commodity) {
    deviations_.push_back(standardise(spots[commodity]));
  }
  const auto [least, most] = std::ranges::minmax(deviations_);
  lift_sizes_ = most > kVolatilityRatio * least ? std::vector{0.0, kLift} : std::vector{0.0};
}

int Inputs::price_rows() const {
  return problem_.commodities * std::min(maturities_, kMaxPrices / problem_.commodities);
}

// If there are too many prices to include each, the payoffs on the later contracts replace them.
int Inputs::payoff_rows() const {
  return payoffs_ *
         (price_rows() < problem_.commodities * maturities_ ? std::min(maturities_, 4) : 1);
}

int Inputs::ranks() const { return std::min(count_of(ranked_), kernels::kMaxRanks); }

int Inputs::size() const {
  return price_rows() + payoff_rows() + count_of(lift_sizes_) * (ranks() + kNorms);
}

// Near the end, the last contract takes the place of those beyond it.
void Inputs::write(const Curves& curves, Rows<double> out) const {
  thread_local Matrix payoffs;
  const auto delivery = [&](int ahead) {
    return std::min(curves.stage() + ahead, problem_.simulation.stages - 1);
  };
  int row = 0;
  for (int ahead = 0; row < price_rows(); ++ahead, row += problem_.commodities) {
    std::ranges::copy(curves.forwards(delivery(ahead)).all(), out[row].data());
  }
  payoffs.reshape(problem_.asset->payoff_count(), curves.paths());
  for (int ahead = 0; row < price_rows() + payoff_rows(); ++ahead, row += payoffs_) {
    problem_.asset->payoffs(delivery(ahead), curves.forwards(delivery(ahead)), payoffs);
    std::ranges::copy(payoffs.view().slice(0, payoffs_).all(), out[row].data());
  }
  for (const double lift_size : lift_sizes_) {
    write_ranking(curves, lift_size, out.slice(row, ranks() + kNorms));
    row += ranks() + kNorms;
  }
}

// The norms are soft maxima, which also reflect the prices below the top ranks.
void Inputs::write_ranking(const Curves& curves, double lift_size, Rows<double> out) const {
  thread_local std::vector<double> scales;
  thread_local std::vector<double> shifts;
  const int last = problem_.simulation.stages - 1;
  const double lift = lift_size * std::sqrt(1.0 * (last - curves.stage()) / std::max(last, 1));
  scales.assign(problem_.commodities, 0);
  shifts.assign(problem_.commodities, -HUGE_VAL);
  for (int place = 0; place < count_of(ranked_); ++place) {
    const double move = lift * deviations_[place];
    const double growth = in_logs_ ? 1 + move : 1;
    scales[ranked_[place]] = side_ > 0 ? growth : -1 / growth;
    shifts[ranked_[place]] = in_logs_ ? 0 : move;
  }
  kernels::highest(curves.spots(), scales, shifts, out.slice(0, ranks()));
  kernels::norms(curves.spots(), scales, out.slice(ranks(), kNorms));
}

}  // namespace pathwise
