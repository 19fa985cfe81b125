// OpenBLAS, used so that results repeat and the program around us finds it as it left it.
#pragma once

#include <cblas.h>
#include <dlfcn.h>

#include <mutex>

#include "pathwise/component.hpp"

namespace pathwise {

/// Hold one around every call of BLAS or LAPACK: their results depend on the thread count. Each of
/// OpenBLAS's three variants needs something else. The class is exported, so that all plugins of a
/// process share its static members.
class PATHWISE_API OneBlasThread {
 public:
  OneBlasThread() {
    if (variant_ == OPENBLAS_SEQUENTIAL) {  // It has no locks, so calls take turns.
      mutex_.lock();
    } else if (variant_ == OPENBLAS_OPENMP) {  // The count belongs to the calling thread.
      own_count_ = openmp<int()>("omp_get_max_threads")();
      openmp<void(int)>("omp_set_num_threads")(1);
    } else if (const std::scoped_lock lock(mutex_); holders_++ == 0) {  // To the whole process.
      shared_count_ = openblas_get_num_threads();
      openblas_set_num_threads(1);
    }
  }
  OneBlasThread(const OneBlasThread&) = delete;
  OneBlasThread& operator=(const OneBlasThread&) = delete;

  ~OneBlasThread() {
    if (variant_ == OPENBLAS_SEQUENTIAL) {
      mutex_.unlock();
    } else if (variant_ == OPENBLAS_OPENMP) {
      openmp<void(int)>("omp_set_num_threads")(own_count_);
    } else if (const std::scoped_lock lock(mutex_); --holders_ == 0) {
      openblas_set_num_threads(shared_count_);
    }
  }

 private:
  // The variant is chosen as the program starts, and only that one brings OpenMP along.
  template <typename Function>
  static Function* openmp(const char* name) {
    return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
  }

  static inline std::mutex mutex_;
  static inline int holders_ = 0;
  static inline int shared_count_ = 1;
  int variant_ = openblas_get_parallel();
  int own_count_ = 1;
};

}  // namespace pathwise
