// The hot kernels on one core, in the shapes that January gives them.
#include "state/space/arc_kernels.hpp"

#include <benchmark/benchmark.h>
#include <cblas.h>
#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>

#include "base/kernels/kernels.hpp"
#include "bounds/simulation/simulator.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "sections.hpp"

namespace pathwise::bench {
namespace {

struct Kernel {
  std::string name;
  // Per call. Every vector operation counts as one multiply-add, since it takes that unit's turn.
  double operations = 0;
  double bytes = 0;  // Read from memory, if that is the limit instead.
  std::function<void()> call;
};

class Table final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.aggregate_name == "median") {
        nanoseconds[run.run_name.function_name] = run.GetAdjustedRealTime();
      }
    }
  }
  std::map<std::string, double> nanoseconds;
};

Matrix normals(int rows, int columns) {
  Matrix matrix(rows, columns);
  draw_normals(1, Stream::training, 0, matrix);
  return matrix;
}

}  // namespace

void hot_kernels(Bench& bench) {
  const Matrix weights = normals(250, 36);
  const Matrix states = normals(36, kBatch);
  const Matrix design = normals(274, 4 * kBatch);
  // Far more than any cache. Drawing them would leave a buffer behind, which would count toward the
  // peak memory of every process started later.
  const Matrix curves(600'000, kBatch);
  const Matrix pair = normals(2, 36);
  const std::vector<Arc> arcs = {{1, 2, 0, 1}, {2, 0, 0, 1}, {0, 0, 0, 2}, {3, 0, 0, 3}};
  Matrix out(274, kBatch);
  Matrix gram(274, 274);
  int next = 0;
  openblas_set_num_threads(1);

  const std::vector<Kernel> list = {
      {"Gram matrix", 274.0 * 275 / 2 * design.columns(), 0,
       [&] { kernels::add_gram(design, gram); }},
      {"the same by OpenBLAS", 274.0 * 275 / 2 * design.columns(), 0,
       [&] {
         cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, 274, design.columns(), 1,
                     design[0].data(), design.columns(), 0, gram[0].data(), 274);
       }},
      {"ridge positions", 250.0 * 36 * kBatch, 0,
       [&] { kernels::multiply(weights, states, out.view().slice(0, 250)); }},
      {"soft hinge", 26.0 * kBatch, 0,
       [&] {
         kernels::soft_hinges(states[0], states[1], {{{1, 0.1, 0.5}}}, out[0]);
       }},
      {"lognormal prices", 22.0 * kBatch, 0,
       [&] {
         kernels::lognormal(2, 0.1, std::array{1.0, 0.5}.data(), states.view().slice(0, 2), out[0]);
       }},
      {"pathwise maximum", 3.0 * 4 * kBatch, 0,
       [&] { kernels::best_arc(arcs, states, states, out[0]); }},
      {"weights times stored curves", 0, 36.0 * kBatch * sizeof(double), [&] {
         next = (next + 36) % (curves.rows() - 36);
         kernels::multiply(pair, curves.view().slice(next, 36), out.view().slice(0, 2));
       }}};
  for (const Kernel& kernel : list) {
    benchmark::RegisterBenchmark(kernel.name.c_str(),
                                 [&kernel](benchmark::State& state) {
                                   while (state.KeepRunning()) {
                                     kernel.call();
                                   }
                                 })
        ->Repetitions(std::max(bench.repeats, 3))
        ->MinTime(0.2);
  }
  Table table;
  benchmark::RunSpecifiedBenchmarks(&table);

  fmt::print("| kernel | per call | limited by | share of the limit |\n|---|---|---|---|\n");
  for (const Kernel& kernel : list) {
    const double nanoseconds = table.nanoseconds.at(kernel.name);
    const double ideal = 2 * kernel.operations / bench.peak + kernel.bytes / bench.bandwidth;
    fmt::print("| {} | {:.0f} ns | {} | {:.0f}% |\n", kernel.name, nanoseconds,
               kernel.bytes > 0 ? "memory" : "arithmetic", 1e11 * ideal / nanoseconds);
  }
}

}  // namespace pathwise::bench
