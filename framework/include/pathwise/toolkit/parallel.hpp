// Toolkit: work on batches of paths, in parallel, with results that do not depend on the threads.
//
// - Give each shard its own sums, and add them in order afterwards.
// - Borrow scratch objects from a Pool. What they held before must not matter.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "pathwise/method.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// Splits batches into ranges (shards) that do not depend on the thread count. Each shard has its
/// own sums, which are then added in order.
class Shards {
 public:
  static constexpr int kMaxCount = 64;

  explicit Shards(int batches, int most = kMaxCount)
      : batches_(batches), count_(std::clamp(most, 1, std::max(batches, 1))) {}

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] int begin(int shard) const {
    return static_cast<int>(std::int64_t{batches_} * shard / count_);
  }
  [[nodiscard]] int end(int shard) const { return begin(shard + 1); }

 private:
  int batches_;
  int count_;
};

inline void stop_if_interrupted(const Context& context) {
  if (context.interrupted()) {
    throw Interrupted();
  }
}

/// How many paths of a batch belong to a sample of `paths`.
inline int paths_in_batch(int paths, int batch) { return std::min(kBatch, paths - batch * kBatch); }

/// Scratch objects that are costly to make. No more are made than there are threads at work.
template <typename T>
class Pool {
 public:
  explicit Pool(std::function<std::unique_ptr<T>()> make) : make_(std::move(make)) {}

  struct Return {
    Pool* pool;
    void operator()(T* item) const {
      const std::lock_guard lock(pool->mutex_);
      pool->idle_.emplace_back(item);
    }
  };

  /// Lends an object, which returns to the pool when the pointer is destroyed.
  std::unique_ptr<T, Return> borrow() {
    std::unique_ptr<T> item;
    if (const std::lock_guard lock(mutex_); !idle_.empty()) {
      item = std::move(idle_.back());
      idle_.pop_back();
    }
    return {item ? item.release() : make_().release(), Return{this}};
  }

 private:
  std::function<std::unique_ptr<T>()> make_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<T>> idle_;
};

/// Calls work(shard, batch) for every batch, in order within each shard.
template <typename Work>
void for_each_batch(Context& context, const Shards& shards, const Work& work) {
  context.parallel_for(shards.count(), [&](int shard) {
    for (int batch = shards.begin(shard); batch < shards.end(shard); ++batch) {
      stop_if_interrupted(context);
      work(shard, batch);
    }
  });
}

}  // namespace pathwise
