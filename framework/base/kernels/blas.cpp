// OpenBLAS has sequential, OpenMP and pthreads builds. Each is kept on one thread differently.
#include <cblas.h>
#include <dlfcn.h>

#include <mutex>

#include "pathwise/toolkit/lp.hpp"

namespace pathwise {

/// It is exported, so that all plugins of a process share its members.
struct PATHWISE_API BlasThreadState {
  static inline std::mutex mutex;
  static inline int count = 0;
  static inline int threads_before = 1;
};

namespace {

// Looks up an OpenMP function at run time, since only the OpenMP build of OpenBLAS loads it.
template <typename Function>
Function* openmp(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
}

}  // namespace

OneBlasThread::OneBlasThread() : variant_(openblas_get_parallel()) {
  if (variant_ == OPENBLAS_SEQUENTIAL) {  // It has no locks, so calls take turns.
    BlasThreadState::mutex.lock();
  } else if (variant_ == OPENBLAS_OPENMP) {  // The count belongs to the calling thread.
    own_count_ = openmp<int()>("omp_get_max_threads")();
    openmp<void(int)>("omp_set_num_threads")(1);
  } else if (const std::scoped_lock lock(BlasThreadState::mutex); BlasThreadState::count++ == 0) {
    BlasThreadState::threads_before = openblas_get_num_threads();  // This setting is process-wide.
    openblas_set_num_threads(1);
  }
}

OneBlasThread::~OneBlasThread() {
  if (variant_ == OPENBLAS_SEQUENTIAL) {
    BlasThreadState::mutex.unlock();
  } else if (variant_ == OPENBLAS_OPENMP) {
    openmp<void(int)>("omp_set_num_threads")(own_count_);
  } else if (const std::scoped_lock lock(BlasThreadState::mutex); --BlasThreadState::count == 0) {
    openblas_set_num_threads(BlasThreadState::threads_before);
  }
}

}  // namespace pathwise
