#include "state/trading/smoothed_trades.hpp"

#include <algorithm>
#include <array>

#include "state/space/arc_kernels.hpp"
#include "state/trading/range_max_tree.hpp"

namespace pathwise {

void SmoothedTrades::add_arc(int row, int landing, const UnitValue& unit, double volume) {
  if (maxima_.empty() || maxima_.back().row != row) {
    maxima_.push_back({row, count_of(arcs_)});
  }
  ++maxima_.back().arc_count;
  arcs_.push_back({volume * unit.cash, volume * unit.amount, unit.payoff, landing});
}

void SmoothedTrades::lay_out(const TradeStage& trades) {
  interpolated_.clear();
  maxima_.clear();
  arcs_.clear();
  const int origins = trades.origin_count();
  const std::array tree = {RangeMaxTree(trades.target_count(), trades.widest(kDown)),
                           RangeMaxTree(trades.target_count(), trades.widest(kUp))};
  tilted_ = {0, tree[kDown].rows()};
  first_origin_ = tilted_[kUp] + tree[kUp].rows();
  for (const Direction direction : kDirections) {
    tree[direction].for_each_block([&, base = tilted_[direction]](int row, int first) {
      for (int k = 0; k < RangeMaxTree::kSize; ++k) {
        add_arc(base + row, base + first + k);
      }
    });
  }
  for (int origin = 0; origin < origins; ++origin) {
    for (const Direction direction : kDirections) {
      const TradeWindow& window = trades.windows(direction)[origin];
      if (!window.is_open()) {
        continue;
      }
      const auto trade_to = [&](int row) {
        add_arc(first_origin_ + origin, row, trades.traded(direction), -window.from);
      };
      tree[direction].cover(window.first_node(), window.end_node(),
                            [&](int row) { trade_to(tilted_[direction] + row); });
      for (const GridPoint end : {window.low, window.high}) {
        if (end.share > 0) {
          interpolated_.push_back({first_origin_ + origins + count_of(interpolated_),
                                   {tilted_[direction] + end.node, end.share}});
          trade_to(interpolated_.back().row);
        }
      }
    }
  }
  rows_.reshape(first_origin_ + origins + count_of(interpolated_), kBatch);
  shares_.reshape(count_of(arcs_), kBatch);
}

Rows<const double> SmoothedTrades::values(const TradeStage& trades, Rows<const double> payoffs,
                                          Rows<const double> ahead, double tau) {
  lay_out(trades);
  for (const Direction direction : kDirections) {
    std::array<double, kBatch> rise{};
    for (int path = 0; path < kBatch; ++path) {
      rise[path] = trades.traded(direction).on(payoffs, path) + trades.held().on(payoffs, path);
    }
    for (int node = 0; node < trades.target_count(); ++node) {
      std::ranges::transform(
          ahead[node], rise, rows_[tilted_[direction] + node].begin(),
          [cash = trades.cash()[node], inventory = trades.targets().inventories[node]](
              double value, double unit) { return value + cash + inventory * unit; });
    }
  }
  for (const auto& [row, of] : interpolated_) {
    std::ranges::transform(
        rows_[of.node], rows_[of.node + 1], rows_[row].begin(),
        [share = of.share](double left, double right) { return left + share * (right - left); });
  }
  for (const auto& [row, first, count] : maxima_) {
    kernels::soft_best_arc(std::span(arcs_).subspan(first, count), payoffs, rows_, tau, rows_[row],
                           shares_.view().slice(first, count));
  }
  return rows_.view().slice(first_origin_, trades.origin_count());
}

// Reverse-mode differentiation of values(). The rows are reused to hold probabilities.
void SmoothedTrades::propagate_flows(Rows<const double> visits, Rows<double> flows) {
  std::ranges::fill(rows_.all(), 0.0);
  std::ranges::copy(visits.all(), rows_[first_origin_].data());
  std::array<double, kBatch> unused{};
  for (int index = count_of(maxima_) - 1; index >= 0; --index) {
    const auto [row, first, count] = maxima_[index];
    for (int arc = first; arc < first + count; ++arc) {
      kernels::add_flow(rows_[row], shares_[arc], rows_[arcs_[arc].landing], unused);
    }
  }
  for (const auto& [row, of] : interpolated_) {
    add_scaled(rows_[of.node], 1 - of.share, rows_[row]);
    add_scaled(rows_[of.node + 1], of.share, rows_[row]);
  }
  std::ranges::copy(rows_.view().slice(tilted_[kDown], flows.rows()).all(), flows.data());
  add_scaled(flows.all(), 1, rows_.view().slice(tilted_[kUp], flows.rows()).all());
}

}  // namespace pathwise
