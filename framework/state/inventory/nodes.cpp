// The value is a piecewise linear function of the inventory. It has kinks at corners (the ends of
// the viable range and the knots of the terms), and at every inventory from which a sequence of
// full trades ends on a corner. If there are few kinks, they all become nodes and interpolation is
// exact. Otherwise the sharpest are kept, subject to a minimum spacing.
#include "state/inventory/nodes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <iterator>
#include <numbers>
#include <set>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr int kFewestDefaultNodes = 48;
constexpr int kMaxDefaultNodes = 200;
constexpr int kCheapTotalNodes = 3'000;  // So many nodes over all stages cost little time.
constexpr double kNodesPerTrade = 2;     // The nodes that one full trade should pass.
constexpr double kFactorForSteps = 1.5;  // Steps in a rate make the value jump.
constexpr double kSteepSlope = 3;  // A rate is steep if its slope in the inventory exceeds this.

struct NodeCandidate {
  double inventory = 0;
  std::array<int, 3> trades{};  // How many trades of each TradeKind lead from it to a corner.
  // The factor by which steep ratchets on that route widen a small interval around it.
  double magnification = 1;

  [[nodiscard]] int total_trades() const { return trades[0] + trades[1] + trades[2]; }
  /// The number of trades that are not of its most frequent kind.
  [[nodiscard]] int minority_trades() const { return total_trades() - std::ranges::max(trades); }
};

/// Orders candidates by importance. A lower rank is kept first.
using Rank = std::pair<int, int> (*)(const NodeCandidate&);

/// Ranks nodes for an expected value. Prices tend to stay high or low, so it has sharp kinks where
/// trades of a single kind lead to a corner. Among those, the furthest from the corner is sharpest.
std::pair<int, int> rank_for_expectations(const NodeCandidate& kink) {
  return {kink.total_trades() == 0 ? -1 : kink.minority_trades(), -kink.total_trades()};
}

/// Ranks nodes for the value on a single path, whose sharpest kinks lie near a corner.
std::pair<int, int> rank_for_paths(const NodeCandidate& kink) {
  return {kink.total_trades(), kink.minority_trades()};
}

/// A node that only fills a gap. It has no known kink, and so ranks last.
NodeCandidate filler_node(double inventory) { return {inventory, {1'000'000, 1'000'000, 0}}; }

/// The interval that contains an inventory, or viable.end().
Intervals::const_iterator interval_containing(const Intervals& viable, double inventory,
                                              double tolerance) {
  const auto part = std::ranges::lower_bound(viable, inventory - tolerance, {}, &Interval::high);
  return part != viable.end() && part->low <= inventory + tolerance ? part : viable.end();
}

/// Sorts by inventory. Of candidates that differ only by rounding, it keeps the best ranked.
void sort_and_deduplicate(std::vector<NodeCandidate>& candidates, Rank rank, double tolerance) {
  std::ranges::sort(candidates, {}, &NodeCandidate::inventory);
  std::vector<NodeCandidate> distinct;
  for (const NodeCandidate& candidate : candidates) {
    if (distinct.empty() || candidate.inventory > distinct.back().inventory + tolerance) {
      distinct.push_back(candidate);
    } else if (rank(candidate) < rank(distinct.back())) {
      distinct.back() = candidate;
    }
  }
  candidates = std::move(distinct);
}

/// The desired distance between nodes near an inventory. The value curves most near the ends of the
/// range, so the density is the mean of a uniform one and that of Chebyshev nodes.
double spacing_at(double inventory, Interval range, int wanted) {
  const double width = range.high - range.low;
  const double arch = std::sqrt(std::max((inventory - range.low) * (range.high - inventory), 0.0));
  return arch > 0 ? 2 / (wanted * (1 / width + 1 / (std::numbers::pi * arch))) : 0;
}

// Keeps about `wanted` candidates, in order of rank, skipping those too close to one already kept.
// A jump in the value needs a node on each side, so up to `pairs` candidates may lie only `gap`
// from another. Without that limit, a tiny inventory loss would double the nodes at every stage.
std::vector<NodeCandidate> thinned(std::vector<NodeCandidate> candidates, Rank rank, int wanted,
                                   double gap, int pairs) {
  const Interval range{candidates.front().inventory, candidates.back().inventory};
  std::ranges::stable_sort(candidates, {}, rank);
  std::set<double> taken = {range.low, range.high};
  std::vector<NodeCandidate> kept;
  const auto try_keep = [&](const NodeCandidate& candidate, double magnification) {
    const auto above = taken.lower_bound(candidate.inventory);
    const double nearest_distance =
        candidate.total_trades() == 0
            ? 0
            : std::min(*above - candidate.inventory, candidate.inventory - *std::prev(above));
    const bool is_needed =
        candidate.total_trades() == 0 || (nearest_distance < 10 * gap && pairs-- > 0);
    if (!is_needed &&
        nearest_distance * magnification < spacing_at(candidate.inventory, range, wanted)) {
      return false;
    }
    taken.insert(candidate.inventory);
    kept.push_back(candidate);
    return true;
  };
  std::vector<NodeCandidate> steep;
  for (const NodeCandidate& candidate : candidates) {
    if (!try_keep(candidate, 1) && candidate.magnification > 1) {
      steep.push_back(candidate);
    }
  }
  // A steep ratchet maps much of the next stage's range into a short one, which needs extra nodes.
  std::ranges::stable_sort(steep, {}, &NodeCandidate::total_trades);
  for (int k = 0, more = 0; k < count_of(steep) && more < wanted; ++k) {
    more += try_keep(steep[k], steep[k].magnification) ? 1 : 0;
  }
  std::ranges::sort(kept, {}, &NodeCandidate::inventory);
  return kept;
}

