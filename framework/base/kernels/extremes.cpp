// The highest of many prices on each path, and the 2-, 4- and 8-norms as smooth maxima.
#include <algorithm>
#include <cmath>

#include "base/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/extremes.cpp"
#include <hwy/foreach_target.h>

#include "base/kernels/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

void highest_rows(Rows<const double> in, const double* scales, const double* shifts,
                  Rows<double> out) {
  const int kept = std::min(out.rows(), kMaxRanks);
  for (int path = 0; path < in.columns(); path += kLanes) {
    Doubles ranked[kMaxRanks];
    for (Doubles& rank : ranked) {
      rank = splat(-HUGE_VAL);
    }
    for (int row = 0; row < in.rows(); ++row) {
      Doubles next = hn::MulAdd(load(&in[row][path]), splat(scales[row]), splat(shifts[row]));
      for (Doubles& rank : ranked) {
        const Doubles lower = hn::Min(rank, next);
        rank = hn::Max(rank, next);
        next = lower;
      }
    }
    for (int rank = 0; rank < kept; ++rank) {
      store(ranked[rank], &out[rank][path]);
    }
  }
}

void norm_rows(Rows<const double> in, const double* scales, Rows<double> out) {
  const Doubles largest = splat(1e30);  // Its eighth power is finite.
  for (int path = 0; path < in.columns(); path += kLanes) {
    Doubles sums[] = {splat(0.0), splat(0.0), splat(0.0)};
    for (int row = 0; row < in.rows(); ++row) {
      Doubles power = hn::Min(hn::Abs(load(&in[row][path]) * splat(scales[row])), largest);
      for (Doubles& sum : sums) {
        power = power * power;
        sum = sum + power;
      }
    }
    store(hn::Sqrt(sums[0]), &out[0][path]);
    store(hn::Sqrt(hn::Sqrt(sums[1])), &out[1][path]);
    store(hn::Sqrt(hn::Sqrt(hn::Sqrt(sums[2]))), &out[2][path]);
  }
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathwise::kernels {

HWY_EXPORT(highest_rows);
HWY_EXPORT(norm_rows);

void highest(Rows<const double> in, std::span<const double> scales, std::span<const double> shifts,
             Rows<double> out) {
  HWY_DYNAMIC_DISPATCH(highest_rows)(in, scales.data(), shifts.data(), out);
}

void norms(Rows<const double> in, std::span<const double> scales, Rows<double> out) {
  HWY_DYNAMIC_DISPATCH(norm_rows)(in, scales.data(), out);
}

}  // namespace pathwise::kernels
#endif
