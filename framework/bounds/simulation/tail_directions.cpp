#include "bounds/simulation/tail_directions.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "bounds/simulation/price_response.hpp"
#include "bounds/simulation/simulator.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {
namespace {

// The directions toward one target store at most this many numbers per shock of a path.
constexpr int kMaxOverlap = 16;
constexpr int kMaxPayoffs = 4;
constexpr int kMaxAxes = 6;
// In standard deviations: how far to sample beyond the point that contributes most to a price's
// second moment, and the limit on any direction's reach.
constexpr double kReachBeyondPeak = 6;
constexpr double kMaxReach = 30;
// The limit on log(price / forward price). The fourth power of a price must stay finite.
constexpr double kHighestLog = 120;

/// A gradient with respect to the shocks before a stage, latest step first. Early steps with a
/// negligible effect are left out.
using Gradient = std::vector<double>;

/// A quantity whose extremes the tail paths should reach, such as a spot price or a payoff.
struct TailTarget {
  std::function<Gradient(int stage)> gradient;
  std::function<double(int stage)> log_deviation;
  double share = 0;
  /// If set, the axes are axes_of_curves(), and the gradient only spaces the stages.
  bool whole_curves = false;
};

double squared_norm(std::span<const double> numbers) { return dot(numbers, numbers); }

class TailFinder {
 public:
  explicit TailFinder(const Problem& problem)
      : problem_(problem), shocks_(problem.prices->shocks()), response_(problem) {}

  [[nodiscard]] std::vector<TailTarget> targets() const {
    std::vector<TailTarget> targets;
    const int commodities = problem_.commodities;
    targets.reserve(2 * (commodities + kMaxPayoffs));
    for (int commodity = 0; commodity < commodities; ++commodity) {
      targets.push_back({std::bind_front(&TailFinder::spot_gradient, this, commodity),
                         std::bind_front(&PriceResponse::log_deviation, &response_, commodity),
                         1.0 / commodities});
    }
    const auto none = [](int /*stage*/) { return 0.0; };
    const int payoffs = std::min(problem_.asset->payoff_count(), kMaxPayoffs);
    for (int payoff = 0; payoff < payoffs; ++payoff) {
      for (const auto toward : {&TailFinder::payoff_gradient, &TailFinder::break_even_direction}) {
        targets.push_back({std::bind_front(toward, this, payoff), none, 1.0 / payoffs});
      }
    }
    for (int commodity = 0; commodity < commodities; ++commodity) {
      targets.push_back(
          {std::bind_front(&TailFinder::slope_gradient, this, commodity), none, 0.5 / commodities});
    }
    targets = merge_parallel(std::move(targets));
    // A fit can be far off along a factor that hardly moves a reward, or along a mix of factors.
    if (axes_of_curves(problem_.simulation.stages / 2).size() > 1) {
      targets.push_back({std::bind_front(&TailFinder::fastest_reverting_gradient, this),
                         std::bind_front(&TailFinder::largest_deviation, this), 2, true});
    }
    return targets;
  }

  // Goes backward through the stages. One direction serves all earlier stages until the target's
  // gradient has turned too far from it.
  void add_directions(const TailTarget& target, const Context* context,
                      std::vector<TailDirection>& directions) const {
    const int last = problem_.simulation.stages - 1;
    double last_stage_share =
        0.25;  // The last stage gets more, since many contracts pay only then.
    for (int stage = last, stride = 1; stage > 0; stage -= stride) {
      if (context != nullptr && context->interrupted()) {
        throw Interrupted();
      }
      const Gradient gradient = target.gradient(stage);
      stride = 1;
      if (!gradient.empty()) {
        TailDirection& direction = directions.emplace_back(direction_of(
            stage, target.whole_curves ? axes_of_curves(stage) : std::vector<Gradient>{gradient}));
        const int steps = direction.axes.columns() / shocks_;
        stride = stride_from(target, stage, gradient, (steps - 1) / kMaxOverlap + 1);
        direction.reach =
            reach_for(target.log_deviation(stage)) + std::sqrt(direction.axes.rows() - 1.0);
        direction.share = target.share * (1.0 * std::min(stride, stage) / last +
                                          std::exchange(last_stage_share, 0));
      }
    }
  }

