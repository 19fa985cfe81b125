#include "design.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/erf.hpp>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <numbers>
#include <random>

#include "numerics/kernels.hpp"

namespace pathwise {
namespace {

/// Spread states are typical ones, scaled up. The last two kinds go out along a line.
enum Kind { kTypical, kSpread, kAnyWay, kAlongAPrice };

constexpr double kSpreadFactor = 1.5;
constexpr double kTailWeight = 0.3;
// The value has its mass where the log price is its deviation above the median. Beyond that:
constexpr double kMargin = 6;
constexpr double kFading = 2;  // The deviation over which weights fall.
// Above this multiple of its forward price, errors count in proportion to a price.
constexpr double kHighPrice = 4;
// Further variables are drawn at random: on few points, Sobol's would be nearly collinear.
constexpr int kEvenVariables = 8;
constexpr int kLeadingVariables = 3;

// A small design needs a larger share in the tails.
Kind kind_of(int pair) {
  constexpr int kSmall = 256;
  constexpr std::array kTails = {kAnyWay, kAlongAPrice, kSpread, kSpread};
  const int period = pair < kSmall ? 2 : 4;
  return pair % period == 1 ? kTails[pair / period % 4] : kTypical;
}

/// Uniform numbers in (0, 1), whose first few in each point are spread evenly.
class Points {
 public:
  explicit Points(std::mt19937_64& random) : random_(random) {
    std::ranges::generate(shifts_, std::ref(random));
  }

  void next(std::span<double> point) {
    for (int k = 0; k < std::max(count_of(point), kEvenVariables); ++k) {
      const std::uint64_t bits = k < kEvenVariables ? sobol_() ^ shifts_[k] : random_();
      if (k < count_of(point)) {
        point[k] = (static_cast<double>(bits >> 12) + 0.5) * 0x1p-52;
      }
    }
  }

 private:
  std::mt19937_64& random_;
  boost::random::sobol sobol_{kEvenVariables};
  std::array<std::uint64_t, kEvenVariables> shifts_{};
};

}  // namespace

Design::Design(const MarketState& state, int count)
    : state_(state),
      count_(count),
      normals_(batches_for(count) * kBatch / 2, state.largest_dimension()),
      distances_(normals_.rows()),
      deviations_(state.problem().simulation.stages) {
  std::mt19937_64 random;  // NOLINT(cert-msc32-c, cert-msc51-cpp): every run has the same design.
  std::vector<Points> sequences = {Points(random), Points(random), Points(random), Points(random)};
  Vector uniform(normals_.columns() + 1);
  for (int pair = 0; pair < normals_.rows(); ++pair) {
    const Kind kind = kind_of(pair);
    sequences[kind].next(uniform);
    distances_[pair] = uniform[0];
    const auto first = uniform.begin() + (kind >= kAnyWay ? 1 : 0);
    std::transform(first, first + normals_.columns(), normals_[pair].begin(), [](double share) {
      using Fast = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
      return std::numbers::sqrt2 * boost::math::erfc_inv(2 * share, Fast());
    });
  }
  for (int stage = 1; stage < count_of(deviations_); ++stage) {
    for (int commodity = 0; commodity < state.problem().commodities; ++commodity) {
      const Vector exposure = state.exposure(stage, commodity, stage);
      deviations_[stage] = std::max(deviations_[stage], std::sqrt(dot(exposure, exposure)));
    }
  }
}

bool Design::is_typical(int index) { return kind_of(index / 2) == kTypical; }

double Design::reach(int stage) const { return deviations_[stage] + kMargin; }

void Design::send_outward(int stage, int pair, std::span<double> point) const {
  Vector line(point.size());
  if (kind_of(pair) == kAlongAPrice) {
    const int commodity =
        static_cast<int>(0x1p20 * std::abs(point.back())) % state_.problem().commodities;
    std::ranges::copy(state_.exposure(stage, commodity, stage), line.begin());
  }
  if (!(dot(line, line) > 1e-20)) {
    std::ranges::copy(point.first(std::min(count_of(point), kLeadingVariables)), line.begin());
  }
  scale_by(line, 1 / std::sqrt(dot(line, line)));
  add_scaled(point, distances_[pair] * reach(stage) - dot(line, point), line);
}

void Design::write(int stage, int batch, Rows<double> states, std::span<double> weights) const {
  Vector point(states.rows());
  for (int lane = 0; lane < kBatch; lane += 2) {
    const int pair = (batch * kBatch + lane) / 2;
    const Kind kind = point.empty() ? kTypical : kind_of(pair);
    std::ranges::copy(normals_[pair].first(point.size()), point.begin());
    weights[lane] = kind == kTypical ? 1 : kTailWeight;
    if (kind == kSpread) {
      scale_by(point, kSpreadFactor);
    } else if (kind != kTypical) {
      send_outward(stage, pair, point);
      const double beyond = std::max(distances_[pair] * reach(stage) - deviations_[stage], 0.0);
      weights[lane] *= std::exp(-std::pow(beyond / kFading, 2) / 2);
    }
    weights[lane + 1] = weights[lane];
    for (int k = 0; k < states.rows(); ++k) {
      states[k][lane] = point[k];
      states[k][lane + 1] = -point[k];
    }
  }

  std::array<double, kBatch> excess{};
  std::array<double, kBatch> squares{};
  for (int commodity = 0; commodity < state_.problem().commodities; ++commodity) {
    const Vector exposure = state_.exposure(stage, commodity, stage);
    kernels::multiply(as_row<const double>(exposure), states, as_row<double>(squares));
    const double variance = dot(exposure, exposure);
    std::ranges::transform(squares, squares.begin(), [&](double x) { return x - variance + x; });
    kernels::lognormal(1 / (kHighPrice * kHighPrice), 0, 1, squares, squares);
    std::ranges::transform(excess, squares, excess.begin(),
                           [](double a, double b) { return std::max(a, b); });
  }
  for (int lane = 0; lane < kBatch; ++lane) {
    weights[lane] /= 1 + excess[lane];
  }
}

}  // namespace pathwise
