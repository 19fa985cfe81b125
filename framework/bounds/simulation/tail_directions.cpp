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

// The directions toward one target hold at most this many numbers per shock of a path.
constexpr int kOverlap = 16;
constexpr int kMostPayoffs = 4;
constexpr int kMostAxes = 6;
// In standard deviations: the reach beyond the peak of a squared price, and the most of any.
constexpr double kMargin = 6;
constexpr double kFurthest = 30;
// The log of the furthest price over the forward price. Its fourth power must stay finite.
constexpr double kHighestLog = 120;

/// A derivative in the shocks of the steps before a stage, latest first. Negligible ones are cut.
using Gradient = std::vector<double>;

/// What a path can be extreme in.
struct Target {
  std::function<Gradient(int stage)> gradient;
  std::function<double(int stage)> log_deviation;
  double share = 0;
  bool whole_curves = false;  ///< The gradient only sets the stages.
};

double squared(std::span<const double> numbers) { return dot(numbers, numbers); }

class TailFinder {
 public:
  explicit TailFinder(const Problem& problem)
      : problem_(problem), shocks_(problem.prices->shocks()), response_(problem) {}

  [[nodiscard]] std::vector<Target> targets() const {
    std::vector<Target> targets;
    const int commodities = problem_.commodities;
    targets.reserve(2 * (commodities + kMostPayoffs));
    for (int commodity = 0; commodity < commodities; ++commodity) {
      targets.push_back({std::bind_front(&TailFinder::of_spot, this, commodity),
                         std::bind_front(&PriceResponse::log_deviation, &response_, commodity),
                         1.0 / commodities});
    }
    const auto none = [](int /*stage*/) { return 0.0; };
    const int payoffs = std::min(problem_.asset->payoff_count(), kMostPayoffs);
    for (int payoff = 0; payoff < payoffs; ++payoff) {
      for (const auto toward : {&TailFinder::of_payoff, &TailFinder::of_break_even}) {
        targets.push_back({std::bind_front(toward, this, payoff), none, 1.0 / payoffs});
      }
    }
    for (int commodity = 0; commodity < commodities; ++commodity) {
      targets.push_back(
          {std::bind_front(&TailFinder::of_slope, this, commodity), none, 0.5 / commodities});
    }
    targets = distinct(std::move(targets));
    // A fit can be wild along a factor that hardly moves a reward, or between two factors.
    if (axes_of_curves(problem_.simulation.stages / 2).size() > 1) {
      targets.push_back({std::bind_front(&TailFinder::of_fastest, this),
                         std::bind_front(&TailFinder::largest_deviation, this), 2, true});
    }
    return targets;
  }

