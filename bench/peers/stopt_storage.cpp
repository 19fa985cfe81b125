// stopt_storage PATHS SEED: experiments/gas_storage.toml by StOpt's local linear regression.
// Prints the value and its standard error. Both come from the backward pass alone, which spares
// StOpt the forward simulation that an unbiased estimate would need.
#include <StOpt/regression/LocalLinearRegression.h>
#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <exception>
#include <random>
#include <string>

namespace {

constexpr int kStages = 12;
constexpr int kLevels = 11;
constexpr int kMeshes = 32;  // With 8, the bias alone is 0.08%.
constexpr double kStep = 1.0 / 12;
constexpr double kVolatility = 0.6;
constexpr double kReversion = 1.5;
constexpr double kImpossible = -1e6;
constexpr std::array kCurve = {3.0, 3.0, 3.05, 3.1, 3.15, 3.2, 3.3, 3.55, 3.8, 3.9, 3.85, 3.6};

double variance(double years) {
  return kVolatility * kVolatility * -std::expm1(-2 * kReversion * years) / (2 * kReversion);
}

// A column per stage, in antithetic pairs.
Eigen::ArrayXXd simulate_factor(int paths, unsigned long seed) {
  std::mt19937_64 random(seed);
  std::normal_distribution<double> shock(0, std::sqrt(variance(kStep)));
  const double decay = std::exp(-kReversion * kStep);
  Eigen::ArrayXXd factor = Eigen::ArrayXXd::Zero(paths, kStages);
  for (int stage = 1; stage < kStages; ++stage) {
    for (int path = 0; path < paths; path += 2) {
      factor(path, stage) = decay * factor(path, stage - 1) + shock(random);
      factor(path + 1, stage) = -factor(path, stage);
    }
  }
  return factor;
}

// `cash` has a row per inventory level: each path's cash flow from the next stage on.
Eigen::ArrayXXd step_back(int stage, const Eigen::ArrayXd& factor, const Eigen::ArrayXXd& cash) {
  const StOpt::LocalLinearRegression regression(stage == 0, factor.transpose(),
                                                Eigen::ArrayXi::Constant(1, kMeshes));
  const Eigen::ArrayXXd expected = regression.getAllSimulationsMultiple(cash);
  const double discount = std::exp(-0.05 * stage * kStep);
  const Eigen::ArrayXd spots = kCurve[stage] * (factor - variance(stage * kStep) / 2).exp();
  const int highest = std::min(kLevels - 1, 3 * (kStages - 1 - stage));  // It must end empty.
  Eigen::ArrayXXd earlier = Eigen::ArrayXXd::Zero(kLevels, factor.size());
  for (int path = 0; path < factor.size(); ++path) {
    const double buying = discount * (spots(path) * 1.01 + 0.02);
    const double selling = discount * (spots(path) * 0.995 - 0.01);
    for (int from = 0; from < kLevels; ++from) {
      double best = kImpossible;
      for (int to = std::max(from - 3, 0); to <= std::min(from + 2, highest); ++to) {
        const double reward = (from - to) * (to > from ? buying : selling);
        if (reward + expected(to, path) > best) {
          best = reward + expected(to, path);
          earlier(from, path) = reward + cash(to, path);
        }
      }
    }
  }
  return earlier;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) {
    return 2;
  }
  // Freed arrays stay with the process, or page faults would take 40% of StOpt's time.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  const int pairs = std::stoi(argv[1]) / 2;
  const Eigen::ArrayXXd factor = simulate_factor(2 * pairs, std::stoul(argv[2]));
  Eigen::ArrayXXd cash = Eigen::ArrayXXd::Zero(kLevels, 2 * pairs);
  for (int stage = kStages - 1; stage >= 0; --stage) {
    cash = step_back(stage, factor.col(stage), cash);
  }
  Eigen::ArrayXd means(pairs);
  for (int pair = 0; pair < pairs; ++pair) {
    means(pair) = (cash(0, 2 * pair) + cash(0, 2 * pair + 1)) / 2;
  }
  fmt::print("{} {}\n", means.mean(), std::sqrt((means - means.mean()).square().mean() / pairs));
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
