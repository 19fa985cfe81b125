// Matrix products with paths along one side. They are too small and too many for a BLAS call each.
#include "toolkit/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "toolkit/kernels/products.cpp"
#include <hwy/foreach_target.h>

#include "toolkit/kernels/simd-inl.hpp"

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
    const double* source = in.data() + path;
    for (int k = 0; k < depth; ++k, source += paths) {
      for (int i = 0; i < Height; ++i) {
        const auto weight = splat(weights[i][k]);
        for (int j = 0; j < Width; ++j) {
          sums[i][j] = hn::MulAdd(weight, load(source + j * kLanes), sums[i][j]);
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
    multiply_strip<5, 2>(weights.slice(row, 5), in, out.slice(row, 5), update);
  }
  for (; row + 2 <= out.rows(); row += 2) {
    multiply_strip<2, 4>(weights.slice(row, 2), in, out.slice(row, 2), update);
  }
  if (row < out.rows()) {
    multiply_strip<1, 4>(weights.slice(row, 1), in, out.slice(row, 1), update);
  }
}

template <int Height, int Width>
HWY_INLINE void correlate_tile(Rows<const double> a, int i0, Rows<const double> b, int j0,
                               Rows<double> sums) {
  Doubles tile[Height][Width];
  for (int i = 0; i < Height; ++i) {
    for (int j = 0; j < Width; ++j) {
      tile[i][j] = splat(0.0);
    }
  }
  for (int path = 0; path < a.columns(); path += kLanes) {
    for (int i = 0; i < Height; ++i) {
      for (int j = 0; j < Width; ++j) {
        tile[i][j] = hn::MulAdd(load(&a[i0 + i][path]), load(&b[j0 + j][path]), tile[i][j]);
      }
    }
  }
  for (int i = 0; i < Height; ++i) {
    for (int j = 0; j < Width; ++j) {
      sums[i0 + i][j0 + j] += sum_lanes(tile[i][j]);
    }
  }
}

template <int Height>
void correlate_strip(Rows<const double> a, int i, Rows<const double> b, Rows<double> sums) {
  int j = 0;
  for (; j + 4 <= b.rows(); j += 4) {
    correlate_tile<Height, 4>(a, i, b, j, sums);
  }
  for (; j < b.rows(); ++j) {
    correlate_tile<Height, 1>(a, i, b, j, sums);
  }
}

void correlate_rows(Rows<const double> a, Rows<const double> b, Rows<double> sums) {
  int i = 0;
  for (; i + 2 <= a.rows(); i += 2) {
    correlate_strip<2>(a, i, b, sums);
  }
  if (i < a.rows()) {
    correlate_strip<1>(a, i, b, sums);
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
  HWY_DYNAMIC_DISPATCH(correlate_rows)(a, b, sums);
}

}  // namespace pathwise::kernels
#endif
