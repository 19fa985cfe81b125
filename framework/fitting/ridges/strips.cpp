#include "pathwise/toolkit/ridges.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <numeric>
#include <optional>
#include <set>
#include <stdexcept>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

// Strips and strikes are laid out for this many stages, and stretch with a longer horizon.
constexpr double kLayoutStages = 24;
// Each strip's first and last delivery, in stages ahead; 99 means the end of the horizon.
// More strips narrow the gap further than more strikes or price levels do.
constexpr std::array<std::pair<int, int>, 24> kStrips = {
    {{0, 0},  {0, 99}, {1, 1}, {0, 2}, {0, 7},  {3, 99}, {0, 1},   {0, 4},
     {0, 11}, {0, 16}, {1, 3}, {3, 7}, {3, 13}, {6, 11}, {10, 99}, {0, 3},
     {1, 2},  {2, 2},  {4, 6}, {1, 7}, {2, 4},  {1, 99}, {6, 99},  {3, 3}}};
// In one-step standard deviations of the margin. Idling has a cost, so decisions change somewhat
// below a margin of zero.
constexpr std::array kStrikes = {-1.0, -0.3, 0.4};
// Price levels span this many deviations either way.
constexpr double kLevelDeviations = 1.3;
// An option on many assets has a margin for each pair, and a regression grows with their square.
constexpr int kMaxMargins = 64;
// An option is kept if its kink lies within this many standard deviations of the state's mean.
constexpr double kKinkRadius = 4;

/// An average margin as a function of the state: constant + slope.y + sum of size *
/// exp(exposure.y).
class StripMargin {
 public:
  StripMargin(const MarketState& state, std::span<const std::vector<Margin>> margins, int which,
              int stage, int first, int last)
      : slope_(state.dimension(stage)) {
    for (const auto [delivery, count] : delivery_runs(stage + first, stage + last)) {
      const double share = 1.0 * count / (last - first + 1);
      const Margin& margin = margins[delivery][which];
      constant_ += share * margin.constant;
      for (int commodity = 0; commodity < count_of(margin.quantities); ++commodity) {
        const double quantity = share * margin.quantities[commodity];
        if (quantity == 0) {
          continue;
        }
        const double size = quantity * state.central_price(stage, commodity, delivery);
        Vector exposure = state.exposure(stage, commodity, delivery);
        if (state.is_normal(commodity)) {
          constant_ += size;
          add_scaled(slope_, quantity * state.unit(commodity), exposure);
        } else {
          sizes_.push_back(size);
          exposures_.push_back(std::move(exposure));
        }
      }
    }
  }

  double value_and_gradient(std::span<const double> y, Vector& gradient) const {
    gradient = slope_;
    double value = constant_ + dot(slope_, y);
    for (int leg = 0; leg < count_of(sizes_); ++leg) {
      const double size = sizes_[leg] * std::exp(dot(exposures_[leg], y));
      value += size;
      add_scaled(gradient, size, exposures_[leg]);
    }
    return value;
  }

  /// The legs' exposures, averaged by size. The margin grows about as exp(price_scale().y).
  [[nodiscard]] Vector price_scale() const {
    Vector scale(slope_.size());
    double gross = std::abs(constant_);
    for (int leg = 0; leg < count_of(sizes_); ++leg) {
      gross += std::abs(sizes_[leg]);
      add_scaled(scale, std::abs(sizes_[leg]), exposures_[leg]);
    }
    scale_by(scale, gross > 0 ? 1 / gross : 0);
    return scale;
  }

  /// Finds a point where the margin equals the strike by Newton's method from `y`, and gives the
  /// tangent plane there.
  [[nodiscard]] std::optional<Ridge> tangent(Vector y, double strike) const {
    Vector gradient;
    for (int iteration = 0; iteration < 20; ++iteration) {
      const double excess = value_and_gradient(y, gradient) - strike;
      const double length = std::sqrt(dot(gradient, gradient));
      if (!(length > 0)) {
        break;
      }
      if (std::abs(excess) < 1e-3 * length) {
        return Ridge{.normal = gradient, .shift = excess - dot(gradient, y)};
      }
      add_scaled(y, -std::clamp(excess / length, -2.0, 2.0) / length, gradient);
    }
    return std::nullopt;
  }

 private:
  Vector slope_;
  double constant_ = 0;
  Vector sizes_;
  std::vector<Vector> exposures_;
};

