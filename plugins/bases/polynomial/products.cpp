// Each price is factored out of the functions that have it as their second factor, as in Horner's
// rule. That leaves about one multiply-add per function, row of weights and vector of paths.
#include "products.hpp"

#include <algorithm>

#include "pathwise/toolkit/matrix.hpp"

// Arrays of vectors do not compile for the scalable targets (SVE, RVV).
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "products.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::ScalableTag<double>;
using Doubles = hn::Vec<Tag>;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(Tag()));

HWY_INLINE Doubles load(const double* from) { return hn::LoadU(Tag(), from); }
HWY_INLINE void store(Doubles value, double* to) { hn::StoreU(value, Tag(), to); }
HWY_INLINE Doubles splat(double value) { return hn::Set(Tag(), value); }

// How many vectors a kernel may keep in registers, half of what the processor has.
constexpr int kRegisterVectors = kLanes == 8 ? 16 : 8;

void evaluate_rows(const Quadratics& functions, Rows<const double> prices, Rows<double> out) {
  for (int k = 0; k < out.rows(); ++k) {
    const double* first = prices[functions.products[k].first].data();
    const double* second = prices[functions.products[k].second].data();
    const Doubles growth = splat(functions.growth[k]);
    double* target = out[k].data();
    for (int path = 0; path < prices.columns(); path += kLanes) {
      store(growth * (load(first + path) * load(second + path)), target + path);
    }
  }
}

template <int Height, int Width>
HWY_INLINE void combine_tile(const Quadratics& functions, Rows<const double> weights,
                             Rows<const double> on_products, Rows<const double> prices, int path,
                             Rows<double> out) {
  Doubles sums[Height][Width];
  for (int i = 0; i < Height; ++i) {
    for (int j = 0; j < Width; ++j) {
      sums[i][j] = splat(functions.constant == 1 ? weights[i][0] : 0.0);
    }
  }
  const std::span<const Product> products = functions.products;
  for (int row = 0, k = 0; row < prices.rows(); ++row) {
    // Stored curves are not in cache, and the hardware prefetcher does not predict this order.
    const double* ahead = &prices[std::min(row + 8, prices.rows() - 1)][path];
    for (int line = 0; line < Width * kLanes; line += 8) {
      __builtin_prefetch(ahead + line);
    }
    Doubles factors[Height][Width];
    for (int i = 0; i < Height; ++i) {
      for (int j = 0; j < Width; ++j) {
        factors[i][j] = splat(functions.linear > 0 ? weights[i][functions.constant + row] : 0.0);
      }
    }
    for (; k < count_of(products) && products[k].second == row; ++k) {
      const double* first = &prices[products[k].first][path];
      for (int j = 0; j < Width; ++j) {
        for (int i = 0; i < Height; ++i) {
          factors[i][j] =
              hn::MulAdd(splat(on_products[i][k]), load(first + j * kLanes), factors[i][j]);
        }
      }
    }
    for (int j = 0; j < Width; ++j) {
      for (int i = 0; i < Height; ++i) {
        sums[i][j] = hn::MulAdd(factors[i][j], load(&prices[row][path + j * kLanes]), sums[i][j]);
      }
    }
  }
  for (int i = 0; i < Height; ++i) {
    for (int j = 0; j < Width; ++j) {
      store(sums[i][j], &out[i][path + j * kLanes]);
    }
  }
}

template <int Height>
void combine_strip(const Quadratics& functions, Rows<const double> weights,
                   Rows<const double> prices, Rows<double> out) {
  constexpr int kWidth = kRegisterVectors / 2 / Height;
  thread_local Matrix scratch;
  const Rows<double> on_products = scratch.reshape(Height, count_of(functions.products));
  for (int i = 0; i < Height; ++i) {
    const double* weight = weights[i].data() + functions.first_product();
    double* grown = on_products[i].data();
    for (int k = 0; k < on_products.columns(); ++k) {
      grown[k] = weight[k] * functions.growth[k];
    }
  }
  for (int path = 0; path < prices.columns(); path += kWidth * kLanes) {
    combine_tile<Height, kWidth>(functions, weights, on_products, prices, path, out);
  }
}

void combine_rows(const Quadratics& functions, Rows<const double> weights,
                  Rows<const double> prices, Rows<double> out) {
  int row = 0;
  for (; row + 2 <= out.rows(); row += 2) {
    combine_strip<2>(functions, weights.slice(row, 2), prices, out.slice(row, 2));
  }
  if (row < out.rows()) {
    combine_strip<1>(functions, weights.slice(row, 1), prices, out.slice(row, 1));
  }
}

