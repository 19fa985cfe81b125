// Measures a fit on fresh paths.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>

#include "bounds/behaviour/instruments.hpp"
#include "bounds/evaluation/evaluation.hpp"
#include "bounds/paths/path_source.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {

struct Tally;

/// Who has supplied the exact expectations of a fit. An outside plugin's are tested more closely.
enum class Expectations { built_in, outside };

/// The fewest paths, with those in the tails, that a sample is ever cut to.
inline constexpr int kSmallestSample = 512;

/// Measures one fit, on as many samples as are asked for. Throws std::runtime_error if a plugin
/// gives a number that is not finite, leaves one unwritten, keeps state, or reads prices that it
/// may not.
class Evaluator {
 public:
  /// The arguments must outlive it. `seed` chooses the paths on which it first tries out the fit.
  Evaluator(PathSource& source, const Fit& fit, std::uint64_t seed, Context& context,
            const Calendar* calendar = nullptr, Expectations expectations = Expectations::built_in);

  /// Streams that many ordinary paths, an even number, and further ones in the tails. For a seed,
  /// they are the same for every fit. All its work stays within that of `most_paths`.
  [[nodiscard]] Evaluation measure(std::uint64_t seed, int paths,
                                   double most_paths = HUGE_VAL) const;

  /// The same with few tail paths and no behaviour. It tells how wide the interval will be, but
  /// its bounds must not be shown.
  [[nodiscard]] Evaluation pilot(std::uint64_t seed, int paths) const;

  /// The ordinary paths that simulation.evaluation_paths stands for, and the reverse.
  [[nodiscard]] int paths_for(int setting) const;
  [[nodiscard]] int setting_for(int paths) const;

 private:
  [[nodiscard]] Tally tally(const EvaluationSample& sample) const;
  [[nodiscard]] Evaluation judged(const Tally& tally, const EvaluationSample& sample,
                                  std::uint64_t seed) const;

  const PathSource& source_;
  const Fit& fit_;
  Context& context_;
  Graph graph_;
  Instruments instruments_;
  std::unique_ptr<const DualSolver> dual_;  // Null unless the fit has a penalty.
  bool doubts_expectations_;
};

/// The most threads that find work on so many paths.
int busy_threads(const PathSource& source, int threads, int paths);

/// About how many bytes an Evaluator holds on busy threads, beside a fit of the given kind.
double evaluation_memory_bytes(const Graph& graph, const PathSource& source,
                               const MemoryUse::Needs& fit, int threads, int paths);

}  // namespace pathwise
