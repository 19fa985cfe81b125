#include "bounds/simulation/branching_paths.hpp"

#include <algorithm>

#include "bounds/simulation/inner_means.hpp"
#include "bounds/simulation/tail_directions.hpp"
#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {
namespace {

constexpr double kEnlargedShockFactor = 1.5;

/// Stores the price model's state at every `stride_`-th stage. Any other stage is simulated again
/// from the checkpoint before it, with the same shocks.
class CheckpointedPaths final : public BranchingPaths {
 public:
  CheckpointedPaths(const Problem& problem, std::uint64_t seed, int count, Context& context)
      : problem_(problem),
        graph_(problem),
        seed_(seed),
        stride_(stored_stride(problem_, count)),
        checkpoints_(batches_for(count)),
        workers_([this, seed] {
          return std::make_unique<Worker>(Stepper(problem_),
                                          InnerMeans(graph_, seed, Stream::training_steps));
        }) {
    if (find_capability<SingleStep>(*problem_.prices) != nullptr) {
      for_each_batch(context, Shards(count_of(checkpoints_)), [&](int /*shard*/, int batch) {
        const auto worker = workers_.borrow();
        store_checkpoints(batch, worker->paths);
      });
    }
  }

  void write(int batch, const WritableCurves& curves) const override {
    resume(batch, curves, workers_.borrow()->paths);
  }

  void branch(int batch, const WritableCurves& curves, const ValueFunction& later, int count,
              Rows<double> means) const override {
    const auto worker = workers_.borrow();
    resume(batch, curves, worker->paths);
    worker->inner.estimate(worker->paths, batch, later, count, means);
  }

 private:
  struct Worker {
    Stepper paths;
    InnerMeans inner;
  };

  void advance(int batch, int stage, Stepper& paths) const {
    thread_local Matrix normals;
    normals.reshape(problem_.prices->shocks(), kBatch);
    while (paths.stage() < stage) {
      draw_normals(seed_, Stream::branching,
                   (std::int64_t{paths.stage()} << 34) + std::int64_t{batch} * kBatch, normals);
      for (int entry = 0; entry < count_of(normals.all()); ++entry) {
        double& shock = normals.all()[entry];
        shock = is_spread(entry % kBatch)
                    ? std::clamp(kEnlargedShockFactor * shock, -kLargestShock, kLargestShock)
                    : shock;
      }
      paths.advance(normals);
    }
  }

  void store_checkpoints(int batch, Stepper& paths) {
    const int rows = paths.state().rows();
    const int count = (problem_.simulation.stages - 1) / stride_ + 1;
    checkpoints_[batch] = Matrix(count * rows, kBatch);
    paths.restart();
    for (int checkpoint = 0; checkpoint < count; ++checkpoint) {
      advance(batch, checkpoint * stride_, paths);
      std::ranges::copy(paths.state().all(),
                        checkpoints_[batch].view().slice(checkpoint * rows, rows).data());
    }
  }

  void resume(int batch, const WritableCurves& curves, Stepper& paths) const {
    if (const int rows = paths.state().rows(); rows > 0) {
      const int checkpoint = curves.stage() / stride_;
      paths.restart(checkpoint * stride_,
                    checkpoints_[batch].view().slice(checkpoint * rows, rows));
    } else {
      paths.restart();
    }
    advance(batch, curves.stage(), paths);
    std::ranges::copy(paths.branch(0, {}, curves.maturities()).prices().all(),
                      curves.prices().data());
  }

  const Problem& problem_;
  Graph graph_;
  std::uint64_t seed_;
  int stride_;
  std::vector<Matrix> checkpoints_;  // The stored states of each batch.
  mutable Pool<Worker> workers_;
};

}  // namespace

std::unique_ptr<const BranchingPaths> make_branching_paths(const Problem& problem,
                                                           std::uint64_t seed, int count,
                                                           Context& context) {
  return std::make_unique<CheckpointedPaths>(problem, seed, count, context);
}

}  // namespace pathwise
