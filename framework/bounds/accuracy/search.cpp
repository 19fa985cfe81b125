#include "bounds/accuracy/search.hpp"

#include <utility>

namespace pathwise {
namespace {

constexpr int kPilotPaths = 256;
// A forecast further ahead than these is too often wrong.
constexpr int kMostLevelsAtOnce = 4;
constexpr int kMostDoublingsAtOnce = 2;
// What a level and a doubling do to the cost of a path, and a doubling to the nodes' part of a gap.
constexpr double kLevelCost = 1.2;
constexpr double kDoublingCost = 1.8;
constexpr double kDoublingFall = 0.35;
// The noise falls as this power of the gap that the functions leave.
constexpr double kNoisePower = 0.6;
// A final sample also has tail paths, and some work that no number of paths changes.
constexpr double kTailCost = 1024;

int whole_pilots(double paths) {
  return kPilotPaths * static_cast<int>(std::ceil(paths / kPilotPaths));
}

}  // namespace

Search::Search(double accuracy, Sizes sizes, PathRange paths)
    : accuracy_(accuracy), sizes_(std::move(sizes)), paths_(paths), fall_(sizes_.fall) {}

Step Search::first() const {
  const bool has_choice = sizes_.first != sizes_.top || paths_.fewest < paths_.most;
  return {sizes_.first, has_choice ? kPilotPaths : paths_.most, !has_choice};
}

void Search::add(const StepResult& reading) {
  if (reading.step.size != last_.step.size && !last_.is_withheld && !reading.is_withheld) {
    learn(reading);
  }
  // A final sample that misses has met rare paths which its pilots had not. The next allows for
  // more.
  if (reading.step.is_final && !reading.is_withheld) {
    const double more = std::max<double>(2.0 * reading.step.paths, has_missed_ ? paths_.modest : 0);
    paths_.fewest = static_cast<int>(std::min<double>(more, paths_.most));
    has_missed_ = true;
  }
  last_ = reading;
}

void Search::narrow(const PathRange& paths) {
  const int fewest = std::clamp(paths_.fewest, paths.fewest, paths.most);
  paths_ = paths;
  paths_.fewest = fewest;
}

void Search::learn(const StepResult& raised) {
  constexpr double kLowYield = 0.85;
  constexpr double kSurprise = 8;
  const double left = raised.gap / last_.gap;
  const int levels = raised.step.size.level - last_.step.size.level;
  const int doublings = raised.step.size.doublings - last_.step.size.doublings;
  if (!std::isfinite(left)) {
    return;
  }
  if (left > kLowYield && (levels == 0 || doublings == 0)) {
    node_odds_ *= levels == 0 ? 1 / kSurprise : kSurprise;
  }
  if (doublings == 0) {
    fall_ = std::sqrt(fall_ * std::clamp(std::pow(left, 1.0 / levels), 0.5, 0.95));
  }
}

// Errors of the functions show as noise too, and leave a gap of about this share of a path's noise.
// The rest is put down to the nodes.
double Search::node_share() const {
  constexpr double kGapPerNoise = 0.03;
  if (last_.step.size.doublings == sizes_.top.doublings) {
    return 0;
  }
  const double explained = kGapPerNoise * last_.noise * std::sqrt(last_.step.paths) / last_.gap;
  const double share = explained < 0.9 ? std::min(1 - explained, 0.9) : 0.1;
  return node_odds_ * share / (node_odds_ * share + 1 - share);
}

// As many paths as the last, so that the two fits are compared on equal terms.
int Search::next_pilot() const {
  return std::clamp(last_.step.paths, kPilotPaths, 64 * kPilotPaths);
}

// With margins for the pilot's own error, and for the luck of the final sample.
Search::Forecast Search::forecast(Size size, const Allowance& allowance) const {
  constexpr double kMarginOfLevel = 0.03;
  constexpr double kNoiseInVain = 0.1;  // As a share of the gap.
  const int levels = size.level - last_.step.size.level;
  const int doublings = size.doublings - last_.step.size.doublings;
  const double share = node_share();
  // A dear fit that falls just short is paid for twice, so a raise allows for a smaller fall too.
  const double margin =
      levels == 0 ? 2 * last_.gap_error : last_.gap_error + kMarginOfLevel * levels * last_.gap;
  const double gap = (last_.gap + margin) * (share * std::pow(kDoublingFall, doublings) +
                                             (1 - share) * std::pow(fall_, levels));
  const double root = std::sqrt(last_.step.paths);
  const double path_noise = (last_.noise * (1.05 * root + 2) + last_.gap_error * root) *
                            std::pow(fall_, kNoisePower * levels);
  const double path_cost = std::pow(kLevelCost, levels) * std::pow(kDoublingCost, doublings);
  const double fixed_cost =
      kTailCost + (size == last_.step.size
                       ? 0
                       : allowance.fit_factor * sizes_.fit_costs[size.level] + next_pilot());

  double paths = gap < accuracy_ ? std::pow(path_noise / (accuracy_ - gap), 2) : HUGE_VAL;
  if (!(paths <= paths_.most)) {
    const double most = std::isfinite(allowance.cost) ? paths_.most : paths_.modest;
    paths = std::fmin(std::pow(path_noise / (kNoiseInVain * gap), 2), most);
  }
  paths =
      std::clamp<double>(std::min(paths, allowance.cost / path_cost - fixed_cost), 1, paths_.most);
  const int chosen = std::clamp(whole_pilots(paths), paths_.fewest, paths_.most);
  return {size, chosen, gap + path_noise / std::sqrt(chosen), path_cost * (fixed_cost + chosen)};
}

// The first is to keep the fit, which is always possible.
std::vector<Search::Forecast> Search::forecasts(const Allowance& allowance) const {
  const Size now = last_.step.size;
  std::vector<Forecast> all;
  for (int level = now.level; level <= std::min(now.level + kMostLevelsAtOnce, sizes_.top.level);
       ++level) {
    for (int doublings = now.doublings;
         doublings <= std::min(now.doublings + kMostDoublingsAtOnce, sizes_.top.doublings);
         ++doublings) {
      const Forecast next = forecast({level, doublings}, allowance);
      if (all.empty() || next.cost <= allowance.cost + 2 * kPilotPaths) {
        all.push_back(next);
      }
    }
  }
  return all;
}

// Errs on the side of hope.
bool Search::is_within_reach() const {
  constexpr double kLuck = 0.05;
  const double by_levels = std::pow(sizes_.fall - kLuck, sizes_.top.level - last_.step.size.level);
  const double by_nodes = std::pow(kDoublingFall, sizes_.top.doublings - last_.step.size.doublings);
  const double gap = std::max(last_.gap - 2 * last_.gap_error, 0.0) * std::min(by_levels, by_nodes);
  const double noise = last_.noise * std::sqrt(1.0 * last_.step.paths / paths_.most) *
                       std::pow(by_levels, kNoisePower);
  return gap + noise <= accuracy_;
}

Size Search::at_least_usual() const {
  const Size now = last_.step.size;
  return {std::clamp(sizes_.usual.level, now.level, sizes_.top.level),
          std::clamp(sizes_.usual.doublings, now.doublings, sizes_.top.doublings)};
}

// The cheapest way to the accuracy. Failing that: the narrowest interval in the time that is left,
// or else the raise that gains most for its cost, or else a fit of the usual size.
Search::Forecast Search::choice(const Allowance& allowance) const {
  std::vector<Forecast> all = forecasts(allowance);
  const auto best = [&](double thrift) {
    return std::ranges::min(
        all, {}, [&](const Forecast& next) { return next.width * std::pow(next.cost, thrift); });
  };
  const auto misses = [&](const Forecast& next) { return !(next.width <= accuracy_); };
  if (!std::ranges::all_of(all, misses)) {
    std::erase_if(all, misses);
    return std::ranges::min(all, {}, &Forecast::cost);
  }
  if (std::isfinite(allowance.cost)) {
    return best(0.02);
  }
  if (all.size() > 1 && is_within_reach()) {
    all.erase(all.begin());
    return best(0.25);
  }
  return forecast(at_least_usual(), allowance);
}

Step Search::next(const Allowance& allowance) const {
  constexpr int kPilotGrowth = 4;
  constexpr double kLargestPilot = 1 << 22;
  // The most of a step's cost to spend on planning it. A sharper pilot lets a final sample do with
  // smaller margins, but it changes the choice of a fit only if those margins rule out this one.
  constexpr double kShareOfSample = 0.25;
  constexpr double kShareOfFit = 0.03;
  const Step& last = last_.step;
  if (last_.is_withheld) {
    const Size size = at_least_usual();
    const int paths =
        std::clamp(last.paths, last.is_final ? paths_.usual : paths_.modest, paths_.most);
    return {size, paths, true, !last.is_final || size != last.size || paths > last.paths};
  }
  const Forecast chosen = choice(allowance);
  const bool keeps_fit = chosen.size == last.size;
  const bool is_promising =
      !keeps_fit || (chosen.width <= accuracy_ && chosen.cost <= allowance.cost + 2 * kPilotPaths);
  // A gap that is not much more than its error may be hiding an accuracy within reach.
  const bool is_in_doubt = chosen.width > accuracy_ &&
                           last_.gap - 2 * last_.gap_error < accuracy_ &&
                           last_.gap + 2 * last_.gap_error > accuracy_ && keeps_fit;
  const double worth = is_in_doubt ? std::min<double>(paths_.most, allowance.cost) : chosen.cost;
  const bool may_keep_fit =
      keeps_fit ||
      last_.gap + last_.noise * std::sqrt(last.paths / std::min<double>(chosen.cost, paths_.most)) <
          accuracy_;
  if (const double more = 1.0 * kPilotGrowth * last.paths;
      more <= std::min((may_keep_fit ? kShareOfSample : kShareOfFit) * worth, kLargestPilot)) {
    return {last.size, whole_pilots(more), false, is_promising || is_in_doubt};
  }
  return {chosen.size, keeps_fit ? chosen.paths : next_pilot(), keeps_fit, is_promising};
}

}  // namespace pathwise
