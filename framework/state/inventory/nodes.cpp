// The value bends at the ends of the viable range, at the corners of the terms, and wherever some
// run of full trades ends on one of those. If such inventories are few, they are the nodes, and
// nothing is lost. Else those that are the fewest trades from a corner are kept, evenly spread.
#include "state/inventory/nodes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <numbers>
#include <set>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr int kFewest = 48;
constexpr int kMostUsual = 200;
constexpr int kCheap = 3'000;          // Nodes over all stages.
constexpr double kPerTrade = 2;        // Nodes that a full trade passes.
constexpr double kMoreForSteps = 1.5;  // They make the value jump.
constexpr double kSteep = 3;  // How much faster than the inventory a ratchet moves the reach.

struct Candidate {
  double inventory = 0;
  std::array<int, 3> trades{};  // How many of each Extreme lead from it to a corner.
  double stretch = 1;           // By how much steep ratchets on that way widen what is around it.

  [[nodiscard]] int stages() const { return trades[0] + trades[1] + trades[2]; }
  [[nodiscard]] int mixed() const { return stages() - std::ranges::max(trades); }
};

/// Lower comes first.
using Rank = std::pair<int, int> (*)(const Candidate&);

/// An expected value bends sharply where one kind of trade leads to a corner, since prices tend to
/// stay high or low. Of a row of such bends, the outermost is the sharpest.
std::pair<int, int> rank_for_means(const Candidate& bend) {
  return {bend.stages() == 0 ? -1 : bend.mixed(), -bend.stages()};
}

/// One path's value bends most near a corner.
std::pair<int, int> rank_for_paths(const Candidate& bend) { return {bend.stages(), bend.mixed()}; }

/// A node at which nothing is known to bend.
Candidate filler(double inventory) { return {inventory, {1'000'000, 1'000'000, 0}}; }

/// The interval that holds an inventory, or the end.
Intervals::const_iterator holder_of(const Intervals& viable, double inventory, double tolerance) {
  const auto part = std::ranges::lower_bound(viable, inventory - tolerance, {}, &Interval::high);
  return part != viable.end() && part->low <= inventory + tolerance ? part : viable.end();
}

/// Sorts, and leaves the first in rank of those that differ by rounding.
void tidy(std::vector<Candidate>& candidates, Rank rank, double tolerance) {
  std::ranges::sort(candidates, {}, &Candidate::inventory);
  std::vector<Candidate> distinct;
  for (const Candidate& candidate : candidates) {
    if (distinct.empty() || candidate.inventory > distinct.back().inventory + tolerance) {
      distinct.push_back(candidate);
    } else if (rank(candidate) < rank(distinct.back())) {
      distinct.back() = candidate;
    }
  }
  candidates = std::move(distinct);
}

/// The value bends most near the ends of the viable range, so nodes lie closer there: half of them
/// are spread evenly, and half as Chebyshev's are.
double spacing_at(double inventory, Interval range, int wanted) {
  const double width = range.high - range.low;
  const double arch = std::sqrt(std::max((inventory - range.low) * (range.high - inventory), 0.0));
  return arch > 0 ? 2 / (wanted * (1 / width + 1 / (std::numbers::pi * arch))) : 0;
}

// A jump in the value needs a node on each side, so up to `pairs` that are a gap apart stay
// together. Without that limit, a tiny loss would double the nodes at every stage.
std::vector<Candidate> thinned(std::vector<Candidate> candidates, Rank rank, int wanted, double gap,
                               int pairs) {
  const Interval range{candidates.front().inventory, candidates.back().inventory};
  std::ranges::stable_sort(candidates, {}, rank);
  std::set<double> taken = {range.low, range.high};
  std::vector<Candidate> kept;
  const auto keeps = [&](const Candidate& candidate, double stretch) {
    const auto above = taken.lower_bound(candidate.inventory);
    const double room = candidate.stages() == 0 ? 0
                                                : std::min(*above - candidate.inventory,
                                                           candidate.inventory - *std::prev(above));
    const bool is_needed = candidate.stages() == 0 || (room < 10 * gap && pairs-- > 0);
    if (!is_needed && room * stretch < spacing_at(candidate.inventory, range, wanted)) {
      return false;
    }
    taken.insert(candidate.inventory);
    kept.push_back(candidate);
    return true;
  };
  std::vector<Candidate> steep;
  for (const Candidate& candidate : candidates) {
    if (!keeps(candidate, 1) && candidate.stretch > 1) {
      steep.push_back(candidate);
    }
  }
  // A steep ratchet squeezes much of the next stage's value into a short range, which gets more.
  std::ranges::stable_sort(steep, {}, &Candidate::stages);
  for (int k = 0, more = 0; k < count_of(steep) && more < wanted; ++k) {
    more += keeps(steep[k], steep[k].stretch) ? 1 : 0;
  }
  std::ranges::sort(kept, {}, &Candidate::inventory);
  return kept;
}

