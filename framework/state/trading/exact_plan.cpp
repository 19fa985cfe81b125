#include "state/trading/exact_plan.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "pathwise/toolkit/matrix.hpp"
#include "state/trading/blocks.hpp"
#include "state/trading/polyline.hpp"

namespace pathwise {
namespace {

constexpr double kNoise = 1e-13;  // As a share of the sums at stake.

// A polyline with more is straightened beyond rounding, and the bound allows for that.
int most_vertices(const Graph& graph) {
  return std::max(std::clamp(4'000'000 / graph.stages(), 500, 20'000), 2 * graph.most_estimates());
}

/// Values at the two ends of an interval.
struct Line {
  double first = 0;
  double last = 0;
};

/// Continues `out`, which ends where the lines begin, with their maximum up to `end`.
void append_highest(std::span<const Line> lines, double end, double tolerance, Polyline& out) {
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

/// One stage: from the value of the inventory after the trade to that before it.
class ExactStage {
 public:
  ExactStage(const TradeStage& trades, Rows<const double> payoffs, int path, const Polyline& ahead)
      : trades_(trades),
        tolerance_(trades.resolution().tolerance),
        units_{trades.traded(kDown).on(payoffs, path), trades.traded(kUp).on(payoffs, path)},
        after_(with_rewards(ahead, trades.held().on(payoffs, path))),
        blocks_(count_of(after_), count_of(after_)) {
    std::ranges::transform(after_, std::back_inserter(inventories_), &Vertex::inventory);
    double unit = std::min(std::abs(units_[kDown]), std::abs(units_[kUp]));
    for (const Direction direction : kDirections) {
      unit = std::max(unit, std::abs(units_[direction] - trades.traded(direction).cash));
    }
    const double volume = std::max(std::abs(inventories_.front()), std::abs(inventories_.back()));
    magnitude_ = std::abs(std::ranges::max(after_, {}, &Vertex::value).value) + 2 * volume * unit;
  }

  /// Of the numbers that a good plan adds and subtracts. A prohibitive cost or penalty is not among
  /// them, or its rounding would hide all else.
  [[nodiscard]] double magnitude() const { return magnitude_; }

  Polyline before() {
    tilt();
    Polyline line;
    for (const Interval& run : trades_.origins().runs()) {
      line.push_back({run.low, kNoValue});
      for (const double point : bends_within(run)) {
        const int start = count_of(line) - 1;
        append_highest(lines_over({line.back().inventory, point}), point, tolerance_, line);
        settle(line[start]);
      }
      settle(line.back());
    }
    return line;
  }

  /// The best inventory after a trade, and the value of that trade. The smallest wins a tie.
  [[nodiscard]] Knot choose(double from, double noise) const {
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
  // The cash is linear between the stage's targets.
  [[nodiscard]] Polyline with_rewards(Polyline line, double held) const {
    for (const Knot& knot : trades_.terms().cash) {
      const auto next =
          std::ranges::lower_bound(line, knot.inventory - tolerance_, {}, &Vertex::inventory);
      if (next != line.end() && next->below != kNoValue &&
          next->inventory > knot.inventory + tolerance_) {
        const double value = height_at(line, knot.inventory, 0);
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

  void tilt() {
    for (const Direction direction : kDirections) {
      std::vector<double>& rows = tilted_[direction];
      rows.resize(blocks_.rows());
      std::ranges::transform(after_, rows.begin(), [&](const Vertex& vertex) {
        return vertex.value + units_[direction] * vertex.inventory;
      });
      blocks_.for_each_block([&](int row, int first) {
        rows[row] = std::ranges::max(std::span(rows).subspan(first, Blocks::kSize));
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
    blocks_.cover(first, end,
                  [&](int row) { highest = std::max(highest, tilted_[direction][row]); });
    return highest;
  }

  [[nodiscard]] double trade_value(Direction direction, double from, double to) const {
    return height_at(after_, to, tolerance_) + units_[direction] * (to - from);
  }

  /// Gives a vertex the value of the best trade from it, which may be above both sides.
  void settle(Vertex& vertex) const {
    const double from = vertex.inventory;
    const std::array<TradeWindow, 2> windows = trades_.windows_from(from);
    vertex.value = std::max(vertex.below, vertex.above);
    for (const Direction direction : kDirections) {
      if (windows[direction].is_open()) {
        const Interval range = range_of(windows[direction]);
        const auto [first, end] = vertices_within(range);
        vertex.value = std::max({vertex.value, trade_value(direction, from, range.low),
                                 trade_value(direction, from, range.high),
                                 highest_tilted(direction, first, end) - units_[direction] * from});
      }
    }
  }

  /// After the range's first inventory, and up to its last.
  [[nodiscard]] std::vector<double> bends_within(Interval range) const {
    if (range.low == range.high) {
      return {};
    }
    std::vector<double> bends;
    for (const double point :
         possible_bends(trades_.terms(), range, inventories_, trades_.resolution())) {
      if (point > (bends.empty() ? range.low : bends.back()) + tolerance_ &&
          point < range.high - tolerance_) {
        bends.push_back(point);
      }
    }
    bends.push_back(range.high);
    return bends;
  }

  /// Between two bends, each end of a window stays in its cell, and the vertices stay inside.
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
      const double unit = units_[direction];
      const auto [first, end] = vertices_within(ranges[2]);
      if (first < end) {
        const double highest = highest_tilted(direction, first, end);
        lines_.push_back({highest - unit * from[0], highest - unit * from[1]});
      }
      for (const auto& [cell, side] :
           {std::pair(first - 1, &Interval::low), std::pair(end - 1, &Interval::high)}) {
        if (cell >= 0 && after_[cell].above != kNoValue &&
            ranges[2].*side > inventories_[cell] + tolerance_ &&
            ranges[2].*side < inventories_[cell + 1] - tolerance_) {
          const auto at = [&, cell = cell, side = side](int k) {
            const double to =
                std::clamp(ranges[k].*side, inventories_[cell], inventories_[cell + 1]);
            return along(after_, cell, to) + unit * (to - from[k]);
          };
          lines_.push_back({at(0), at(1)});
        }
      }
    }
    if (lines_.empty()) {  // The part is viable by rounding alone.
      lines_.push_back({choose(part.low, 0).value, choose(part.high, 0).value});
    }
    return lines_;
  }

  const TradeStage& trades_;
  double tolerance_;
  std::array<double, 2> units_;  // By direction.
  Polyline after_;
  std::vector<double> inventories_;  // Of its vertices.
  Blocks blocks_;
  std::array<std::vector<double>, 2> tilted_;
  std::vector<Line> lines_;
  double magnitude_ = 0;
};

Polyline zero_on(const Nodes& nodes) {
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
  std::vector<Polyline> ahead(stages);  // By stage, of the inventory after its trade.
  ahead.back() = zero_on(all_trades[stages - 1].targets());
  double error = 0;
  double magnitude = 0;
  for (int stage = stages - 1; stage > 0; --stage) {
    check_stop();
    ExactStage step(all_trades[stage], payoffs, path, ahead[stage]);
    Polyline& line = ahead[stage - 1] = step.before();
    magnitude = std::max(magnitude, step.magnitude());
    error += straighten(line, kNoise, magnitude);
    for (double share = kNoise; count_of(line) > most && share < 1;) {
      error += straighten(line, share *= 4, magnitude);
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
    const auto [target, value] = step.choose(inventory, kNoise / 10 * magnitude);
    plan.bound = stage == 0 ? value + error : plan.bound;
    plan.value += value - height_at(ahead[stage], target, tolerance);
    plan.inventories.push_back(target);
    std::ranges::transform(trades.targets().inventories,
                           std::back_inserter(plan.estimates.emplace_back()),
                           [&](double node) { return height_at(ahead[stage], node, tolerance); });
    inventory = trades.terms().kept * target;
  }
  // Room for rounding, unless that is all there is.
  const double noise = 10 * kNoise * magnitude;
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
