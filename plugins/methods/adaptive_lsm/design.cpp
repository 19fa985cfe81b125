#include "design.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/erf.hpp>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <numbers>
#include <random>

#include "pathwise/toolkit/kernels.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr double kWideningFactor = 1.5;
constexpr double kTailWeight = 0.3;
// If a log price has deviation s, most of the price's mean comes from states about s standard
// deviations above the median. The design reaches this many standard deviations further.
constexpr double kTailDeviations = 6;
// Beyond that point, weights fall as a Gaussian this wide.
constexpr double kWeightDecayLength = 2;
// Above this multiple of its forward price, errors count in proportion to a price.
constexpr double kHighPrice = 4;
// Further variables are drawn at random: on few points, Sobol's would be nearly collinear.
constexpr int kSobolVariables = 8;
constexpr int kLeadingVariables = 3;

// How far inside the design a kink must lie: in standard deviations, and as a share of the jumps'
// reach.
constexpr double kKinkMargin = 1.5;
constexpr double kKinkJumpShare = 0.7;

/// Uniform points in (0, 1). The first variables are a Sobol sequence with a random digital shift.
class SobolPoints {
 public:
  explicit SobolPoints(std::mt19937_64& random) : random_(random) {
    std::ranges::generate(shifts_, std::ref(random));
  }

  void next(std::span<double> point) {
    for (int k = 0; k < std::max(count_of(point), kSobolVariables); ++k) {
      const std::uint64_t bits = k < kSobolVariables ? sobol_() ^ shifts_[k] : random_();
      if (k < count_of(point)) {
        point[k] = (static_cast<double>(bits >> 12) + 0.5) * 0x1p-52;
      }
    }
  }

 private:
  std::mt19937_64& random_;
  boost::random::sobol sobol_{kSobolVariables};
  std::array<std::uint64_t, kSobolVariables> shifts_{};
};

}  // namespace

Design::Design(const MarketState& state, int count)
    : state_(state),
      count_(count),
      normals_(batches_for(count) * kBatch / 2, state.largest_dimension()),
      distances_(normals_.rows()) {
  std::mt19937_64 random;  // NOLINT(cert-msc32-c, cert-msc51-cpp): every run has the same design.
  std::vector<SobolPoints> sequences = {SobolPoints(random), SobolPoints(random),
                                        SobolPoints(random), SobolPoints(random)};
  if (state.jump_sources() > 0) {
    sequences.emplace_back(random);
  }
  jumps_.reserve(state.jump_sources());
  for (int source = 0; source < state.jump_sources(); ++source) {
    jumps_.emplace_back(state, source, 2 * normals_.rows());
  }
  Vector uniform(normals_.columns() + 1);
  for (int pair = 0; pair < normals_.rows(); ++pair) {
    const Kind kind = kind_of(pair);
    sequences[kind].next(uniform);
    distances_[pair] = uniform[0];
    const auto first = uniform.begin() + (kind >= kRandomRay ? 1 : 0);
    std::transform(first, first + normals_.columns(), normals_[pair].begin(), [](double share) {
      using Fast = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
      return std::numbers::sqrt2 * boost::math::erfc_inv(2 * share, Fast());
    });
  }
}

// A small design needs a larger share in the tails.
Design::Kind Design::kind_of(int pair) const {
  constexpr int kSmall = 256;
  constexpr std::array kTails = {kRandomRay, kPriceRay, kWidened, kWidened};
  const int period = pair < kSmall ? 2 : 4;
  if (pair % period == 1) {
    return kTails[pair / period % 4];
  }
  return pair % 4 == 2 && !jumps_.empty() ? kJumped : kTypical;
}

bool Design::is_typical(int index) const { return kind_of(index / 2) == kTypical; }

double Design::reach() const { return deviation_ + kTailDeviations; }

Vector Design::exposure(int commodity) const {
  Vector whole = state_.exposure(stage_, commodity, stage_);
  if (!jumps_.empty()) {
    const Matrix shaped = product(as_row<const double>(whole), region_.shape);
    std::ranges::copy(shaped.all(), whole.begin());
  }
  return whole;
}

void Design::move_to(int stage) {
  stage_ = stage;
  if (!jumps_.empty()) {
    shape_region_by_jumps();
  }
  deviation_ = 0;
  for (int commodity = 0; commodity < state_.problem().commodities; ++commodity) {
    const Vector level = state_.is_normal(commodity) ? Vector() : exposure(commodity);
    deviation_ = std::max(deviation_, std::sqrt(dot(level, level)));
  }
  region_.radius = reach() - kKinkMargin;
}

