// Measures a fit on fresh paths.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "host/evaluation/dual_bound.hpp"
#include "host/policies/behaviour.hpp"
#include "host/policies/instruments.hpp"
#include "pathwise/method.hpp"
#include "pathwise/problem.hpp"

namespace pathwise {

class EvaluationSample;
struct Tally;

/// The test that the penalties average zero, made for every way of landing in a stage and mode.
struct PenaltyCheck {
  bool passed = true;
  int tests = 0;
  double worst_ratio = 0;  ///< The largest |mean| over what chance allows; above 1 fails.
  std::string worst;       ///< Where that was, and by how much, in words.
};

/// Who has supplied the exact expectations of a fit. An outside plugin's are tested more closely.
enum class Expectations { built_in, outside };

struct Evaluation {
  /// Why there are no bounds, and the remedy. `lower` and `dual` are then left out.
  std::optional<std::string> withheld;
  std::optional<Estimate> lower;
  std::optional<Estimate> lower_plain;
  std::optional<Estimate> dual;
  double gap_error = 0;  ///< The standard error of their difference.
  std::optional<PenaltyCheck> penalty_check;
  /// If the bounds rest on outside expectations: how large an error in them the run could have
  /// missed, in today's money.
  std::optional<double> possible_error;
  std::optional<Behaviour> behaviour;
  int tail_paths = 0;
  int inner_samples = 0;  ///< Of each path and stage, if the fit has no exact expectations.
  int ordinary_paths = 0;
};

/// The fewest paths, with those in the tails, that a sample is ever cut to.
inline constexpr int kSmallestSample = 512;

/// Measures one fit, on as many samples as are asked for. Throws std::runtime_error if a plugin
/// gives a number that is not finite, leaves one unwritten, keeps state, or reads prices that it
/// may not.
class Evaluator {
 public:
  /// All must outlive it. Hedges are in Instruments(problem, calendar).
  Evaluator(const Problem& problem, const Fit& fit, std::uint64_t seed, Context& context,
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
  [[nodiscard]] Evaluation judged(const Tally& tally, const EvaluationSample& sample) const;

  const Fit& fit_;
  Context& context_;
  Graph graph_;
  Instruments instruments_;
  std::optional<DualBound> dual_;
  std::shared_ptr<const EvaluationSample> pattern_;  // That each sample is redrawn from.
  bool doubts_expectations_;
};

/// The most threads that find work on so many paths.
int busy_threads(int threads, int paths);

/// About how many bytes evaluate() holds on busy threads, beside a fit of the given kind.
double evaluation_memory_bytes(const Graph& graph, const MemoryUse::Needs& fit, int threads,
                               int paths);

}  // namespace pathwise
