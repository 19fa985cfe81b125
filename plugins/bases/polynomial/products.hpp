// Vector kernels on quadratics in the rows of prices. Only evaluate_products stores a product.
#pragma once

#include <span>

#include "pathwise/batch.hpp"

namespace pathwise {

/// The product of two prices, given by their rows.
struct Product {
  int first = 0;
  int second = 0;
};

/// The functions of one stage, in order: the constant, the prices, and growth[k] * product k.
struct Quadratics {
  int constant = 0;                   ///< 0 or 1.
  int linear = 0;                     ///< 0, or the number of prices.
  std::span<const Product> products;  ///< In the order of `second`.
  std::span<const double> growth;

  [[nodiscard]] int first_product() const { return constant + linear; }
  [[nodiscard]] int size() const { return first_product() + static_cast<int>(products.size()); }
};

namespace kernels {

/// Writes a row per product.
void evaluate_products(const Quadratics& functions, Rows<const double> prices, Rows<double> out);

/// out[row] = the sum over k of weights[row][k] * function k
void combine_quadratics(const Quadratics& functions, Rows<const double> weights,
                        Rows<const double> prices, Rows<double> out);

/// sums[row][k] += the sum over paths of series[row] * function k
void correlate_quadratics(const Quadratics& functions, Rows<const double> series,
                          Rows<const double> prices, Rows<double> sums);

}  // namespace kernels
}  // namespace pathwise
