#include "bounds/simulation/stored_paths.hpp"

#include <fmt/core.h>
#include <sys/mman.h>

#include <new>
#include <stdexcept>

#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {
namespace {

/// Memory on huge pages, where the system allows. Faulting in small pages takes longer than
/// simulating the prices that fill them.
class HugePageBuffer {
 public:
  explicit HugePageBuffer(std::size_t bytes)
      : bytes_(bytes),
        data_(mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
    if (data_ == MAP_FAILED) {
      throw std::bad_alloc();
    }
    madvise(data_, bytes, MADV_HUGEPAGE);
  }
  HugePageBuffer(const HugePageBuffer&) = delete;
  HugePageBuffer& operator=(const HugePageBuffer&) = delete;
  ~HugePageBuffer() { munmap(data_, bytes_); }

  [[nodiscard]] double* data() const { return static_cast<double*>(data_); }

 private:
  std::size_t bytes_;
  void* data_;
};

class StoredPaths final : public Paths {
 public:
  StoredPaths(const Simulator& simulator, int count, Context& context)
      : layout_(simulator),
        count_(count),
        memory_(simulator.batch_size() * batches_for(count) * sizeof(double)) {
    Pool<Simulator> simulators([&] { return std::make_unique<Simulator>(simulator); });
    for_each_batch(context, Shards(batches_for(count)), [&](int /*shard*/, int batch) {
      simulators.borrow()->simulate(batch, storage(batch));
    });
  }

  [[nodiscard]] int count() const override { return count_; }
  [[nodiscard]] int batches() const override { return batches_for(count_); }
  [[nodiscard]] Curves curves(int batch, int stage) const override {
    if (batch < 0 || batch >= batches() || stage < 0 || stage >= layout_.stages()) {
      throw std::out_of_range(fmt::format(
          "the fit asked for batch {} at stage {}, but its paths have {} batches and {} stages",
          batch, stage, batches(), layout_.stages()));
    }
    return layout_.curves(storage(batch), stage);
  }

 private:
  [[nodiscard]] std::span<double> storage(int batch) const {
    return {memory_.data() + layout_.batch_size() * batch, layout_.batch_size()};
  }

  Simulator layout_;
  int count_;
  HugePageBuffer memory_;
};

}  // namespace

std::unique_ptr<const Paths> store_paths(const Problem& problem, std::uint64_t seed, Stream stream,
                                         int count, int maturities, Context& context) {
  if (count < 1) {
    throw std::invalid_argument("a sample needs at least one path");
  }
  return std::make_unique<StoredPaths>(Simulator(problem, seed, stream, maturities), count,
                                       context);
}

}  // namespace pathwise
