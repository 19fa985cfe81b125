#include "host/evaluation/tail_directions.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "host/evaluation/price_response.hpp"
#include "host/evaluation/simulator.hpp"

namespace pathwise {
namespace {

// The directions toward one target hold at most this many numbers per shock of a path.
constexpr int kOverlap = 16;
constexpr int kMostPayoffs = 4;
// In standard deviations: the reach beyond the peak of a squared price, and the most of any.
constexpr double kMargin = 6;
constexpr double kFurthest = 30;
// The log of the furthest price over the forward price. Its fourth power must stay finite.
constexpr double kHighestLog = 120;
// A payoff's direction is taken this many standard deviations out, where rare ones begin to pay.
constexpr double kRare = 3.5;

/// A derivative in the shocks of the steps before a stage, latest first. Negligible ones are cut.
using Gradient = std::vector<double>;

/// What a path can be extreme in.
struct Target {
  std::function<Gradient(int stage)> gradient;
  std::function<double(int stage)> log_deviation;
  double share = 0;
};

double squared(std::span<const double> numbers) { return dot(numbers, numbers); }

class Finder {
 public:
  explicit Finder(const Problem& problem)
      : problem_(problem), shocks_(problem.prices->shocks()), response_(problem) {}

  [[nodiscard]] std::vector<Target> targets() const {
    std::vector<Target> targets;
    const int commodities = problem_.commodities;
    for (int commodity = 0; commodity < commodities; ++commodity) {
      targets.push_back({std::bind_front(&Finder::of_spot, this, commodity),
                         std::bind_front(&PriceResponse::log_deviation, &response_, commodity),
                         1.0 / commodities});
    }
    const auto none = [](int /*stage*/) { return 0.0; };
    const int payoffs = std::min(problem_.asset->payoff_count(), kMostPayoffs);
    for (int payoff = 0; payoff < payoffs; ++payoff) {
      for (const double distance : {kRare, -kRare}) {
        targets.push_back(
            {std::bind_front(&Finder::of_payoff, this, payoff, distance), none, 0.5 / payoffs});
      }
    }
    for (int commodity = 0; commodity < commodities; ++commodity) {
      targets.push_back(
          {std::bind_front(&Finder::of_slope, this, commodity), none, 0.5 / commodities});
    }
    return distinct(std::move(targets));
  }

  // Going backward, each direction stands for the stages until the target has turned away from it.
  void add_directions(const Target& target, std::vector<TailDirection>& directions) const {
    const int last = problem_.simulation.stages - 1;
    double bonus = 0.25;  // Many contracts pay at their end alone.
    for (int stage = last, stride = 1; stage > 0; stage -= stride) {
      const Gradient gradient = target.gradient(stage);
      stride = gradient.empty() ? 1 : stride_from(target, stage, gradient);
      if (!gradient.empty()) {
        TailDirection& direction = directions.emplace_back(direction_of(stage, gradient));
        direction.reach = reach_for(target.log_deviation(stage));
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
  [[nodiscard]] int stride_from(const Target& target, int stage, const Gradient& gradient) const {
    const double radius = std::clamp(2 * target.log_deviation(stage), 4.0, kFurthest);
    int stride = (count_of(gradient) / shocks_ - 1) / kOverlap + 1;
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
      const auto twin = std::ranges::find_if(
          gradients, [&](const Gradient& other) { return alignment(other, gradient, 0) > 0.99; });
      if (twin != gradients.end()) {
        kept[twin - gradients.begin()].share += target.share;
      } else {
        kept.push_back(std::move(target));
        gradients.push_back(gradient);
      }
    }
    return kept;
  }

  [[nodiscard]] TailDirection direction_of(int stage, const Gradient& gradient) const {
    TailDirection direction{.first_row = stage * shocks_ - count_of(gradient)};
    for (auto step = gradient.end(); step != gradient.begin(); step -= shocks_) {
      direction.unit.insert(direction.unit.end(), step - shocks_, step);
    }
    scale_by(direction.unit, 1 / std::sqrt(squared(gradient)));
    return direction;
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

  [[nodiscard]] Gradient of_spot(int commodity, int stage) const {
    return walk(stage, [&](int from, std::span<double> out) {
      response_.loadings(from, commodity, stage, out);
    });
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

  // A spread between prices turns as they move, so its gradient is followed outward.
  [[nodiscard]] Gradient of_payoff(int payoff, double distance, int stage) const {
    std::vector<Gradient> spots(problem_.commodities);
    std::size_t longest = 0;
    for (int commodity = 0; commodity < count_of(spots); ++commodity) {
      spots[commodity] = of_spot(commodity, stage);
      longest = std::max(longest, spots[commodity].size());
    }
    Gradient gradient(longest);
    std::vector<double> moves(spots.size());
    for (int round = 0; round < 4; ++round) {
      const std::vector<double> slopes = payoff_slopes(payoff, stage, moves);
      std::ranges::fill(gradient, 0.0);
      for (int commodity = 0; commodity < count_of(spots); ++commodity) {
        add_scaled(gradient, slopes[commodity], spots[commodity]);
      }
      const double length = std::sqrt(squared(gradient));
      for (int commodity = 0; commodity < count_of(spots) && std::isnormal(length); ++commodity) {
        // Half a step at a time, since whole ones swing to and fro when prices move together.
        moves[commodity] +=
            (distance * dot(spots[commodity], gradient) / length - moves[commodity]) / 2;
      }
    }
    return trimmed(std::move(gradient));
  }

  /// By commodity, up to a common factor: the payoff's derivative in the price's move.
  [[nodiscard]] std::vector<double> payoff_slopes(int payoff, int stage,
                                                  std::span<const double> moves) const {
    constexpr double kNudge = 0.01;
    const int commodities = problem_.commodities;
    Matrix spots(commodities, batches_for(2 * commodities) * kBatch);
    for (int commodity = 0; commodity < commodities; ++commodity) {
      const double move = moves[commodity];
      std::ranges::fill(spots[commodity], response_.moved(commodity, stage, move));
      spots[commodity][2 * commodity] = response_.moved(commodity, stage, move + kNudge);
      spots[commodity][2 * commodity + 1] = response_.moved(commodity, stage, move - kNudge);
    }
    Matrix payoffs(problem_.asset->payoff_count(), spots.columns());
    problem_.asset->payoffs(stage, spots, payoffs);
    std::vector<double> slopes(commodities);
    for (int commodity = 0; commodity < commodities; ++commodity) {
      slopes[commodity] = payoffs[payoff][2 * commodity] - payoffs[payoff][2 * commodity + 1];
    }
    return slopes;
  }

  const Problem& problem_;
  int shocks_;
  PriceResponse response_;
};

}  // namespace

std::vector<TailDirection> tail_directions(const Problem& problem) {
  std::vector<TailDirection> directions;
  if (shock_rows(problem) == 0) {
    return directions;
  }
  const Finder finder(problem);
  for (const Target& target : finder.targets()) {
    finder.add_directions(target, directions);
  }
  double total = 0;
  for (const TailDirection& direction : directions) {
    total += direction.share;
  }
  for (TailDirection& direction : directions) {
    direction.share /= total;
  }
  return directions;
}

double tail_directions_bytes(const Problem& problem) {
  const double targets = 2.0 * (problem.commodities + kMostPayoffs);
  const bool probed = find_capability<GaussianLogPrices>(*problem.prices) == nullptr;
  return (targets * kOverlap / 2 * shock_rows(problem) + (probed ? PriceResponse::kMostProbed : 0)) *
         sizeof(double);
}

}  // namespace pathwise