// The state's covariance is the identity, so the diffusion's is the identity less the jumps'.
void Design::shape_region_by_jumps() {
  const int dimension = state_.dimension(stage_);
  jump_directions_ = state_.jump_directions(stage_);
  region_ = {.shape = Matrix(dimension, dimension),
             .centre = Vector(dimension),
             .arms = Matrix(2 * count_of(jumps_), dimension)};
  Matrix rest(dimension, dimension);
  for (int source = 0; source < count_of(jumps_); ++source) {
    JumpSample& jumps = jumps_[source];
    const std::span<const double> direction = jump_directions_[source];
    double tilt = 0;
    for (int commodity = 0; commodity < state_.problem().commodities; ++commodity) {
      const double own = state_.is_normal(commodity)
                             ? 0
                             : dot(state_.exposure(stage_, commodity, stage_), direction);
      tilt = std::abs(own) > std::abs(tilt) ? own : tilt;
    }
    jumps.move_to(stage_, tilt);
    add_scaled(region_.centre, jumps.median(), direction);
    add_scaled(region_.arms[2 * source], kKinkJumpShare * jumps.reach().first, direction);
    add_scaled(region_.arms[2 * source + 1], kKinkJumpShare * jumps.reach().second, direction);
    for (int k = 0; k < dimension; ++k) {
      add_scaled(rest[k], jumps.variance() * direction[k], direction);
    }
  }
  const Eigensystem axes = symmetric_eigensystem(rest);
  for (int axis = 0; axis < dimension; ++axis) {
    const double deviation = std::sqrt(std::max(1 - axes.values[axis], 0.0));
    for (int k = 0; k < dimension; ++k) {
      add_scaled(region_.shape[k], deviation * axes.vectors[axis][k], axes.vectors[axis]);
    }
  }
}

void Design::place_on_ray(int pair, std::span<double> point) const {
  Vector line(point.size());
  if (kind_of(pair) == kPriceRay) {
    const int commodity =
        static_cast<int>(0x1p20 * std::abs(point.back())) % state_.problem().commodities;
    line = exposure(commodity);
  }
  if (!(dot(line, line) > 1e-20)) {
    std::ranges::copy(point.first(std::min(count_of(point), kLeadingVariables)), line.begin());
  }
  scale_by(line, 1 / std::sqrt(dot(line, line)));
  add_scaled(point, distances_[pair] * reach() - dot(line, point), line);
}

void Design::write(int batch, Rows<double> states, std::span<double> weights) const {
  Vector point(states.rows());
  for (int lane = 0; lane < kBatch; lane += 2) {
    const int pair = (batch * kBatch + lane) / 2;
    const Kind kind = point.empty() ? kTypical : kind_of(pair);
    std::ranges::copy(normals_[pair].first(point.size()), point.begin());
    weights[lane] = kind == kTypical || kind == kJumped ? 1 : kTailWeight;
    if (kind == kWidened) {
      scale_by(point, kWideningFactor);
    } else if (kind == kRandomRay || kind == kPriceRay) {
      place_on_ray(pair, point);
      const double beyond = std::max(distances_[pair] * reach() - deviation_, 0.0);
      weights[lane] *= std::exp(-std::pow(beyond / kWeightDecayLength, 2) / 2);
    }
    weights[lane + 1] = weights[lane];
    for (int k = 0; k < states.rows(); ++k) {
      states[k][lane] = point[k];
      states[k][lane + 1] = -point[k];
    }
  }
  if (!jumps_.empty()) {
    add_jumps(batch, states, weights);
  }
  downweight_high_prices(states, weights);
}

// Extra jumps are spread uniformly over their reach, and weighted by the root of their chance.
void Design::add_jumps(int batch, Rows<double> states, std::span<double> weights) const {
  Matrix sums(count_of(jumps_), kBatch);
  for (int lane = 0; lane < kBatch; ++lane) {
    const int index = batch * kBatch + lane;
    for (int source = 0; source < sums.rows(); ++source) {
      sums[source][lane] = jumps_[source].draw(index);
    }
    if (const int pair = index / 2; kind_of(pair) == kJumped) {
      const int source = pair / 4 % sums.rows();
      const auto [low, high] = jumps_[source].reach();
      const double extra = low + (high - low) * std::fmod(distances_[pair] + 0.5 * (lane % 2), 1.0);
      sums[source][lane] += extra;
      weights[lane] *= std::sqrt(jumps_[source].chance(extra) + 1e-8);
    }
  }
  const Matrix smooth = product(region_.shape, states);
  std::ranges::copy(smooth.all(), states.data());
  kernels::multiply(transposed(jump_directions_), sums, states, kernels::Update::add);
}

void Design::downweight_high_prices(Rows<const double> states, std::span<double> weights) const {
  std::array<double, kBatch> excess{};
  std::array<double, kBatch> squares{};
  for (int commodity = 0; commodity < state_.problem().commodities; ++commodity) {
    if (state_.is_normal(commodity)) {
      continue;
    }
    const Vector level = state_.exposure(stage_, commodity, stage_);
    kernels::multiply(as_row<const double>(level), states, as_row<double>(squares));
    const double variance = dot(level, level);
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
