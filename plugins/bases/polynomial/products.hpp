// Vector kernels on products of two rows of prices. They never store the products.
#pragma once

#include <span>

#include "pathwise/batch.hpp"

namespace pathwise {

/// Two rows of prices.
struct Product {
  int first = 0;
  int second = 0;
};

namespace kernels {

/// out[k] = growth[k] * product k
void evaluate_products(std::span<const Product> products, std::span<const double> growth,
                       Rows<const double> prices, Rows<double> out);

/// out[row] += the sum over k of weights[row][k] * product k
void combine_products(std::span<const Product> products, Rows<const double> weights,
                      Rows<const double> prices, Rows<double> out);

/// sums[row][k] = the sum over paths of series[row] * product k
void correlate_products(std::span<const Product> products, Rows<const double> series,
                        Rows<const double> prices, Rows<double> sums);

}  // namespace kernels
}  // namespace pathwise
