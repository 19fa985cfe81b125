#include "products.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "products.cpp"
#include <hwy/foreach_target.h>

#include "numerics/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

HWY_INLINE Doubles product_at(const Product& product, Rows<const double> prices, int path) {
  return load(&prices[product.first][path]) * load(&prices[product.second][path]);
}

void evaluate_rows(std::span<const Product> products, std::span<const double> growth,
                   Rows<const double> prices, Rows<double> out) {
  for (int k = 0; k < out.rows(); ++k) {
    const Product product = products[k];
    const Doubles factor = splat(growth[k]);
    for (int path = 0; path < prices.columns(); path += kLanes) {
      store(factor * product_at(product, prices, path), &out[k][path]);
    }
  }
}

template <int Height, int Width>
void combine_strip(std::span<const Product> products, Rows<const double> weights,
                   Rows<const double> prices, Rows<double> out) {
  for (int path = 0; path < prices.columns(); path += Width * kLanes) {
    Doubles sums[Height][Width];
    for (int i = 0; i < Height; ++i) {
      for (int j = 0; j < Width; ++j) {
        sums[i][j] = load(&out[i][path + j * kLanes]);
      }
    }
    for (std::size_t k = 0; k < products.size(); ++k) {
      const double* first = &prices[products[k].first][path];
      const double* second = &prices[products[k].second][path];
      for (int j = 0; j < Width; ++j) {
        const Doubles product = load(first + j * kLanes) * load(second + j * kLanes);
        for (int i = 0; i < Height; ++i) {
          sums[i][j] = hn::MulAdd(splat(weights[i][k]), product, sums[i][j]);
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

void combine_rows(std::span<const Product> products, Rows<const double> weights,
                  Rows<const double> prices, Rows<double> out) {
  int row = 0;
  for (; row + 2 <= out.rows(); row += 2) {
    combine_strip<2, 4>(products, weights.slice(row, 2), prices, out.slice(row, 2));
  }
  if (row < out.rows()) {
    combine_strip<1, 8>(products, weights.slice(row, 1), prices, out.slice(row, 1));
  }
}

template <int Height, int Count>
HWY_INLINE void correlate_product_tile(std::span<const Product> products, int first,
                                       Rows<const double> series, Rows<const double> prices,
                                       Rows<double> sums) {
  Doubles tile[Height][Count];
  for (int i = 0; i < Height; ++i) {
    for (int k = 0; k < Count; ++k) {
      tile[i][k] = splat(0.0);
    }
  }
  for (int path = 0; path < prices.columns(); path += kLanes) {
    for (int k = 0; k < Count; ++k) {
      const Doubles product = product_at(products[first + k], prices, path);
      for (int i = 0; i < Height; ++i) {
        tile[i][k] = hn::MulAdd(load(&series[i][path]), product, tile[i][k]);
      }
    }
  }
  for (int i = 0; i < Height; ++i) {
    for (int k = 0; k < Count; ++k) {
      sums[i][first + k] = sum_lanes(tile[i][k]);
    }
  }
}

template <int Height>
void correlate_product_strip(std::span<const Product> products, Rows<const double> series,
                             Rows<const double> prices, Rows<double> sums) {
  int k = 0;
  for (; k + 4 <= sums.columns(); k += 4) {
    correlate_product_tile<Height, 4>(products, k, series, prices, sums);
  }
  for (; k < sums.columns(); ++k) {
    correlate_product_tile<Height, 1>(products, k, series, prices, sums);
  }
}

void correlate_product_rows(std::span<const Product> products, Rows<const double> series,
                            Rows<const double> prices, Rows<double> sums) {
  int row = 0;
  for (; row + 2 <= series.rows(); row += 2) {
    correlate_product_strip<2>(products, series.slice(row, 2), prices, sums.slice(row, 2));
  }
  if (row < series.rows()) {
    correlate_product_strip<1>(products, series.slice(row, 1), prices, sums.slice(row, 1));
  }
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathwise::kernels {

HWY_EXPORT(evaluate_rows);
HWY_EXPORT(combine_rows);
HWY_EXPORT(correlate_product_rows);

void evaluate_products(std::span<const Product> products, std::span<const double> growth,
                       Rows<const double> prices, Rows<double> out) {
  HWY_DYNAMIC_DISPATCH(evaluate_rows)(products, growth, prices, out);
}

void combine_products(std::span<const Product> products, Rows<const double> weights,
                      Rows<const double> prices, Rows<double> out) {
  HWY_DYNAMIC_DISPATCH(combine_rows)(products, weights, prices, out);
}

void correlate_products(std::span<const Product> products, Rows<const double> series,
                        Rows<const double> prices, Rows<double> sums) {
  HWY_DYNAMIC_DISPATCH(correlate_product_rows)(products, series, prices, sums);
}

}  // namespace pathwise::kernels
#endif
