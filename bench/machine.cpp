#include "machine.hpp"

#include <benchmark/benchmark.h>
#include <cblas.h>

#include <algorithm>
#include <chrono>
#include <thread>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "machine.cpp"
#include <hwy/foreach_target.h>

#include "base/kernels/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

// Gives the flops done.
double spin(long rounds, double seed) {
  constexpr int kChains = 12;
  Doubles chains[kChains];
  for (int k = 0; k < kChains; ++k) {
    chains[k] = splat(seed + k);
  }
  for (long round = 0; round < rounds; ++round) {
    for (Doubles& chain : chains) {
      chain = hn::MulAdd(chain, splat(seed), splat(1.0));
    }
  }
  double sum = 0;
  for (const Doubles& chain : chains) {
    sum += sum_lanes(chain);
  }
  benchmark::DoNotOptimize(sum);
  return 2.0 * kLanes * kChains * static_cast<double>(rounds);
}

double stream(const double* data, long count) {
  Doubles sums[4] = {splat(0.0), splat(0.0), splat(0.0), splat(0.0)};
  for (long k = 0; k < count; k += 4 * kLanes) {
    for (int j = 0; j < 4; ++j) {
      sums[j] = sums[j] + load(data + k + j * kLanes);
    }
  }
  return sum_lanes(sums[0] + sums[1] + sums[2] + sums[3]);
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathwise::kernels {
HWY_EXPORT(spin);
HWY_EXPORT(stream);
double spin_once() { return HWY_DYNAMIC_DISPATCH(spin)(100'000'000, 0.5); }
double sum_of(const double* data, long count) { return HWY_DYNAMIC_DISPATCH(stream)(data, count); }
}  // namespace pathwise::kernels

namespace pathwise::bench {
namespace {

double median_seconds(int threads, const std::function<void(int thread)>& work) {
  std::vector<double> times(5);
  for (double& time : times) {
    time = seconds_of([&] {
      std::vector<std::jthread> running(threads);
      for (int thread = 0; thread < threads; ++thread) {
        running[thread] = std::jthread(work, thread);
      }
    });
  }
  return median(times);
}

}  // namespace

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

double measure_g() {
  constexpr int kRows = 70'000;
  constexpr int kWidest = 274;
  const std::vector<double> design(std::size_t{kRows} * kWidest, 0.5);
  std::vector<double> gram(std::size_t{kWidest} * kWidest);
  openblas_set_num_threads(openblas_get_num_procs());
  // Of the two layouts, the faster one counts.
  const auto in_layout = [&](CBLAS_ORDER order) {
    return median_seconds(1, [&](int /*thread*/) {
      for (int j = 1; j <= 22; ++j) {
        const int columns = 12 * (24 - j) - 2;
        cblas_dsyrk(order, CblasLower, CblasTrans, columns, kRows, 1, design.data(),
                    order == CblasColMajor ? kRows : columns, 0, gram.data(), columns);
      }
    });
  };
  return std::min(in_layout(CblasColMajor), in_layout(CblasRowMajor));
}

double measure_bandwidth(int threads) {
  const long each = (1L << 26) / threads / 1024 * 1024;
  const std::vector<double> data(each * threads, 1.0);
  const double seconds = median_seconds(threads, [&](int thread) {
    benchmark::DoNotOptimize(kernels::sum_of(&data[each * thread], each));
  });
  return static_cast<double>(data.size() * sizeof(double)) / seconds;
}

double measure_peak_flops(int threads) {
  const double flops = kernels::spin_once();
  return threads * flops / median_seconds(threads, [](int /*thread*/) { kernels::spin_once(); });
}

}  // namespace pathwise::bench
#endif