double stretch_of(const RatePiece& piece, Extreme extreme) {
  const Interval& ends = extreme == Extreme::least ? piece.lowest : piece.highest;
  const double moved = extreme == Extreme::no_trade ? 0 : std::abs(ends.high - ends.low);
  const double width = piece.from.high - piece.from.low;
  return width > 0 && moved > kSteep * width ? moved / width : 1;
}

bool is_constant(std::span<const Knot> knots) {
  return std::ranges::all_of(knots, [&](const Knot& knot) { return knot.value == knots[0].value; });
}

bool has_steps(const InventoryTerms& terms) {
  const auto is_step = [](const Knot& below, const Knot& above) {
    return std::abs(above.value - below.value) > kSteep * (above.inventory - below.inventory);
  };
  return std::ranges::adjacent_find(terms.least, is_step) != terms.least.end() ||
         std::ranges::adjacent_find(terms.most, is_step) != terms.most.end();
}

class NodeChooser {
 public:
  NodeChooser(std::span<const InventoryTerms> terms, std::span<const Intervals> viable,
              const Resolution& resolution, Rank rank, int wanted)
      : terms_(terms), viable_(viable), resolution_(resolution), rank_(rank), wanted_(wanted) {}

  /// `required(stage)` gives inventories that must be among that stage's nodes.
  std::vector<Nodes> choose(const std::function<std::span<const double>(int)>& required,
                            const StopCheck& check_stop = {}) {
    std::vector<Nodes> nodes(terms_.size());
    std::span<const double> later;
    for (int stage = count_of(terms_) - 1; stage >= 0; --stage) {
      check_stop();
      nodes[stage] = step_back(stage, later, required(stage));
      later = nodes[stage].inventories;
    }
    return nodes;
  }

 private:
  Nodes step_back(int stage, std::span<const double> later, std::span<const double> required) {
    const Intervals& viable = viable_[stage];
    std::vector<Candidate> candidates;
    for (const Interval& part : viable) {
      candidates.insert(candidates.end(), {{part.low}, {part.high}});
    }
    if (resolution_.step == 0) {
      add_inner(stage, later, candidates);
    }
    tidy(candidates, rank_, resolution_.tolerance);
    const double spacing = (viable.back().high - viable.front().low) / wanted_;
    if (count_of(candidates) > wanted_ && resolution_.step == 0) {
      candidates = thinned(std::move(candidates), rank_, wanted_, resolution_.gap,
                           has_steps_ ? 2 * wanted_ : 0);
      is_thinned_ = true;
    }
    for (const double inventory : required) {
      candidates.push_back(filler(inventory));
    }
    tidy(candidates, rank_, resolution_.tolerance);

    Nodes nodes{.is_thinned = is_thinned_};
    later_.clear();
    for (int k = 0; k < count_of(candidates); ++k) {
      const double inventory = candidates[k].inventory;
      const double next = k + 1 < count_of(candidates) ? candidates[k + 1].inventory : inventory;
      const bool joined =
          next > inventory &&
          next <= holder_of(viable, inventory, resolution_.tolerance)->high + resolution_.tolerance;
      const int cells =
          joined && has_ratchets_ ? static_cast<int>((next - inventory) / (2 * spacing)) + 1 : 1;
      for (int cell = 0; cell < cells; ++cell) {
        nodes.inventories.push_back(inventory + (next - inventory) * cell / cells);
        nodes.joined.push_back(joined);
        later_.push_back(cell == 0 ? candidates[k] : filler(nodes.inventories.back()));
      }
    }
    return nodes;
  }

