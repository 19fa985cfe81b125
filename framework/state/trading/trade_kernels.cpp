// Finds the best trade from many inventories at once. With a reward u per unit, a trade from x to y
// is worth V(y) + u * y - u * x. The "tilted" value V(y) + u * y does not depend on x, so it is
// computed once per target, and each origin needs only a range maximum over those.
#include <limits>

#include "pathwise/toolkit/matrix.hpp"
#include "state/trading/range_max_tree.hpp"
#include "state/trading/trade_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "state/trading/trade_kernels.cpp"
#include <hwy/foreach_target.h>

#include "base/kernels/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

constexpr int kVectors = 8;
constexpr int kStrip = kVectors * kLanes;

HWY_INLINE Doubles unit_value(const UnitValue& unit, Rows<const double> payoffs, int path) {
  return hn::MulAdd(splat(unit.amount), load(&payoffs[unit.payoff][path]), splat(unit.cash));
}

// Writes the tilted value of each target, for the kStrip paths from `path` on.
HWY_INLINE void tilt(const TradeStage& stage, Direction direction, Rows<const double> payoffs,
                     Rows<const double> ahead, int path, Rows<double> rows) {
  Doubles rise[kVectors];
  for (int j = 0; j < kVectors; ++j) {
    rise[j] = unit_value(stage.traded(direction), payoffs, path + j * kLanes) +
              unit_value(stage.held(), payoffs, path + j * kLanes);
  }
  const double* inventories = stage.targets().inventories.data();
  const std::span<const double> cash = stage.cash();
  for (int node = 0; node < count_of(cash); ++node) {
    const Doubles inventory = splat(inventories[node]);
    const Doubles fixed = splat(cash[node]);
    const double* in = &ahead[node][path];
    double* out = rows[node].data();
    for (int j = 0; j < kVectors; ++j) {
      store(hn::MulAdd(inventory, rise[j], load(in + j * kLanes) + fixed), out + j * kLanes);
    }
  }
}

HWY_INLINE void raise_to_row(const double* row, Doubles* highest) {
  for (int j = 0; j < kVectors; ++j) {
    highest[j] = hn::Max(highest[j], load(row + j * kLanes));
  }
}

HWY_INLINE void raise_to_point(const double* rows, Rows<const double> curvatures, GridPoint place,
                               int path, Doubles* highest) {
  if (place.share == 0) {
    return;
  }
  const double* row = rows + place.node * kStrip;
  const Doubles share = splat(place.share);
  const Doubles rest = splat(1 - place.share);
  for (int j = 0; j < kVectors; ++j) {
    const Doubles left = load(row + j * kLanes);
    Doubles rise = load(row + kStrip + j * kLanes) - left;
    if (curvatures.rows() > 0) {
      rise = hn::MulAdd(rest, load(&curvatures[place.node][path + j * kLanes]), rise);
    }
    highest[j] = hn::Max(highest[j], hn::MulAdd(share, rise, left));
  }
}

struct RaiseToRow {
  const double* rows;
  Doubles* highest;
  void operator()(int row) const { raise_to_row(rows + row * kStrip, highest); }
};

struct JoinBlock {
  double* rows;
  void operator()(int row, int first) const {
    for (int lane = 0; lane < kStrip; lane += kLanes) {
      Doubles highest = load(rows + first * kStrip + lane);
      for (int k = 1; k < RangeMaxTree::kSize; ++k) {
        highest = hn::Max(highest, load(rows + (first + k) * kStrip + lane));
      }
      store(highest, rows + row * kStrip + lane);
    }
  }
};

HWY_FLATTEN void trade_one_way(const TradeStage& stage, Direction direction,
                               Rows<const double> payoffs, Rows<const double> ahead,
                               Rows<const double> curvatures, bool is_first, Rows<double> best) {
  thread_local Matrix scratch;
  const std::span<const TradeWindow> windows = stage.windows(direction).first(best.rows());
  const RangeMaxTree tree(stage.target_count(), stage.widest(direction));
  const Rows<double> rows = scratch.reshape(tree.rows(), kStrip);
  for (int path = 0; path < best.columns(); path += kStrip) {
    tilt(stage, direction, payoffs, ahead, path, rows);
    tree.for_each_block(JoinBlock{rows.data()});
    alignas(64) double units[kStrip];
    for (int lane = 0; lane < kStrip; lane += kLanes) {
      store(unit_value(stage.traded(direction), payoffs, path + lane), units + lane);
    }
    for (int point = 0; point < best.rows(); ++point) {
      const TradeWindow& window = windows[point];
      Doubles highest[kVectors];
      for (Doubles& value : highest) {
        value = splat(-std::numeric_limits<double>::infinity());
      }
      if (window.is_open()) {
        raise_to_point(rows.data(), curvatures, window.low, path, highest);
        raise_to_point(rows.data(), curvatures, window.high, path, highest);
        tree.cover(window.first_node(), window.end_node(), RaiseToRow{rows.data(), highest});
      }
      const Doubles from = splat(window.from);
      double* out = &best[point][path];
      for (int j = 0; j < kVectors; ++j) {
        const Doubles value = hn::NegMulAdd(from, load(units + j * kLanes), highest[j]);
        store(is_first ? value : hn::Max(value, load(out + j * kLanes)), out + j * kLanes);
      }
    }
  }
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathwise::kernels {

HWY_EXPORT(trade_one_way);

void best_trades(const TradeStage& stage, Rows<const double> payoffs, Rows<const double> ahead,
                 Rows<double> best, Rows<const double> curvatures) {
  bool is_first = true;
  for (const Direction direction : kDirections) {
    if (stage.widest(direction) > 0) {
      HWY_DYNAMIC_DISPATCH(trade_one_way)
      (stage, direction, payoffs, ahead, curvatures, is_first, best);
      is_first = false;
    }
  }
}

}  // namespace pathwise::kernels
#endif