 private:
  // The second moment of a lognormal price comes mostly from shocks near twice its log's deviation.
  static double reach_for(double deviation) {
    const double finite = deviation > 0 ? kHighestLog / deviation + deviation / 2 : kMaxReach;
    return std::min({2 * deviation + kReachBeyondPeak, finite, kMaxReach});
  }

  // The number of stages that one direction can serve. Far from the origin a small angle is a large
  // distance, so volatile prices need directions that lie closer together.
  [[nodiscard]] int stride_from(const TailTarget& target, int stage, const Gradient& gradient,
                                int least) const {
    const double radius = std::clamp(2 * target.log_deviation(stage), 4.0, kMaxReach);
    int stride = least;
    for (int next = stride + 1; next < stage; next += 1 + next / 2) {
      if (squared_cosine(gradient, target.gradient(stage - next), next) <
          1 - 6 / (radius * radius)) {
        break;
      }
      stride = next;
    }
    return stride;
  }

  /// The squared cosine between two gradients, the second of which belongs `lag` stages earlier.
  [[nodiscard]] double squared_cosine(const Gradient& late, const Gradient& early, int lag) const {
    const int skipped = std::min(lag * shocks_, count_of(late));
    const int shared = std::min(count_of(late) - skipped, count_of(early));
    const double product = dot(std::span(late).subspan(skipped, shared), early);
    return shared == 0 ? 0 : product / squared_norm(late) * (product / squared_norm(early));
  }

  // Merges targets whose gradients are nearly parallel, and adds up their shares.
  [[nodiscard]] std::vector<TailTarget> merge_parallel(std::vector<TailTarget> targets) const {
    const int stage = std::max(problem_.simulation.stages - 2, 1);
    std::vector<TailTarget> kept;
    std::vector<Gradient> gradients;
    for (TailTarget& target : targets) {
      const Gradient gradient = target.gradient(stage);
      const auto same = std::ranges::find_if(gradients, [&](const Gradient& other) {
        return squared_cosine(other, gradient, 0) > 0.99;
      });
      if (same != gradients.end()) {
        kept[same - gradients.begin()].share += target.share;
      } else {
        kept.push_back(std::move(target));
        gradients.push_back(gradient);
      }
    }
    return kept;
  }

  /// `axes` must be orthogonal.
  [[nodiscard]] TailDirection direction_of(int stage, const std::vector<Gradient>& axes) const {
    const int length = count_of(*std::ranges::max_element(axes, {}, std::ranges::size));
    TailDirection direction{stage * shocks_ - length, Matrix(count_of(axes), length)};
    for (int axis = 0; axis < count_of(axes); ++axis) {
      const std::span<double> row = direction.axes[axis];
      for (int first = 0; first < count_of(axes[axis]); first += shocks_) {
        std::copy_n(&axes[axis][first], shocks_, &row[length - first - shocks_]);
      }
      scale_by(row, 1 / std::sqrt(squared_norm(row)));
    }
    return direction;
  }

  // Orthogonal axes that span the moves of a stage's curves, by Gram-Schmidt on the gradients of
  // the nearest contracts, then the furthest, then some between.
  [[nodiscard]] std::vector<Gradient> axes_of_curves(int stage) const {
    const int furthest = problem_.simulation.stages - 1 - stage;
    std::vector<Gradient> axes;
    for (const int ahead : {0, furthest, std::min(1, furthest), furthest / 3}) {
      for (int commodity = 0; commodity < problem_.commodities && count_of(axes) < kMaxAxes;
           ++commodity) {
        Gradient gradient = contract_gradient(commodity, stage, stage + ahead);
        const double whole = squared_norm(gradient);
        for (const Gradient& axis : axes) {
          gradient.resize(std::max(gradient.size(), axis.size()));
          add_scaled(gradient, -dot(axis, gradient) / squared_norm(axis), axis);
        }
        if (squared_norm(gradient) > 1e-6 * whole) {
          axes.push_back(std::move(gradient));
        }
      }
    }
    return axes;
  }