double magnification_of(const RatePiece& piece, TradeKind kind) {
  const Interval& ends = kind == TradeKind::least ? piece.lowest : piece.highest;
  const double moved = kind == TradeKind::no_trade ? 0 : std::abs(ends.high - ends.low);
  const double width = piece.from.high - piece.from.low;
  return width > 0 && moved > kSteepSlope * width ? moved / width : 1;
}

bool is_constant(std::span<const Knot> knots) {
  return std::ranges::all_of(knots, [&](const Knot& knot) { return knot.value == knots[0].value; });
}

bool has_steps(const InventoryTerms& terms) {
  const auto is_step = [](const Knot& below, const Knot& above) {
    return std::abs(above.value - below.value) > kSteepSlope * (above.inventory - below.inventory);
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
    std::vector<NodeCandidate> candidates;
    for (const Interval& part : viable) {
      candidates.insert(candidates.end(), {{part.low}, {part.high}});
    }
    if (resolution_.step == 0) {
      add_interior_candidates(stage, later, candidates);
    }
    sort_and_deduplicate(candidates, rank_, resolution_.tolerance);
    const double spacing = (viable.back().high - viable.front().low) / wanted_;
    if (count_of(candidates) > wanted_ && resolution_.step == 0) {
      candidates = thinned(std::move(candidates), rank_, wanted_, resolution_.gap,
                           has_steps_ ? 2 * wanted_ : 0);
      is_thinned_ = true;
    }
    for (const double inventory : required) {
      candidates.push_back(filler_node(inventory));
    }
    sort_and_deduplicate(candidates, rank_, resolution_.tolerance);

    Nodes nodes{.is_thinned = is_thinned_};
    later_.clear();
    for (int k = 0; k < count_of(candidates); ++k) {
      const double inventory = candidates[k].inventory;
      const double next = k + 1 < count_of(candidates) ? candidates[k + 1].inventory : inventory;
      const bool joined =
          next > inventory &&
          next <= interval_containing(viable, inventory, resolution_.tolerance)->high +
                      resolution_.tolerance;
      const int cells =
          joined && has_ratchets_ ? static_cast<int>((next - inventory) / (2 * spacing)) + 1 : 1;
      for (int cell = 0; cell < cells; ++cell) {
        nodes.inventories.push_back(inventory + (next - inventory) * cell / cells);
        nodes.joined.push_back(joined);
        later_.push_back(cell == 0 ? candidates[k] : filler_node(nodes.inventories.back()));
      }
    }
    return nodes;
  }

  void add_interior_candidates(int stage, std::span<const double> later,
                               std::vector<NodeCandidate>& candidates) {
    const Intervals& viable = viable_[stage];
    const double tolerance = resolution_.tolerance;
    const auto add = [&](const NodeCandidate& candidate) {
      const auto part = interval_containing(viable, candidate.inventory, 0);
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
    // Under ratchets (rates that depend on the inventory) the value also has kinks between the
    // candidates, so step_back() subdivides wide cells.
    has_ratchets_ = has_ratchets_ || !is_constant(next.least) || !is_constant(next.most);
    has_steps_ = has_steps_ || has_steps(next);
    const double kept = terms_[stage].kept;
    for (const RatePiece& piece :
         rate_pieces(next, {kept * viable.front().low, kept * viable.back().high}, resolution_)) {
      add({piece.from.low / kept});
      for_each_origin(piece, later, [&](double inventory, int target, TradeKind kind) {
        NodeCandidate origin = later_[target];
        origin.inventory = inventory / kept;
        ++origin.trades[static_cast<int>(kind)];
        origin.magnification *= magnification_of(piece, kind);
        add(origin);
      });
    }
  }

  std::span<const InventoryTerms> terms_;
  std::span<const Intervals> viable_;
  const Resolution& resolution_;
  Rank rank_;
  int wanted_;
  std::vector<NodeCandidate> later_;  // The nodes of the next stage, which were chosen just before.
  bool has_ratchets_ = false;
  bool has_steps_ = false;
  bool is_thinned_ = false;
};

}  // namespace

Intervals Nodes::viable_intervals() const {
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
  const int fewest =
      std::clamp(kCheapTotalNodes / count_of(terms), kFewestDefaultNodes, kMaxDefaultNodes);
  if (changes.empty()) {
    return fewest;
  }
  const auto middle = changes.begin() + count_of(changes) / 2;
  std::ranges::nth_element(changes, middle);
  const double usual = std::clamp<double>(kFewestDefaultNodes + kNodesPerTrade * widest / *middle,
                                          fewest, kMaxDefaultNodes);
  return static_cast<int>(usual * (std::ranges::any_of(terms, has_steps) ? kFactorForSteps : 1));
}

std::vector<Nodes> choose_nodes(std::span<const InventoryTerms> terms,
                                std::span<const Intervals> viable, const Resolution& resolution,
                                int wanted, const StopCheck& check_stop) {
  return NodeChooser(terms, viable, resolution, rank_for_expectations, wanted)
      .choose([](int /*stage*/) { return std::span<const double>(); }, check_stop);
}

std::vector<Nodes> refine_nodes(std::span<const InventoryTerms> terms,
                                std::span<const Nodes> coarse, const Resolution& resolution,
                                int wanted) {
  std::vector<Intervals> viable(coarse.size());
  std::ranges::transform(coarse, viable.begin(), &Nodes::viable_intervals);
  return NodeChooser(terms, viable, resolution, rank_for_paths, wanted).choose([&](int stage) {
    return std::span<const double>(coarse[stage].inventories);
  });
}

}  // namespace pathwise
