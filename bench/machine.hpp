// What this machine can do, which every other figure is measured against.
#pragma once

#include <functional>
#include <vector>

namespace pathwise::bench {

double seconds_of(const std::function<void()>& work);
double median(std::vector<double> values);

/// The unit G, in seconds: OpenBLAS, on all cores, forms the Gram matrices of the January
/// regression. They are 22, with 70,000 rows and 12 (24 - j) - 2 columns for j = 1 ... 22.
double measure_g();

/// Bytes read per second, by all the threads together.
double measure_bandwidth(int threads);

/// Double-precision flops per second in nothing but multiply-adds, by all the threads together.
double measure_peak_flops(int threads);

}  // namespace pathwise::bench
