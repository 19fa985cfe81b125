// One stage's best trades with each maximum smoothed, and their derivatives.
#pragma once

#include <vector>

#include "pathwise/toolkit/graph.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "state/inventory/trades.hpp"

namespace pathwise {

/// Works on one batch. It lays the stage out as a small graph, whose rows are the tilted targets,
/// blocks of them, places between two, and last the origins.
class SoftTrades {
 public:
  /// About the most rows that it holds.
  static constexpr double kRowsPerNode = 100;

  /// A row per origin, valid until the next call. `ahead` has a row per target.
  Rows<const double> values(const TradeStage& trades, Rows<const double> payoffs,
                            Rows<const double> ahead, double tau);

  /// After values(): given the chance of each origin, writes that of each target.
  void pass_on(Rows<const double> visits, Rows<double> flows);

 private:
  /// A smoothed maximum over arcs that land on earlier rows.
  struct Maximum {
    int row = 0;
    int first_arc = 0;
    int arc_count = 0;
  };
  struct Blend {
    int row = 0;
    GridPoint of;
  };

  void lay_out(const TradeStage& trades);
  void add_arc(int row, int landing, const UnitValue& unit = {}, double volume = 0);

  std::array<int, 2> tilted_{};  // By direction: the row of the first target.
  int first_origin_ = 0;
  std::vector<Blend> blends_;
  std::vector<Maximum> maxima_;
  std::vector<Arc> arcs_;
  Matrix rows_;
  Matrix shares_;  // By arc.
};

}  // namespace pathwise
