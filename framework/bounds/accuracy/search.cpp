#include "bounds/accuracy/search.hpp"

#include <algorithm>
#include <utility>

namespace pathwise {
namespace {

constexpr int kFewestPilotPaths = 256;
/// A pilot costs this share of its fit, so that dear decisions rest on sharp estimates.
constexpr double kPilotShare = 1.0 / 16;
/// A final sample allows for a pilot that has understated the noise by this factor.
constexpr double kNoiseMargin = 1.15;
/// Once the noise is this share of the gap, more paths would hardly narrow the interval.
constexpr double kNegligibleNoise = 0.1;
/// A raise that leaves more than this share of the width has not helped.
constexpr double kUselessFall = 0.92;

int in_whole_pilots(double paths) {
  return kFewestPilotPaths * static_cast<int>(std::ceil(paths / kFewestPilotPaths));
}

}  // namespace

Search::Search(double accuracy, FitRange fits, PathRange paths)
    : accuracy_(accuracy), fits_(std::move(fits)), paths_(paths) {}

SearchStep Search::first() const {
  const bool has_choice = fits_.largest != FitSize() || paths_.fewest < paths_.most;
  return has_choice ? pilot_of({})
                    : SearchStep{.paths = paths_.most, .is_final = true, .is_last = true};
}

SearchStep Search::pilot_of(FitSize size) const {
  const double paths = std::clamp<double>(kPilotShare * fits_.costs[size.level], 1, paths_.most);
  return {size, in_whole_pilots(paths)};
}

// A larger fit may lower the gap, which counts on many paths, or the noise, which counts on few.
bool Search::has_helped(const StepResult& raised) const {
  const auto is_narrower_on = [&](double paths) {
    return raised.width_on(paths) < kUselessFall * kept_.width_on(paths);
  };
  return !raised.lacks_width && (is_narrower_on(paths_for_narrowest()) ||
                                 is_narrower_on(fits_.costs[raised.step.size.level]));
}

bool Search::add(const StepResult& result) {
  const FitSize size = result.step.size;
  if (size != kept_.step.size && !kept_.lacks_width && !result.step.is_final) {
    const bool has_more_nodes = size.doublings > kept_.step.size.doublings;
    prefers_nodes_ = has_helped(result) == has_more_nodes;
    if (!has_helped(result)) {
      ++(has_more_nodes ? useless_.doublings : useless_.level);
      return false;
    }
    useless_ = {};  // What did not help before may do so now that the other limit is gone.
  }
  kept_ = size != kept_.step.size || kept_.lacks_width ? result : kept_;
  latest_ = result;
  return true;
}

// What helped last is raised again. After a raise that did not help, the other limit has its turn.
std::optional<FitSize> Search::larger_fit() const {
  const auto [level, doublings] = kept_.step.size;
  const bool may_raise_effort =
      useless_.level < std::min(fits_.patience.level, fits_.largest.level - level);
  const bool may_double_nodes =
      useless_.doublings < std::min(fits_.patience.doublings, fits_.largest.doublings - doublings);
  if (may_double_nodes && (prefers_nodes_ || !may_raise_effort)) {
    return FitSize{level, doublings + useless_.doublings + 1};
  }
  return may_raise_effort ? std::optional(FitSize{level + useless_.level + 1, doublings})
                          : std::nullopt;
}

// After a final sample that has missed, the paths at least double.
double Search::paths_for_accuracy() const {
  const auto& [step, lacks_width, gap, gap_error, noise, tail_paths] = latest_;
  const double room = accuracy_ - gap - gap_error;
  const double paths = room > 0 ? step.paths * std::pow(kNoiseMargin * noise / room, 2) : HUGE_VAL;
  return std::max<double>(paths, step.is_final ? 2 * step.paths : paths_.fewest);
}

double Search::paths_for_narrowest() const {
  const auto& [step, lacks_width, gap, gap_error, noise, tail_paths] = kept_;
  const double paths =
      gap > 0 ? step.paths * std::pow(noise / (kNegligibleNoise * gap), 2) : HUGE_VAL;
  return std::clamp<double>(paths, paths_.fewest, paths_.most);
}

// The fit or the sample may only have been too small to give a width, so the usual ones are tried.
std::optional<SearchStep> Search::retry_at_usual_size() const {
  const SearchStep& last = latest_.step;
  const FitSize size{
      std::clamp(fits_.usual.level, last.size.level, fits_.largest.level),
      std::clamp(fits_.usual.doublings, last.size.doublings, fits_.largest.doublings)};
  if (last.is_final && size == last.size && last.paths >= paths_.usual) {
    return std::nullopt;
  }
  return SearchStep{size, std::clamp(last.paths, paths_.usual, paths_.most), true};
}

std::optional<SearchStep> Search::next(const TimeBudget& budget) const {
  if (latest_.step.is_last) {
    return std::nullopt;
  }
  if (latest_.lacks_width) {
    return retry_at_usual_size();
  }
  if (latest_.step.is_final && !latest_.can_be_doubled_within(budget.cost)) {
    return std::nullopt;
  }
  const double needed = paths_for_accuracy();
  const double narrowest = paths_for_narrowest();
  const std::optional<FitSize> larger = larger_fit();
  bool lacks_time = false;
  if (larger) {
    const double cost =
        std::ldexp(fits_.costs[larger->level], larger->doublings - kept_.step.size.doublings);
    const bool is_cheaper = needed > std::clamp<double>(cost, paths_.fewest, narrowest);
    lacks_time = is_cheaper && budget.fit_factor * cost > budget.cost / 2;  // A fit may have half.
    if (is_cheaper && !lacks_time) {
      return pilot_of(*larger);
    }
  }
  const double wanted = std::min(needed, narrowest);
  const int paths =
      std::clamp(in_whole_pilots(std::clamp(budget.cost, 1.0, wanted)), paths_.fewest, paths_.most);
  if (latest_.step.is_final && paths <= latest_.step.paths) {
    return std::nullopt;
  }
  return SearchStep{.size = kept_.step.size,
                    .paths = paths,
                    .is_final = true,
                    .is_last = needed > narrowest || budget.cost < wanted,
                    .lacks_time = lacks_time || budget.cost < wanted};
}

}  // namespace pathwise
