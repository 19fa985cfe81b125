// stopt_storage FACTORS PATHS SEED: by StOpt's local linear regression,
// experiments/gas_storage.toml if FACTORS is 1, and three_factor_store.toml if it is 3. Prints the
// value and its standard error. Both come from the backward pass alone, which spares StOpt the
// forward simulation that an unbiased estimate would need.
#include <StOpt/regression/LocalLinearRegression.h>
#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <exception>
#include <random>
#include <string>
#include <vector>

namespace {

constexpr int kStages = 12;
constexpr int kLevels = 11;
constexpr double kStep = 1.0 / 12;
constexpr double kImpossible = -1e6;
constexpr std::array kCurve = {3.0, 3.0, 3.05, 3.1, 3.15, 3.2, 3.3, 3.55, 3.8, 3.9, 3.85, 3.6};

struct Factor {
  double volatility = 0;
  double reversion = 0;
  int meshes = 0;

  [[nodiscard]] double variance(double years) const {
    return volatility * volatility *
           (reversion > 0 ? -std::expm1(-2 * reversion * years) / (2 * reversion) : years);
  }
};

// With fewer meshes, the bias alone takes up most of 0.1%.
std::vector<Factor> factors_of(int count) {
  if (count == 1) {
    return {{0.6, 1.5, 32}};
  }
  return {{0.8, 8, 8}, {0.45, 1.5, 8}, {0.2, 0, 2}};
}

// By stage: a row per factor and a column per path, in antithetic pairs.
std::vector<Eigen::ArrayXXd> simulate(const std::vector<Factor>& factors, int paths,
                                      unsigned long seed) {
  std::mt19937_64 random(seed);
  std::vector<Eigen::ArrayXXd> states(kStages, Eigen::ArrayXXd::Zero(std::ssize(factors), paths));
  for (int row = 0; row < std::ssize(factors); ++row) {
    std::normal_distribution<double> shock(0, std::sqrt(factors[row].variance(kStep)));
    const double decay = std::exp(-factors[row].reversion * kStep);
    for (int stage = 1; stage < kStages; ++stage) {
      for (int path = 0; path < paths; path += 2) {
        states[stage](row, path) = decay * states[stage - 1](row, path) + shock(random);
        states[stage](row, path + 1) = -states[stage](row, path);
      }
    }
  }
  return states;
}

// `cash` has a row per inventory level: each path's cash flow from the next stage on.
Eigen::ArrayXXd step_back(int stage, const std::vector<Factor>& factors,
                          const Eigen::ArrayXXd& states, const Eigen::ArrayXXd& cash) {
  Eigen::ArrayXi meshes(states.rows());
  double variance = 0;
  for (int row = 0; row < states.rows(); ++row) {
    meshes(row) = factors[row].meshes;
    variance += factors[row].variance(stage * kStep);
  }
  const StOpt::LocalLinearRegression regression(stage == 0, states, meshes);
  const Eigen::ArrayXXd expected = regression.getAllSimulationsMultiple(cash);
  const double discount = std::exp(-0.05 * stage * kStep);
  const Eigen::ArrayXd spots =
      kCurve[stage] * (states.colwise().sum().transpose() - variance / 2).exp();
  const int highest = std::min(kLevels - 1, 3 * (kStages - 1 - stage));  // It must end empty.
  Eigen::ArrayXXd earlier = Eigen::ArrayXXd::Zero(kLevels, states.cols());
  for (int path = 0; path < states.cols(); ++path) {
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
  if (argc != 4) {
    return 2;
  }
  // Freed arrays stay with the process, or page faults would take 40% of StOpt's time.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  const std::vector<Factor> factors = factors_of(std::stoi(argv[1]));
  const int pairs = std::stoi(argv[2]) / 2;
  const std::vector<Eigen::ArrayXXd> states = simulate(factors, 2 * pairs, std::stoul(argv[3]));
  Eigen::ArrayXXd cash = Eigen::ArrayXXd::Zero(kLevels, 2 * pairs);
  for (int stage = kStages - 1; stage >= 0; --stage) {
    cash = step_back(stage, factors, states[stage], cash);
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
