// Toolkit: what most methods need: the option `basis`, with its checks, and estimates of memory.
//
// - Call the functions that take a Setup in the constructor, so that --check finds the mistakes.
// - An estimate is in bytes, and errs on the high side.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <string_view>

#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

/// The declaration of the option `basis`.
Option basis_option();

/// Builds the basis of that option. Throws InputError if it has more functions than there are
/// training paths.
std::shared_ptr<const Basis> basis_for_values(const Setup& setup);
/// As basis_for_values(), but also throws if the basis has no expectations.
std::shared_ptr<const Basis> checked_basis(const Setup& setup);

/// For a method that learns its functions: throws InputError if the training paths are too few.
void require_training_paths(const Setup& setup);

/// The most functions at any stage.
int largest_size(const Problem& problem, const Basis& basis);

/// How many maturities must be simulated to take the expectations of a basis.
int maturities_for(const Problem& problem, const Basis& basis);

/// The memory of the paths from Context::simulate().
double path_memory_bytes(const Problem& problem, int paths, int maturities);
/// The memory of Branching::branching_paths(), and what each thread adds for inner samples.
double branching_memory_bytes(const Graph& graph, int paths);
double branching_thread_bytes(const Graph& graph);

/// The base of a method that tells the host all that it needs to estimate memory.
class SizedMethod : public Method, public MemoryUse {
 public:
  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == MemoryUse::kName ? static_cast<const MemoryUse*>(this) : nullptr;
  }
};

/// A penalty of zero, whose dual bound is the value of perfect foresight.
class NoPenalty final : public ValueFunction {
 public:
  [[nodiscard]] int maturities() const override { return 1; }
  void expected(int /*stage*/, std::span<const int> /*modes*/, const Curves& /*curves*/,
                Rows<double> out) const override {
    std::ranges::fill(out.all(), 0.0);
  }
};

}  // namespace pathwise
