// Training paths from which fresh steps branch off.
#pragma once

#include <memory>
#include <string_view>

#include "numerics/graph.hpp"
#include "pathwise/method.hpp"

namespace pathwise {

/// Safe from many threads. They take little memory however long the horizon is.
class BranchingPaths : public Component {
 public:
  /// A quarter of them have larger shocks than the model's, so that a fit also sees the tails.
  static bool is_spread(int path) { return path / 2 % 4 == 3; }

  /// Fills a batch's curves of their stage.
  virtual void write(int batch, const WritableCurves& curves) const = 0;

  /// The same, and a row for each landing that starts there: the mean of the value ahead over so
  /// many fresh steps, in today's money.
  virtual void branch(int batch, const WritableCurves& curves, const ValueFunction& later,
                      int count, Rows<double> means) const = 0;
};

/// Capability of the host's Context.
class Branching {
 public:
  static constexpr std::string_view kName = "pathwise.branching";

  /// About the most that the paths hold, unless a single state is large.
  static constexpr double kUsualBytes = 3e8;

  /// How many stages lie between two at which paths are held.
  static int stride(const Problem& problem, int count);
  static double memory_bytes(const Problem& problem, int count);
  /// What each thread holds to take fresh steps, in a fit or an evaluation.
  static double thread_bytes(const Graph& graph);

  [[nodiscard]] virtual std::unique_ptr<const BranchingPaths> branching_paths(
      const Graph& graph, int count, Context& context) const = 0;

 protected:
  ~Branching() = default;
};

}  // namespace pathwise