  void add_inner(int stage, std::span<const double> later, std::vector<Candidate>& candidates) {
    const Intervals& viable = viable_[stage];
    const double tolerance = resolution_.tolerance;
    const auto add = [&](const Candidate& candidate) {
      const auto part = holder_of(viable, candidate.inventory, 0);
      if (part != viable.end() && candidate.inventory > part->low + tolerance &&
          candidate.inventory < part->high - tolerance) {
        candidates.push_back(candidate);
      }
    };
    for (const Knot& knot : terms_[stage].cash) {
      add({knot.inventory});
    }
    if (later.empty()) {
      return;
    }
    const InventoryTerms& next = terms_[stage + 1];
    // Under ratchets the value also bends between the nodes above, so wide cells are divided.
    has_ratchets_ = has_ratchets_ || !is_constant(next.least) || !is_constant(next.most);
    has_steps_ = has_steps_ || has_steps(next);
    const double kept = terms_[stage].kept;
    for (const RatePiece& piece :
         rate_pieces(next, {kept * viable.front().low, kept * viable.back().high}, resolution_)) {
      add({piece.from.low / kept});
      for_each_origin(piece, later, [&](double inventory, int target, Extreme extreme) {
        Candidate origin = later_[target];
        origin.inventory = inventory / kept;
        ++origin.trades[static_cast<int>(extreme)];
        origin.stretch *= stretch_of(piece, extreme);
        add(origin);
      });
    }
  }

  std::span<const InventoryTerms> terms_;
  std::span<const Intervals> viable_;
  const Resolution& resolution_;
  Rank rank_;
  int wanted_;
  std::vector<Candidate> later_;  // The nodes that were chosen last.
  bool has_ratchets_ = false;
  bool has_steps_ = false;
  bool is_thinned_ = false;
};

}  // namespace

Intervals Nodes::runs() const {
  Intervals runs;
  for (int node = 0; node < count_of(inventories); ++node) {
    if (node == 0 || !joined[node - 1]) {
      runs.push_back({inventories[node]});
    }
    runs.back().high = inventories[node];
  }
  return runs;
}

int usual_node_count(std::span<const InventoryTerms> terms, std::span<const Intervals> viable) {
  double widest = 0;
  std::vector<double> changes;
  for (int stage = 0; stage < count_of(terms); ++stage) {
    widest = std::max(widest, viable[stage].back().high - viable[stage].front().low);
    if (const double change = largest_change(terms[stage]); change > 0) {
      changes.push_back(change);
    }
  }
  const int fewest = std::clamp(kCheap / count_of(terms), kFewest, kMostUsual);
  if (changes.empty()) {
    return fewest;
  }
  const auto middle = changes.begin() + count_of(changes) / 2;
  std::ranges::nth_element(changes, middle);
  const double usual =
      std::clamp<double>(kFewest + kPerTrade * widest / *middle, fewest, kMostUsual);
  return static_cast<int>(usual * (std::ranges::any_of(terms, has_steps) ? kMoreForSteps : 1));
}

std::vector<Nodes> choose_nodes(std::span<const InventoryTerms> terms,
                                std::span<const Intervals> viable, const Resolution& resolution,
                                int wanted, const StopCheck& check_stop) {
  return NodeChooser(terms, viable, resolution, rank_for_means, wanted)
      .choose([](int /*stage*/) { return std::span<const double>(); }, check_stop);
}

std::vector<Nodes> refine_nodes(std::span<const InventoryTerms> terms,
                                std::span<const Nodes> coarse, const Resolution& resolution,
                                int wanted) {
  std::vector<Intervals> viable(coarse.size());
  std::ranges::transform(coarse, viable.begin(), &Nodes::runs);
  return NodeChooser(terms, viable, resolution, rank_for_paths, wanted).choose([&](int stage) {
    return std::span<const double>(coarse[stage].inventories);
  });
}

}  // namespace pathwise
