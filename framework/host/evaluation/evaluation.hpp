// Measures a fit on fresh paths.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "host/policies/behaviour.hpp"
#include "host/policies/instruments.hpp"
#include "pathwise/method.hpp"
#include "pathwise/problem.hpp"

namespace pathwise {

class Graph;

/// The test that the penalties average zero, made for every way of landing in a stage and mode.
struct PenaltyCheck {
  bool passed = true;
  int tests = 0;
  double worst_ratio = 0;  ///< The largest |mean| over what chance allows; above 1 fails.
  std::string worst;       ///< Where that was, and by how much, in words.
};

struct Evaluation {
  /// Why there are no bounds, and the remedy. `lower` and `dual` are then left out.
  std::optional<std::string> withheld;
  std::optional<Estimate> lower;
  std::optional<Estimate> lower_plain;
  std::optional<Estimate> dual;
  std::optional<PenaltyCheck> penalty_check;
  std::optional<Behaviour> behaviour;
  int tail_paths = 0;
  int inner_samples = 0;  ///< Of each path and stage, if the fit has no exact expectations.
  int ordinary_paths = 0;
};

/// Streams `paths` evaluation paths, rounded up to whole pairs, and further ones in the tails. They
/// are the same for every fit. Throws std::runtime_error if a plugin gives a number that is not
/// finite, or reads prices that it may not. Hedges are in Instruments(problem, calendar).
Evaluation evaluate(const Problem& problem, const Fit& fit, std::uint64_t seed, int paths,
                    Context& context, const Calendar* calendar = nullptr);

/// The most threads that find work on so many paths.
int busy_threads(int threads, int paths);

/// About how many bytes evaluate() holds on busy threads, beside a fit of the given kind.
double evaluation_memory_bytes(const Graph& graph, const MemoryUse::Needs& fit, int threads,
                               int paths);

}  // namespace pathwise
