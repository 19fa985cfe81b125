#include "bounds/simulation/basis_means.hpp"

#include <atomic>

#include "bounds/simulation/inner_means.hpp"
#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {

void write_basis_means(const BasisMeans& means, std::uint64_t seed, Context& context) {
  const Problem& problem = means.problem;
  const Basis& basis = means.basis;
  check_single_steps(problem, seed, basis.maturities());
  const Graph graph(problem);
  const LaterQuantities functions{
      .maturities = basis.maturities(),
      .count = [&](const Hop& hop) { return basis.size(hop.to); },
      .write = [&](const Hop& hop, const Curves& curves,
                   Rows<double> out) { basis.evaluate(hop.to, curves, out); }};
  const Stream steps =
      means.sample == Sample::training ? Stream::training_steps : Stream::validation_steps;
  Pool<InnerMeans> estimators([&] { return std::make_unique<InnerMeans>(graph, seed, steps); });
  const int shocks = problem.prices->shocks();
  const int batches = batches_for(means.paths);
  std::atomic<int> done = 0;

  for_each_batch(context, Shards(batches), [&](int /*shard*/, int batch) {
    Matrix normals(shock_rows(problem), kBatch);
    draw_normals(seed, stream_of(means.sample), std::int64_t{batch} * kBatch, normals);
    Stepper paths(problem);
    const auto inner = estimators.borrow();
    for (int stage = 0; stage + 1 < graph.stages(); ++stage) {
      stop_if_interrupted(context);
      inner->estimate(paths, batch, functions, means.inner_samples, means.place(batch, stage));
      paths.advance(normals.view().slice(stage * shocks, shocks));
    }
    context.progress("taking inner samples", 1.0 * ++done / batches);
  });
}

}  // namespace pathwise