  /// Builds a gradient backward from a stage, until the steps no longer matter. `write` gives one
  /// step's entries.
  [[nodiscard]] Gradient backward_gradient(
      int stage, const std::function<void(int, std::span<double>)>& write) const {
    Gradient gradient;
    double total = 0;
    for (int steps = 1, last_significant = 0; steps <= std::min(stage, 2 * last_significant + 16);
         ++steps) {
      gradient.resize(gradient.size() + shocks_);
      const std::span<double> entries = std::span(gradient).last(shocks_);
      write(stage - steps, entries);
      total += squared_norm(entries);
      last_significant = squared_norm(entries) * stage > 1e-3 * total ? steps : last_significant;
    }
    return trimmed(std::move(gradient));
  }

  [[nodiscard]] Gradient trimmed(Gradient gradient) const {
    const double total = squared_norm(gradient);
    if (!std::isnormal(total)) {
      return {};
    }
    double spare = 0.01 * total;
    while ((spare -= squared_norm(std::span(gradient).last(shocks_))) > 0) {
      gradient.resize(gradient.size() - shocks_);
    }
    return gradient;
  }

  [[nodiscard]] Gradient contract_gradient(int commodity, int stage, int delivery) const {
    return backward_gradient(stage, [&](int from, std::span<double> out) {
      response_.loadings(from, commodity, delivery, out);
    });
  }

  [[nodiscard]] Gradient spot_gradient(int commodity, int stage) const {
    return contract_gradient(commodity, stage, stage);
  }

  [[nodiscard]] double largest_deviation(int stage) const {
    double largest = 0;
    for (int commodity = 0; commodity < problem_.commodities; ++commodity) {
      largest = std::max(largest, response_.log_deviation(commodity, stage));
    }
    return largest;
  }

  /// The gradient of the spot price that reverts fastest, which is the shortest gradient.
  [[nodiscard]] Gradient fastest_reverting_gradient(int stage) const {
    Gradient fastest;
    for (int commodity = 0; commodity < problem_.commodities; ++commodity) {
      Gradient spot = spot_gradient(commodity, stage);
      if (!spot.empty() && (fastest.empty() || spot.size() < fastest.size())) {
        fastest = std::move(spot);
      }
    }
    return fastest;
  }

  // The gradient of the spot price less the next contract. It isolates a mean-reverting factor from
  // a persistent one.
  [[nodiscard]] Gradient slope_gradient(int commodity, int stage) const {
    if (stage + 1 == problem_.simulation.stages) {
      return {};
    }
    std::vector<double> next(shocks_);
    return backward_gradient(stage, [&](int from, std::span<double> out) {
      response_.loadings(from, commodity, stage, out);
      response_.loadings(from, commodity, stage + 1, next);
      add_scaled(out, -1, next);
      if (squared_norm(out) < 1e-16 * squared_norm(next)) {
        std::ranges::fill(out, 0.0);
      }
    });
  }

  /// A reward, linearised at the median prices: a constant, and a term (leg) for each commodity.
  struct Legs {
    double constant = 0;
    std::vector<double> sizes;
  };

  [[nodiscard]] Legs legs_of(int payoff, int stage) const {
    constexpr double kMove = 0.01;
    const int commodities = problem_.commodities;
    Matrix spots(commodities, batches_for(2 * commodities + 1) * kBatch);
    for (int commodity = 0; commodity < commodities; ++commodity) {
      std::ranges::fill(spots[commodity], response_.price_after_move(commodity, stage, 0));
      spots[commodity][2 * commodity] = response_.price_after_move(commodity, stage, kMove);
      spots[commodity][2 * commodity + 1] = response_.price_after_move(commodity, stage, -kMove);
    }
    Matrix payoffs(problem_.asset->payoff_count(), spots.columns());
    problem_.asset->payoffs(stage, spots, payoffs);
    const std::span<const double> paid = payoffs[payoff];
    Legs legs{paid.back()};
    legs.constant += problem_.state->cash_per_payoff(problem_, stage, payoff);
    for (int commodity = 0; commodity < commodities; ++commodity) {
      legs.sizes.push_back((paid[2 * commodity] - paid[2 * commodity + 1]) / (2 * kMove));
      legs.constant -= legs.sizes.back();
    }
    return legs;
  }

