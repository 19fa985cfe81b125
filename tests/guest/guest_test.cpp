// run_experiment() inside a program that uses the same libraries for work of its own.
#include <cblas.h>
#include <glpk.h>
#include <gmock/gmock.h>
#include <oneapi/tbb/global_control.h>

#include <atomic>
#include <cstdlib>
#include <future>
#include <nlohmann/json.hpp>

#include "pathwise/run.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

Request plant(const std::string& backend) {
  return {.file = experiment("ethanol_jan.toml"),
          .set = {"simulation={stages=7, training_paths=4096, evaluation_paths=512}",
                  "methods.po={max_sweeps=1, start='lsm', lp='" + backend + "'}"},
          .only = {"lsm", "po"},
          .threads = 3};
}

std::vector<double> duals(const Results& results) {
  std::vector<double> means;
  for (const MethodResult& method : results.runs.at(0).methods) {
    means.push_back(method.dual.value().mean);
  }
  return means;
}

// The OpenMP variant takes up the calling thread's count only at its next large product.
int openblas_threads() {
  constexpr int kSize = 300;
  const std::vector<double> ones(kSize * kSize, 1.0);
  std::vector<double> product(ones.size());
  cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, kSize, kSize, kSize, 1, ones.data(), kSize,
              ones.data(), kSize, 0, product.data(), kSize);
  return openblas_get_num_threads();
}

TEST(Guest, RunsSideBySideAgreeWithTheProgramAndLeaveOpenBlasAsItWas) {
  if (const char* variant = std::getenv("EXPECTED_OPENBLAS")) {
    ASSERT_EQ(openblas_get_parallel(),
              variant == std::string("serial") ? OPENBLAS_SEQUENTIAL : OPENBLAS_OPENMP);
  }
  const Request request = plant("clp");
  const Outcome alone = runexp({request.file, "--json", "--only=lsm,po", "--threads=1", "--set",
                                request.set[0], "--set", request.set[1]});
  const std::vector<double> expected = {alone.method("lsm")["dual"]["mean"],
                                        alone.method("po")["dual"]["mean"]};
  openblas_set_num_threads(3);
  const int threads = openblas_threads();
  std::future<Results> beside = std::async(std::launch::async, run_experiment, request);
  EXPECT_EQ(duals(run_experiment(request)), expected);
  EXPECT_EQ(duals(beside.get()), expected);
  EXPECT_EQ(openblas_threads(), threads);
}

TEST(Guest, DoesNotLowerTheCallersLimitOnTbbThreads) {
  constexpr auto kLimit = tbb::global_control::max_allowed_parallelism;
  const tbb::global_control own(kLimit, 500);
  std::atomic<bool> lowered = false;
  Request request = plant("clp");
  request.interrupted = [&] {
    lowered = lowered || tbb::global_control::active_value(kLimit) != 500;
    return false;
  };
  EXPECT_TRUE(run_experiment(request).ok);
  EXPECT_FALSE(lowered);
}

TEST(Guest, AnInterruptAtAnyMomentLeavesTheCallersGlpkWhole) {
  glp_prob* own = glp_create_prob();
  glp_add_cols(own, 7);
  std::string printed;
  glp_term_hook(
      [](void* text, const char* more) {
        *static_cast<std::string*>(text) += more;
        return 1;
      },
      &printed);
  int blocks = 0;
  glp_mem_usage(&blocks, nullptr, nullptr, nullptr);

  Request request = plant("glpk");
  request.set = {"simulation={stages=3, training_paths=64, evaluation_paths=4}",
                 "methods.whole={plugin='po_lp', lp='glpk'}"};
  request.only = {"whole"};
  request.threads = 1;
  std::atomic<int> polls = 0;
  for (int patience = 0;; ++patience) {
    polls = 0;
    request.interrupted = [&] { return ++polls > patience; };
    try {
      ASSERT_TRUE(run_experiment(request).ok);
      break;
    } catch (const Interrupted&) {
      int left = 0;
      glp_mem_usage(&left, nullptr, nullptr, nullptr);
      ASSERT_EQ(left, blocks) << "after poll " << patience;
    }
  }
  EXPECT_GT(polls, 10);
  EXPECT_EQ(glp_get_num_cols(own), 7);
  glp_printf("mine");
  EXPECT_EQ(printed, "mine");
  glp_free_env();
}

}  // namespace
}  // namespace pathwise::test