// Lane k gets the sum of the lanes of vector k, for half the work of summing each alone.
template <int Count>
HWY_INLINE auto sum_lanes_of_each(const double* vectors) {
  if constexpr (Count == 1) {
    return load(vectors);
  } else {
    const auto low = sum_lanes_of_each<Count / 2>(vectors);
    const auto high = sum_lanes_of_each<Count / 2>(vectors + Count / 2 * kLanes);
    return ConcatEven(Tag(), high, low) + ConcatOdd(Tag(), high, low);
  }
}

// `partial` has a row per series, and in it a vector per function.
template <int Height, int Width, bool First>
HWY_INLINE void correlate_tile(const Quadratics& functions, Rows<const double> series,
                               Rows<const double> prices, int path, Rows<double> partial) {
  Doubles scaled[Height][Width];
  const auto add = [&](int function, const double* factor) HWY_ATTR {
    for (int i = 0; i < Height; ++i) {
      double* target = &partial[i][function * kLanes];
      Doubles sum = First ? splat(0.0) : load(target);
      for (int j = 0; j < Width; ++j) {
        sum = factor == nullptr ? sum + scaled[i][j]
                                : hn::MulAdd(scaled[i][j], load(factor + j * kLanes), sum);
      }
      store(sum, target);
    }
  };
  if (functions.constant == 1) {
    for (int i = 0; i < Height; ++i) {
      for (int j = 0; j < Width; ++j) {
        scaled[i][j] = load(&series[i][path + j * kLanes]);
      }
    }
    add(0, nullptr);
  }
  const std::span<const Product> products = functions.products;
  for (int row = 0, k = 0; row < prices.rows(); ++row) {
    for (int j = 0; j < Width; ++j) {
      for (int i = 0; i < Height; ++i) {
        scaled[i][j] = load(&series[i][path + j * kLanes]) * load(&prices[row][path + j * kLanes]);
      }
    }
    if (functions.linear > 0) {
      add(functions.constant + row, nullptr);
    }
    for (; k < count_of(products) && products[k].second == row; ++k) {
      add(functions.first_product() + k, &prices[products[k].first][path]);
    }
  }
}

template <int Height>
void correlate_strip(const Quadratics& functions, Rows<const double> series,
                     Rows<const double> prices, Rows<double> sums) {
  constexpr int kWidth = kRegisterVectors / 2;
  thread_local Matrix scratch;
  const Rows<double> partial = scratch.reshape(Height, (functions.size() + kLanes) * kLanes);
  correlate_tile<Height, kWidth, true>(functions, series, prices, 0, partial);
  for (int path = kWidth * kLanes; path < prices.columns(); path += kWidth * kLanes) {
    correlate_tile<Height, kWidth, false>(functions, series, prices, path, partial);
  }
  for (int i = 0; i < Height; ++i) {
    double* totals = partial[i].data();
    for (int k = 0; k < functions.size(); k += kLanes) {
      store(sum_lanes_of_each<kLanes>(totals + k * kLanes), totals + k);
    }
    const int first = functions.first_product();
    double* target = sums[i].data();
    for (int k = 0; k < first; ++k) {
      target[k] += totals[k];
    }
    for (int k = 0; k < count_of(functions.growth); ++k) {
      target[first + k] += functions.growth[k] * totals[first + k];
    }
  }
}

void correlate_rows(const Quadratics& functions, Rows<const double> series,
                    Rows<const double> prices, Rows<double> sums) {
  int row = 0;
  for (; row + 2 <= series.rows(); row += 2) {
    correlate_strip<2>(functions, series.slice(row, 2), prices, sums.slice(row, 2));
  }
  if (row < series.rows()) {
    correlate_strip<1>(functions, series.slice(row, 1), prices, sums.slice(row, 1));
  }
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathwise::kernels {

HWY_EXPORT(evaluate_rows);
HWY_EXPORT(combine_rows);
HWY_EXPORT(correlate_rows);

void evaluate_products(const Quadratics& functions, Rows<const double> prices, Rows<double> out) {
  HWY_DYNAMIC_DISPATCH(evaluate_rows)(functions, prices, out);
}

void combine_quadratics(const Quadratics& functions, Rows<const double> weights,
                        Rows<const double> prices, Rows<double> out) {
  HWY_DYNAMIC_DISPATCH(combine_rows)(functions, weights, prices, out);
}

void correlate_quadratics(const Quadratics& functions, Rows<const double> series,
                          Rows<const double> prices, Rows<double> sums) {
  HWY_DYNAMIC_DISPATCH(correlate_rows)(functions, series, prices, sums);
}

}  // namespace pathwise::kernels
#endif
