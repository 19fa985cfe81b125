// Matrix products with paths along one side. Most are too small for a BLAS call. On the largest,
// the Gram matrices, these kernels need no packing, and run on processors that a BLAS may not know.
#include <cstddef>

#include "base/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/products.cpp"
#include <hwy/foreach_target.h>

#include "base/kernels/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

// Keeps Height rows by Width vectors of the result in registers.
template <int Height, int Width>
void multiply_strip(Rows<const double> weights, Rows<const double> in, Rows<double> out,
                    Update update) {
  const int depth = in.rows();
  const int paths = in.columns();
  for (int path = 0; path < paths; path += Width * kLanes) {
    Doubles sums[Height][Width];
    for (int i = 0; i < Height; ++i) {
      for (int j = 0; j < Width; ++j) {
        sums[i][j] = update == Update::add ? load(&out[i][path + j * kLanes]) : splat(0.0);
      }
    }
    const double* source = in.data();
    for (int k = 0; k < depth; ++k, source += paths) {
      Doubles held[Width];
      for (int j = 0; j < Width; ++j) {
        held[j] = load(source + path + j * kLanes);
      }
      for (int i = 0; i < Height; ++i) {
        const auto weight = splat(weights[i][k]);
        for (int j = 0; j < Width; ++j) {
          sums[i][j] = hn::MulAdd(weight, held[j], sums[i][j]);
        }
      }
    }
    for (int i = 0; i < Height; ++i) {
      for (int j = 0; j < Width; ++j) {
        store(sums[i][j], &out[i][path + j * kLanes]);
      }
    }
  }
}

void multiply_rows(Rows<const double> weights, Rows<const double> in, Rows<double> out,
                   Update update) {
  int row = 0;
  for (; row + 5 <= out.rows(); row += 5) {
    multiply_strip<5, kLanes == 8 ? 4 : 2>(weights.slice(row, 5), in, out.slice(row, 5), update);
  }
  for (; row + 2 <= out.rows(); row += 2) {
    multiply_strip<2, 4>(weights.slice(row, 2), in, out.slice(row, 2), update);
  }
  if (row < out.rows()) {
    multiply_strip<1, 4>(weights.slice(row, 1), in, out.slice(row, 1), update);
  }
}

// Lane k gets the sum of the lanes of vector k, for half the work of summing each alone.
template <int Count>
HWY_INLINE Doubles sum_lanes_of_each(const Doubles* vectors) {
  if constexpr (Count == 1) {
    return vectors[0];
  } else {
    const auto low = sum_lanes_of_each<Count / 2>(vectors);
    const auto high = sum_lanes_of_each<Count / 2>(vectors + Count / 2);
    return ConcatEven(Tag(), high, low) + ConcatOdd(Tag(), high, low);
  }
}

// Adds the products of Height rows of `a` with Width rows of `b`.
template <int Height, int Width>
HWY_INLINE void correlate_tile(Rows<const double> a, int i0, Rows<const double> b, int j0,
                               Rows<double> sums) {
  Doubles tile[Height][Width];
  for (int i = 0; i < Height; ++i) {
    for (int j = 0; j < Width; ++j) {
      tile[i][j] = splat(0.0);
    }
  }
  const std::ptrdiff_t paths = a.columns();
  const double* left = a[i0].data();
  const double* right = b[j0].data();
  for (const double* end = left + paths; left < end; left += kLanes, right += kLanes) {
    Doubles held[Height];
    for (int i = 0; i < Height; ++i) {
      held[i] = load(left + i * paths);
    }
    for (int j = 0; j < Width; ++j) {
      const Doubles other = load(right + j * paths);
      for (int i = 0; i < Height; ++i) {
        tile[i][j] = hn::MulAdd(held[i], other, tile[i][j]);
      }
    }
  }
  for (int i = 0; i < Height; ++i) {
    double* target = &sums[i0 + i][j0];
    if constexpr (Width == kLanes) {
      store(load(target) + sum_lanes_of_each<Width>(tile[i]), target);
    } else {
      for (int j = 0; j < Width; ++j) {
        target[j] += sum_lanes(tile[i][j]);
      }
    }
  }
}

// The rows of `b` stay in the nearest cache while those of `a` go by, from `i` on.
template <int Width>
void correlate_strip(Rows<const double> a, int i, Rows<const double> b, int j, Rows<double> sums) {
  constexpr int kHeight = Width == 1 ? 6 : 3;
  for (; i + kHeight <= a.rows(); i += kHeight) {
    correlate_tile<kHeight, Width>(a, i, b, j, sums);
  }
  for (; i < a.rows(); ++i) {
    correlate_tile<1, Width>(a, i, b, j, sums);
  }
}

void correlate_rows(Rows<const double> a, Rows<const double> b, bool below_diagonal,
                    Rows<double> sums) {
  int j = 0;
  for (; j + kLanes <= b.rows(); j += kLanes) {
    correlate_strip<kLanes>(a, below_diagonal ? j : 0, b, j, sums);
  }
  for (; j < b.rows(); ++j) {
    correlate_strip<1>(a, below_diagonal ? j : 0, b, j, sums);
  }
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathwise::kernels {

HWY_EXPORT(multiply_rows);
HWY_EXPORT(correlate_rows);

void multiply(Rows<const double> weights, Rows<const double> in, Rows<double> out, Update update) {
  HWY_DYNAMIC_DISPATCH(multiply_rows)(weights, in, out, update);
}

void correlate(Rows<const double> a, Rows<const double> b, Rows<double> sums) {
  HWY_DYNAMIC_DISPATCH(correlate_rows)(a, b, false, sums);
}

void add_gram(Rows<const double> rows, Rows<double> sums) {
  HWY_DYNAMIC_DISPATCH(correlate_rows)(rows, rows.slice(0, sums.columns()), true, sums);
}

}  // namespace pathwise::kernels
#endif
