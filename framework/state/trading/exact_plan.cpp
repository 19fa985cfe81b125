#include "state/trading/exact_plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"
#include "state/trading/polyline.hpp"
#include "state/trading/range_max_tree.hpp"

namespace pathwise {
namespace {

constexpr double kRelativeRounding =
    1e-13;  // The rounding error, relative to ExactStage::magnitude().

// A value function with more vertices is approximated, and Plan::bound includes that error.
int most_vertices(const Graph& graph) {
  return std::max(std::clamp(4'000'000 / graph.stages(), 500, 20'000), 2 * graph.most_estimates());
}

/// A linear function, given by its values at the two ends of an interval.
struct Line {
  double first = 0;
  double last = 0;
};

/// Appends the upper envelope of `lines` to `out`. Their interval runs from the last vertex of
/// `out` to `end`.
void append_upper_envelope(std::span<const Line> lines, double end, double tolerance,
                           Polyline& out) {
  const double begin = out.back().inventory;
  Line top =
      std::ranges::max(lines, {}, [](Line line) { return std::pair(line.first, line.last); });
  out.back().above = top.first;
  for (bool overtaken = true; overtaken;) {
    Line next = top;
    double share = 2;
    for (const Line& line : lines) {
      const double behind = std::max(top.first - line.first, 0.0);
      if (line.last > top.last && behind / (behind + (line.last - top.last)) < share) {
        share = behind / (behind + (line.last - top.last));
        next = line;
      }
    }
    overtaken = share <= 1;
    const double crossing = begin + share * (end - begin);
    if (overtaken && crossing > out.back().inventory + tolerance && crossing < end - tolerance) {
      const double value = std::lerp(top.first, top.last, share);
      out.push_back({crossing, value, value, value});
    }
    top = next;
  }
  out.push_back({end, top.last, top.last});
}

/// One backward step: from the value as a function of the inventory after a stage's trade, it
/// computes the value as a function of the inventory before.
class ExactStage {
 public:
  ExactStage(const TradeStage& trades, Rows<const double> payoffs, int path, const Polyline& ahead)
      : trades_(trades),
        tolerance_(trades.resolution().tolerance),
        unit_rewards_{trades.traded(kDown).on(payoffs, path), trades.traded(kUp).on(payoffs, path)},
        value_after_trade_(with_rewards(ahead, trades.held().on(payoffs, path))),
        tree_(count_of(value_after_trade_), count_of(value_after_trade_)) {
    std::ranges::transform(value_after_trade_, std::back_inserter(inventories_),
                           &Vertex::inventory);
    double unit = std::min(std::abs(unit_rewards_[kDown]), std::abs(unit_rewards_[kUp]));
    for (const Direction direction : kDirections) {
      unit = std::max(unit, std::abs(unit_rewards_[direction] - trades.traded(direction).cash));
    }
    const double volume = std::max(std::abs(inventories_.front()), std::abs(inventories_.back()));
    magnitude_ = std::abs(std::ranges::max(value_after_trade_, {}, &Vertex::value).value) +
                 2 * volume * unit;
  }

  /// The size of the numbers that a good plan adds and subtracts, which sets the rounding
  /// tolerance. A prohibitive cost or penalty is left out, or the tolerance would hide everything
  /// else.
  [[nodiscard]] double magnitude() const { return magnitude_; }

  Polyline value_before_trade() {
    build_tilted_trees();
    Polyline line;
    for (const Interval& run : trades_.origins().viable_intervals()) {
      line.push_back({run.low, kNoValue});
      for (const double point : kinks_within(run)) {
        const int start = count_of(line) - 1;
        append_upper_envelope(lines_over({line.back().inventory, point}), point, tolerance_, line);
        set_vertex_value(line[start]);
      }
      set_vertex_value(line.back());
    }
    return line;
  }

  /// Returns the best inventory to trade to, and that trade's value. The smallest trade wins a tie.
  [[nodiscard]] Knot best_trade(double from, double noise) const {
    Knot best{from, kNoValue};
    const std::array<TradeWindow, 2> windows = trades_.windows_from(from);
    for (const Direction direction : kDirections) {
      if (windows[direction].is_open()) {
        const auto offer = [&](double to) {
          const double value = trade_value(direction, from, to);
          if (value > best.value + noise ||
              (value >= best.value - noise &&
               std::abs(to - from) < std::abs(best.inventory - from))) {
            best = {to, value};
          }
        };
        const Interval range = range_of(windows[direction]);
        const auto [first, end] = vertices_within(range);
        std::ranges::for_each(std::span(inventories_).subspan(first, end - first), offer);
        offer(range.low);
        offer(range.high);
      }
    }
    return best;
  }

 private:
  // Adds the rewards that depend on the inventory after the trade: `held` per unit, and the cash.
  [[nodiscard]] Polyline with_rewards(Polyline line, double held) const {
    for (const Knot& knot : trades_.terms().cash) {
      const auto next =
          std::ranges::lower_bound(line, knot.inventory - tolerance_, {}, &Vertex::inventory);
      if (next != line.end() && next->below != kNoValue &&
          next->inventory > knot.inventory + tolerance_) {
        const double value = polyline_value(line, knot.inventory, 0);
        line.insert(next, {knot.inventory, value, value, value});
      }
    }
    for (Vertex& vertex : line) {
      const double reward = held * vertex.inventory + trades_.cash_at(vertex.inventory);
      vertex = {vertex.inventory, vertex.value + reward, vertex.below + reward,
                vertex.above + reward};
    }
    return line;
  }

  // A vertex's tilted value includes the reward of trading to it from zero; see trade_kernels.cpp.
  void build_tilted_trees() {
    for (const Direction direction : kDirections) {
      std::vector<double>& rows = tilted_[direction];
      rows.resize(tree_.rows());
      std::ranges::transform(value_after_trade_, rows.begin(), [&](const Vertex& vertex) {
        return vertex.value + unit_rewards_[direction] * vertex.inventory;
      });
      tree_.for_each_block([&](int row, int first) {
        rows[row] = std::ranges::max(std::span(rows).subspan(first, RangeMaxTree::kSize));
      });
    }
  }

  [[nodiscard]] Interval range_of(const TradeWindow& window) const {
    return {trades_.inventory_at(window.low), trades_.inventory_at(window.high)};
  }

  [[nodiscard]] std::pair<int, int> vertices_within(Interval range) const {
    return {std::ranges::lower_bound(inventories_, range.low - tolerance_) - inventories_.begin(),
            std::ranges::upper_bound(inventories_, range.high + tolerance_) - inventories_.begin()};
  }

  [[nodiscard]] double highest_tilted(Direction direction, int first, int end) const {
    double highest = kNoValue;
    tree_.cover(first, end, [&](int row) { highest = std::max(highest, tilted_[direction][row]); });
    return highest;
  }

  [[nodiscard]] double trade_value(Direction direction, double from, double to) const {
    return polyline_value(value_after_trade_, to, tolerance_) +
           unit_rewards_[direction] * (to - from);
  }

  /// Sets a vertex's value to that of the best trade from it, which may exceed the limits from both
  /// sides.
  void set_vertex_value(Vertex& vertex) const {
    const double from = vertex.inventory;
    const std::array<TradeWindow, 2> windows = trades_.windows_from(from);
    vertex.value = std::max(vertex.below, vertex.above);
    for (const Direction direction : kDirections) {
      if (windows[direction].is_open()) {
        const Interval range = range_of(windows[direction]);
        const auto [first, end] = vertices_within(range);
        vertex.value =
            std::max({vertex.value, trade_value(direction, from, range.low),
                      trade_value(direction, from, range.high),
                      highest_tilted(direction, first, end) - unit_rewards_[direction] * from});
      }
    }
  }

  /// The possible kinks above the low end of the range, followed by its high end.
  [[nodiscard]] std::vector<double> kinks_within(Interval range) const {
    if (range.low == range.high) {
      return {};
    }
    std::vector<double> kinks;
    for (const double point :
         possible_kinks(trades_.terms(), range, inventories_, trades_.resolution())) {
      if (point > (kinks.empty() ? range.low : kinks.back()) + tolerance_ &&
          point < range.high - tolerance_) {
        kinks.push_back(point);
      }
    }
    kinks.push_back(range.high);
    return kinks;
  }

  /// The linear functions whose maximum is the value over `part`, which has no kink inside. There,
  /// each end of a window stays within one cell, and the same vertices stay inside the window.
  std::span<const Line> lines_over(Interval part) {
    const std::array from = {part.low, part.high, (part.low + part.high) / 2};
    lines_.clear();
    std::array<Interval, 3> reach;
    std::ranges::transform(from, reach.begin(), [&](double inventory) {
      return reach_from(trades_.terms(), inventory, tolerance_);
    });
    for (const Direction direction : kDirections) {
      std::array<Interval, 3> ranges = reach;
      for (int k = 0; k < 3; ++k) {
        ranges[k] = direction == kUp ? Interval{std::max(reach[k].low, from[k]), reach[k].high}
                                     : Interval{reach[k].low, std::min(reach[k].high, from[k])};
      }
      if (trades_.resolution().is_empty(ranges[2])) {
        continue;
      }
      const double unit = unit_rewards_[direction];
      const auto [first, end] = vertices_within(ranges[2]);
      if (first < end) {
        const double highest = highest_tilted(direction, first, end);
        lines_.push_back({highest - unit * from[0], highest - unit * from[1]});
      }
      for (const auto& [cell, side] :
           {std::pair(first - 1, &Interval::low), std::pair(end - 1, &Interval::high)}) {
        if (cell >= 0 && value_after_trade_[cell].above != kNoValue &&
            ranges[2].*side > inventories_[cell] + tolerance_ &&
            ranges[2].*side < inventories_[cell + 1] - tolerance_) {
          const auto at = [&, cell = cell, side = side](int k) {
            const double to =
                std::clamp(ranges[k].*side, inventories_[cell], inventories_[cell + 1]);
            return segment_value(value_after_trade_, cell, to) + unit * (to - from[k]);
          };
          lines_.push_back({at(0), at(1)});
        }
      }
    }
    if (lines_.empty()) {  // The part is viable only within rounding.
      lines_.push_back({best_trade(part.low, 0).value, best_trade(part.high, 0).value});
    }
    return lines_;
  }

  const TradeStage& trades_;
  double tolerance_;
  std::array<double, 2> unit_rewards_;  // The reward per unit of rise, by direction.
  Polyline value_after_trade_;
  std::vector<double> inventories_;  // The inventory of each vertex of `value_after_trade_`.
  RangeMaxTree tree_;
  std::array<std::vector<double>, 2> tilted_;
  std::vector<Line> lines_;
  double magnitude_ = 0;
};

Polyline zero_polyline(const Nodes& nodes) {
  Polyline line;
  for (int node = 0; node < count_of(nodes.joined); ++node) {
    line.push_back({nodes.inventories[node], 0, node > 0 && nodes.joined[node - 1] ? 0 : kNoValue,
                    nodes.joined[node] ? 0 : kNoValue});
  }
  return line;
}

}  // namespace

Plan exact_plan(const Graph& graph, std::span<const TradeStage> all_trades,
                Rows<const double> payoffs, int path, const StopCheck& check_stop) {
  const int stages = graph.stages();
  const int most = most_vertices(graph);
  // Each stage's continuation value, by the inventory after its trade.
  std::vector<Polyline> ahead(stages);
  ahead.back() = zero_polyline(all_trades[stages - 1].targets());
  double error = 0;
  double magnitude = 0;
  for (int stage = stages - 1; stage > 0; --stage) {
    check_stop();
    ExactStage step(all_trades[stage], payoffs, path, ahead[stage]);
    Polyline& line = ahead[stage - 1] = step.value_before_trade();
    magnitude = std::max(magnitude, step.magnitude());
    error += simplify(line, kRelativeRounding, magnitude);
    for (double share = kRelativeRounding; count_of(line) > most && share < 1;) {
      error += simplify(line, share *= 4, magnitude);
    }
    for (Vertex& vertex : line) {
      vertex.inventory /= all_trades[stage - 1].terms().kept;
    }
  }

  Plan plan;
  double inventory = all_trades[0].origins().inventories[0];
  for (int stage = 0; stage < stages; ++stage) {
    const TradeStage& trades = all_trades[stage];
    const double tolerance = trades.resolution().tolerance;
    check_stop();
    const ExactStage step(trades, payoffs, path, ahead[stage]);
    magnitude = std::max(magnitude, step.magnitude());
    const auto [target, value] = step.best_trade(inventory, kRelativeRounding / 10 * magnitude);
    plan.bound = stage == 0 ? value + error : plan.bound;
    plan.value += value - polyline_value(ahead[stage], target, tolerance);
    plan.inventories.push_back(target);
    std::ranges::transform(
        trades.targets().inventories, std::back_inserter(plan.estimates.emplace_back()),
        [&](double node) { return polyline_value(ahead[stage], node, tolerance); });
    inventory = trades.terms().kept * target;
  }
  // Widens the bound by the rounding error, unless the bound is zero within rounding.
  const double noise = 10 * kRelativeRounding * magnitude;
  plan.bound += std::abs(plan.bound) > noise ? noise : 0;
  return plan;
}

double exact_plan_bytes(const Graph& graph, bool is_on_grid) {
  const double vertices = is_on_grid
                              ? count_of(graph.nodes())
                              : graph.stages() * std::min(most_vertices(graph), 4 * graph.stages());
  return (vertices + 10.0 * most_vertices(graph)) * sizeof(Vertex);
}

}  // namespace pathwise