  /// The gradient of a weighted sum of the spot prices' moves.
  [[nodiscard]] Gradient basket_gradient(std::span<const double> weights, int stage) const {
    Gradient gradient;
    for (int commodity = 0; commodity < count_of(weights); ++commodity) {
      const Gradient spot = weights[commodity] == 0 ? Gradient() : spot_gradient(commodity, stage);
      gradient.resize(std::max(gradient.size(), spot.size()));
      add_scaled(gradient, weights[commodity], spot);
    }
    return gradient;
  }

  [[nodiscard]] Gradient payoff_gradient(int payoff, int stage) const {
    return trimmed(basket_gradient(legs_of(payoff, stage).sizes, stage));
  }

  // The direction of a spread option's most important paths: where its legs break even at a high
  // price level. log(gains / costs) is nearly linear in the shocks, so one Newton step finds that
  // point.
  [[nodiscard]] Gradient break_even_direction(int payoff, int stage) const {
    const Legs legs = legs_of(payoff, stage);
    double gains = std::max(legs.constant, 0.0);
    double costs = std::max(-legs.constant, 0.0);
    for (const double size : legs.sizes) {
      (size > 0 ? gains : costs) += std::abs(size);
    }
    if (gains == 0 || costs == 0) {
      return {};
    }
    std::vector<double> shares = legs.sizes;
    for (double& share : shares) {
      share /= share > 0 ? gains : costs;
    }
    const Gradient spread = basket_gradient(shares, stage);
    for (double& share : shares) {
      share = std::abs(share) / 2;
    }
    Gradient point = basket_gradient(shares, stage);
    add_scaled(point, (std::log(costs / gains) - dot(spread, point)) / squared_norm(spread),
               spread);
    return trimmed(std::move(point));
  }

  const Problem& problem_;
  int shocks_;
  PriceResponse response_;
};

double total_share(const std::vector<TailDirection>& directions) {
  double total = 0;
  for (const TailDirection& direction : directions) {
    total += direction.share;
  }
  return total;
}

// Adds a direction for each jump shock at each step, and for neighbouring pairs of them, since one
// may decide whether a jump occurs and the next its size.
void add_jump_directions(const Problem& problem, std::vector<TailDirection>& directions) {
  const std::vector<int> jump_shocks = PriceResponse::jump_shocks(*problem.prices);
  const int steps = problem.simulation.stages - 1;
  const double total = std::max(total_share(directions), 1.0);
  for (const int together : {1, 2}) {
    for (int next = 0; next + together <= count_of(jump_shocks); next += together) {
      Matrix axes(together, jump_shocks[next + together - 1] - jump_shocks[next] + 1);
      axes.all().front() = axes.all().back() = 1;
      for (int step = 0; step < steps; ++step) {
        directions.push_back({step * problem.prices->shocks() + jump_shocks[next], axes,
                              kLargestShock + together - 1, total / steps / count_of(jump_shocks)});
      }
    }
  }
}

}  // namespace

std::vector<TailDirection> tail_directions(const Problem& problem, const Context* context) {
  std::vector<TailDirection> directions;
  if (problem.is_certain) {
    return directions;
  }
  const TailFinder finder(problem);
  for (const TailTarget& target : finder.targets()) {
    finder.add_directions(target, context, directions);
  }
  add_jump_directions(problem, directions);
  const double total = total_share(directions);
  for (TailDirection& direction : directions) {
    direction.share /= total;
  }
  return directions;
}

double tail_directions_bytes(const Problem& problem) {
  const double targets = 2.0 * (problem.commodities + kMaxPayoffs + kMaxAxes);
  const bool probed = PriceResponse::is_probed(*problem.prices);
  const double jump_shocks = count_of(PriceResponse::jump_shocks(*problem.prices));
  return ((targets * kMaxOverlap / 2 + (jump_shocks > 0 ? 40 : 0)) * shock_rows(problem) +
          (probed ? PriceResponse::kMaxProbed : 0)) *
         sizeof(double);
}

}  // namespace pathwise
