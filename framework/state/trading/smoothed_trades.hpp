// One stage's best trades with each maximum smoothed by log-sum-exp, and their derivatives.
#pragma once

#include <array>
#include <vector>

#include "pathwise/toolkit/graph.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "state/inventory/trades.hpp"

namespace pathwise {

/// Works on one batch. It lays the stage out as a small graph, whose rows are the tilted targets
/// (see trade_kernels.cpp), their RangeMaxTree, the origins, and interpolated ends of windows.
class SmoothedTrades {
 public:
  /// An estimate of the most rows that it holds for each node.
  static constexpr double kRowsPerNode = 100;

  /// Returns each origin's value, valid until the next call. `ahead` has a row per target.
  Rows<const double> values(const TradeStage& trades, Rows<const double> payoffs,
                            Rows<const double> ahead, double tau);

  /// After values(): given the probability of each origin, writes that of each target.
  void propagate_flows(Rows<const double> visits, Rows<double> flows);

 private:
  /// A row that is the smoothed maximum over arcs to other rows.
  struct Maximum {
    int row = 0;
    int first_arc = 0;
    int arc_count = 0;
  };
  struct InterpolatedRow {
    int row = 0;
    GridPoint of;
  };

  void lay_out(const TradeStage& trades);
  void add_arc(int row, int landing, const UnitValue& unit = {}, double volume = 0);

  std::array<int, 2> tilted_{};  // For each direction, the row of the first tilted target.
  int first_origin_ = 0;
  std::vector<InterpolatedRow> interpolated_;
  std::vector<Maximum> maxima_;
  std::vector<Arc> arcs_;
  Matrix rows_;
  Matrix shares_;  // The softmax probability of each arc.
};

}  // namespace pathwise