double deviation(std::span<const double> gradient, Rows<const double> step) {
  const Matrix noise = product(as_row(gradient), step);
  return std::sqrt(dot(noise.all(), noise.all()));
}

void add_unless_alike(Ridge ridge, std::vector<Ridge>& ridges) {
  const auto alike = [&](const Ridge& other) {
    return dot(ridge.normal, other.normal) > 1 - 1e-6 &&
           std::hypot(ridge.shift - other.shift, ridge.width - other.width) < 0.1 * ridge.width;
  };
  if (normalise(ridge, {.radius = kKinkRadius}) && std::ranges::none_of(ridges, alike)) {
    ridges.push_back(std::move(ridge));
  }
}

// With many margins, each gets only the first few strips.
int strips_for(int margins) { return std::max(count_of(kStrips) / std::max(margins, 1), 2); }

/// The indices, in order, of the `most` margins with the fewest legs.
std::vector<int> margins_with_fewest_legs(std::span<const Margin> margins, int most) {
  std::vector<int> chosen(margins.size());
  std::iota(chosen.begin(), chosen.end(), 0);
  std::ranges::stable_sort(chosen, std::greater(), [&](int index) {
    return std::ranges::count(margins[index].quantities, 0.0);
  });
  chosen.resize(std::min(count_of(chosen), most));
  std::ranges::sort(chosen);
  return chosen;
}

}  // namespace

StripOptions::StripOptions(const MarketState& state, const Margins& margins) : state_(state) {
  const int commodities = state.problem().commodities;
  const std::vector<Margin> first = margins.margins(0);
  const std::vector<int> chosen =
      margins_with_fewest_legs(first, std::max(kMaxMargins, commodities));
  for (int stage = 0; stage < state.problem().simulation.stages; ++stage) {
    const std::vector<Margin> all = margins.margins(stage);
    const auto is_complete = [&](const Margin& margin) {
      return count_of(margin.quantities) == commodities;
    };
    if (all.size() != first.size() || !std::ranges::all_of(all, is_complete)) {
      throw std::runtime_error(
          "the asset's margins differ in number between stages, or lack a quantity per commodity");
    }
    std::ranges::transform(chosen, std::back_inserter(margins_.emplace_back()),
                           [&](int index) { return all[index]; });
  }
}

int StripOptions::most(int price_levels) const {
  const int margins = count_of(margins_.front());
  return margins * strips_for(margins) * count_of(kStrikes) * price_levels;
}

std::vector<Ridge> StripOptions::at(int stage, int price_levels) const {
  const int margins = count_of(margins_[stage]);
  const int furthest = count_of(margins_) - 1 - stage;
  const double stretch = std::max(count_of(margins_) / kLayoutStages, 1.0);
  std::set<std::pair<int, int>> strips;
  for (int k = 0; k < strips_for(margins); ++k) {
    strips.emplace(std::min(static_cast<int>(kStrips[k].first * stretch), furthest),
                   std::min(static_cast<int>(kStrips[k].second * stretch), furthest));
  }
  const Matrix step = state_.step_loadings(stage, stage - 1);
  const Vector origin(state_.dimension(stage));
  std::vector<Ridge> ridges;
  for (int which = 0; which < margins; ++which) {
    Vector gradient;
    StripMargin(state_, margins_, which, stage, 0, 0).value_and_gradient(origin, gradient);
    const double unit = deviation(gradient, step) * std::sqrt(stretch);
    for (const auto& [first, last] : strips) {
      const StripMargin strip(state_, margins_, which, stage, first, last);
      const Vector scale = strip.price_scale();
      const double length = std::sqrt(dot(scale, scale));
      for (int level = 0; level < (length > 0 ? price_levels : 1); ++level) {
        Vector start = scale;
        const double offset = (2.0 * level + 1 - price_levels) / std::max(price_levels - 1, 1);
        scale_by(start, length > 0 ? kLevelDeviations * offset / length : 0);
        for (const double strike : kStrikes) {
          if (std::optional<Ridge> ridge = strip.tangent(start, strike * unit)) {
            ridge->scale = scale;
            ridge->width = deviation(ridge->normal, step) *
                           (0.3 + 0.5 * std::sqrt(first) + 0.2 * std::sqrt(last));
            add_unless_alike(*ridge, ridges);
          }
        }
      }
    }
  }
  return ridges;
}

}  // namespace pathwise