  // Going backward, each direction stands for the stages until the target has turned away from it.
  void add_directions(const Target& target, const Context* context,
                      std::vector<TailDirection>& directions) const {
    const int last = problem_.simulation.stages - 1;
    double bonus = 0.25;  // Many contracts pay at their end alone.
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
        stride = stride_from(target, stage, gradient, (steps - 1) / kOverlap + 1);
        direction.reach =
            reach_for(target.log_deviation(stage)) + std::sqrt(direction.axes.rows() - 1.0);
        direction.share =
            target.share * (1.0 * std::min(stride, stage) / last + std::exchange(bonus, 0));
      }
    }
  }

 private:
  // The square of a lognormal price has its mass at twice the log's deviation.
  static double reach_for(double deviation) {
    const double finite = deviation > 0 ? kHighestLog / deviation + deviation / 2 : kFurthest;
    return std::min({2 * deviation + kMargin, finite, kFurthest});
  }

  // Far out, a small angle is a long way, so the directions of volatile prices lie closer.
  [[nodiscard]] int stride_from(const Target& target, int stage, const Gradient& gradient,
                                int least) const {
    const double radius = std::clamp(2 * target.log_deviation(stage), 4.0, kFurthest);
    int stride = least;
    for (int next = stride + 1; next < stage; next += 1 + next / 2) {
      if (alignment(gradient, target.gradient(stage - next), next) < 1 - 6 / (radius * radius)) {
        break;
      }
      stride = next;
    }
    return stride;
  }

  /// The squared cosine between two gradients, the second of which belongs `lag` stages earlier.
  [[nodiscard]] double alignment(const Gradient& late, const Gradient& early, int lag) const {
    const int skipped = std::min(lag * shocks_, count_of(late));
    const int shared = std::min(count_of(late) - skipped, count_of(early));
    const double product = dot(std::span(late).subspan(skipped, shared), early);
    return shared == 0 ? 0 : product / squared(late) * (product / squared(early));
  }

  // A target that points the same way as an earlier one hands its share to that.
  [[nodiscard]] std::vector<Target> distinct(std::vector<Target> targets) const {
    const int stage = std::max(problem_.simulation.stages - 2, 1);
    std::vector<Target> kept;
    std::vector<Gradient> gradients;
    for (Target& target : targets) {
      const Gradient gradient = target.gradient(stage);
      const auto same = std::ranges::find_if(
          gradients, [&](const Gradient& other) { return alignment(other, gradient, 0) > 0.99; });
      if (same != gradients.end()) {
        kept[same - gradients.begin()].share += target.share;
      } else {
        kept.push_back(std::move(target));
        gradients.push_back(gradient);
      }
    }
    return kept;
  }

  /// `axes` are at right angles.
  [[nodiscard]] TailDirection direction_of(int stage, const std::vector<Gradient>& axes) const {
    const int length = count_of(*std::ranges::max_element(axes, {}, std::ranges::size));
    TailDirection direction{stage * shocks_ - length, Matrix(count_of(axes), length)};
    for (int axis = 0; axis < count_of(axes); ++axis) {
      const std::span<double> row = direction.axes[axis];
      for (int first = 0; first < count_of(axes[axis]); first += shocks_) {
        std::copy_n(&axes[axis][first], shocks_, &row[length - first - shocks_]);
      }
      scale_by(row, 1 / std::sqrt(squared(row)));
    }
    return direction;
  }

  // By Gram and Schmidt: the nearest contracts first, then the furthest, then some between.
  [[nodiscard]] std::vector<Gradient> axes_of_curves(int stage) const {
    const int furthest = problem_.simulation.stages - 1 - stage;
    std::vector<Gradient> axes;
    for (const int ahead : {0, furthest, std::min(1, furthest), furthest / 3}) {
      for (int commodity = 0; commodity < problem_.commodities && count_of(axes) < kMostAxes;
           ++commodity) {
        Gradient gradient = of_contract(commodity, stage, stage + ahead);
        const double whole = squared(gradient);
        for (const Gradient& axis : axes) {
          gradient.resize(std::max(gradient.size(), axis.size()));
          add_scaled(gradient, -dot(axis, gradient) / squared(axis), axis);
        }
        if (squared(gradient) > 1e-6 * whole) {
          axes.push_back(std::move(gradient));
        }
      }
    }
    return axes;
  }

  /// Walks back from a stage for as long as the steps matter. `write` gives one step's entries.
  [[nodiscard]] Gradient walk(int stage,
                              const std::function<void(int, std::span<double>)>& write) const {
    Gradient gradient;
    double total = 0;
    for (int steps = 1, telling = 0; steps <= std::min(stage, 2 * telling + 16); ++steps) {
      gradient.resize(gradient.size() + shocks_);
      const std::span<double> entries = std::span(gradient).last(shocks_);
      write(stage - steps, entries);
      total += squared(entries);
      telling = squared(entries) * stage > 1e-3 * total ? steps : telling;
    }
    return trimmed(std::move(gradient));
  }

  [[nodiscard]] Gradient trimmed(Gradient gradient) const {
    const double total = squared(gradient);
    if (!std::isnormal(total)) {
      return {};
    }
    double spare = 0.01 * total;
    while ((spare -= squared(std::span(gradient).last(shocks_))) > 0) {
      gradient.resize(gradient.size() - shocks_);
    }
    return gradient;
  }

  [[nodiscard]] Gradient of_contract(int commodity, int stage, int delivery) const {
    return walk(stage, [&](int from, std::span<double> out) {
      response_.loadings(from, commodity, delivery, out);
    });
  }

  [[nodiscard]] Gradient of_spot(int commodity, int stage) const {
    return of_contract(commodity, stage, stage);
  }

  [[nodiscard]] double largest_deviation(int stage) const {
    double largest = 0;
    for (int commodity = 0; commodity < problem_.commodities; ++commodity) {
      largest = std::max(largest, response_.log_deviation(commodity, stage));
    }
    return largest;
  }

  /// Of the spot price that forgets its past soonest.
  [[nodiscard]] Gradient of_fastest(int stage) const {
    Gradient fastest;
    for (int commodity = 0; commodity < problem_.commodities; ++commodity) {
      Gradient spot = of_spot(commodity, stage);
      if (!spot.empty() && (fastest.empty() || spot.size() < fastest.size())) {
        fastest = std::move(spot);
      }
    }
    return fastest;
  }

  // The spot price against the next contract, which shows a fading factor beside a lasting one.
  [[nodiscard]] Gradient of_slope(int commodity, int stage) const {
    if (stage + 1 == problem_.simulation.stages) {
      return {};
    }
    std::vector<double> next(shocks_);
    return walk(stage, [&](int from, std::span<double> out) {
      response_.loadings(from, commodity, stage, out);
      response_.loadings(from, commodity, stage + 1, next);
      add_scaled(out, -1, next);
      if (squared(out) < 1e-16 * squared(next)) {
        std::ranges::fill(out, 0.0);
      }
    });
  }

  /// A reward at the median prices, as a constant and a part that moves with each commodity.
  struct Legs {
    double constant = 0;
    std::vector<double> sizes;
  };

  [[nodiscard]] Legs legs_of(int payoff, int stage) const {
    constexpr double kMove = 0.01;
    const int commodities = problem_.commodities;
    Matrix spots(commodities, batches_for(2 * commodities + 1) * kBatch);
    for (int commodity = 0; commodity < commodities; ++commodity) {
      std::ranges::fill(spots[commodity], response_.moved(commodity, stage, 0));
      spots[commodity][2 * commodity] = response_.moved(commodity, stage, kMove);
      spots[commodity][2 * commodity + 1] = response_.moved(commodity, stage, -kMove);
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

  /// Of a weighted sum of the spot prices' moves.
  [[nodiscard]] Gradient of_basket(std::span<const double> weights, int stage) const {
    Gradient gradient;
    for (int commodity = 0; commodity < count_of(weights); ++commodity) {
      const Gradient spot = weights[commodity] == 0 ? Gradient() : of_spot(commodity, stage);
      gradient.resize(std::max(gradient.size(), spot.size()));
      add_scaled(gradient, weights[commodity], spot);
    }
    return gradient;
  }

  [[nodiscard]] Gradient of_payoff(int payoff, int stage) const {
    return trimmed(of_basket(legs_of(payoff, stage).sizes, stage));
  }

  // An option on a spread has its mass where the legs balance and their level is high. The log of
  // the gains over the costs is nearly linear in the shocks, which gives that point in one step.
  [[nodiscard]] Gradient of_break_even(int payoff, int stage) const {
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
    const Gradient spread = of_basket(shares, stage);
    for (double& share : shares) {
      share = std::abs(share) / 2;
    }
    Gradient point = of_basket(shares, stage);
    add_scaled(point, (std::log(costs / gains) - dot(spread, point)) / squared(spread), spread);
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

// One large shock sets off a jump, and two neighbours may set off one and make it large.
void add_triggers(const Problem& problem, std::vector<TailDirection>& directions) {
  const std::vector<int> triggers = PriceResponse::triggers(*problem.prices);
  const int steps = problem.simulation.stages - 1;
  const double total = std::max(total_share(directions), 1.0);
  for (const int together : {1, 2}) {
    for (int next = 0; next + together <= count_of(triggers); next += together) {
      Matrix axes(together, triggers[next + together - 1] - triggers[next] + 1);
      axes.all().front() = axes.all().back() = 1;
      for (int step = 0; step < steps; ++step) {
        directions.push_back({step * problem.prices->shocks() + triggers[next], axes,
                              kLargestShock + together - 1, total / steps / count_of(triggers)});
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
  for (const Target& target : finder.targets()) {
    finder.add_directions(target, context, directions);
  }
  add_triggers(problem, directions);
  const double total = total_share(directions);
  for (TailDirection& direction : directions) {
    direction.share /= total;
  }
  return directions;
}

double tail_directions_bytes(const Problem& problem) {
  const double targets = 2.0 * (problem.commodities + kMostPayoffs + kMostAxes);
  const bool probed = PriceResponse::is_probed(*problem.prices);
  const double triggers = count_of(PriceResponse::triggers(*problem.prices));
  return ((targets * kOverlap / 2 + (triggers > 0 ? 40 : 0)) * shock_rows(problem) +
          (probed ? PriceResponse::kMostProbed : 0)) *
         sizeof(double);
}

}  // namespace pathwise
