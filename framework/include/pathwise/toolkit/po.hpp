// Toolkit: pathwise optimization. It minimises the dual value of the training paths over a penalty.
//
// - Make a PathwiseProblem inside fit(), move a Point, and return finish(point).
// - The objective is convex, and is no bound: the point has seen those paths.
// - Call these functions from one thread. They use all threads themselves.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "pathwise/toolkit/regression.hpp"

namespace pathwise {

/// The options that these methods share.
struct PathwiseSettings {
  /// Reads `basis`, and `validate` and `precondition` if the method declares them.
  PathwiseSettings(const Setup& setup, const Problem& taken);
  /// For a method that needs listed actions.
  explicit PathwiseSettings(const Setup& setup);

  static Option validate_option();
  static Option precondition_option();
  static Option lp_option();

  [[nodiscard]] int validation_paths() const;

  const Problem& problem;
  std::shared_ptr<const Basis> basis;
  bool precondition = true;
  bool validate = false;
};

class Coordinates;

/// All nodes' coordinates, one node after another. They are the weights after block PCA (Yang et
/// al., section 5.1): along each, the penalty has unit variance in today's money.
using Point = std::vector<double>;

/// The mean of the training paths' values, as a function of the penalty (Yang et al., equation 7).
class PathwiseProblem {
 public:
  static constexpr int kShards = 32;

  /// Simulates the training paths and preconditions.
  PathwiseProblem(const PathwiseSettings& settings, Context& context);
  ~PathwiseProblem();

  [[nodiscard]] const PathwiseSettings& settings() const { return settings_; }
  [[nodiscard]] Context& context() const { return context_; }
  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const Basis& basis() const { return *settings_.basis; }
  [[nodiscard]] const Paths& paths() const { return *paths_; }

  /// How many coordinates there are, where a node's begin, and how many it has.
  [[nodiscard]] int size() const;
  [[nodiscard]] int offset(int node) const;
  [[nodiscard]] int rank(int node) const;
  /// Those with coordinates, in order.
  [[nodiscard]] const std::vector<int>& movable_nodes() const { return movable_; }

  /// Adds the weights of the basis that a node's coordinates stand for.
  void add_weights(int node, std::span<const double> coordinates, std::span<double> weights) const;
  /// Writes a row per coordinate of a node: the penalty of one unit of it, for a landing between
  /// those curves.
  void unit_penalties(int node, const Curves& started, const Curves& landed,
                      Rows<double> out) const;

  Point lsm_point();
  /// No penalty, or as near to that as can be: one that every plan must pay stays as LSM has it.
  Point zero_point();
  /// A penalty only. Acting greedily on it is poor: finish() gives the policy.
  [[nodiscard]] std::shared_ptr<LinearValues> values(const Point& point) const;

  /// One batch with its payoffs and penalties set.
  struct Batch {
    explicit Batch(const Graph& graph) : program(PathwiseDp::make(graph)), penalties(graph) {}
    int index = 0;
    int shard = 0;
    std::unique_ptr<PathwiseDp> program;
    Penalties penalties;
    Matrix flows;  ///< Room for PathwiseDp::solve_smoothed().
  };
  void for_each_batch_of(const Paths& paths, const Point& point,
                         const std::function<void(Batch&)>& work);

  /// Each path's value (the paper's U_0).
  std::vector<double> path_values(const Paths& paths, const Point& point);
  double objective(const Point& point);

  struct Smoothed {
    double value = 0;
    double objective = 0;  ///< Unsmoothed.
    std::vector<double> gradient;
  };
  /// With each maximum smoothed at temperature `tau`, which is positive: a small share of spread().
  /// It is the mean over one of `parts` runs of the training batches, none of them empty.
  Smoothed smoothed(const Point& point, double tau, int part = 0, int parts = 1);

  /// The derivative of the sum of the training paths' values in the coordinates of some nodes,
  /// which are in order. `flows` gives a row per landing of the graph: the chance that each path of
  /// a batch makes it. Only the landings at those nodes are read.
  [[nodiscard]] std::vector<double> slope(
      std::span<const int> nodes, const std::function<Rows<const double>(int batch)>& flows) const;

  /// A typical distance of a path's value from the mean: the problem's own unit of money.
  /// If it is zero, no other point does better.
  double spread(const Point& point);

  /// The penalty of `point`, and the policy from regressing each node's pathwise value on the
  /// basis (Yang et al., section 4.3). The penalty's own weights lack the intercept that a policy
  /// needs.
  Fit finish(const Point& point, Diagnostics diagnostics);

 private:
  const LinearValues& lsm();
  void for_each_batch_from(int first, const Shards& shards, const Paths& paths, const Point& point,
                           const std::function<void(Batch&)>& work);

  const PathwiseSettings& settings_;
  Context& context_;
  Graph graph_;
  std::unique_ptr<const Paths> paths_;
  std::unique_ptr<const Coordinates> coordinates_;
  std::vector<int> movable_;
  std::shared_ptr<const LinearValues> lsm_;
  std::shared_ptr<LinearValues> origin_;  // Zero, but for the pinned nodes.
  Pool<Batch> batches_;
};

/// The best iterate so far: on the training paths, or on separate validation paths.
class Incumbent {
 public:
  Incumbent(PathwiseProblem& problem, Point start);

  /// Says whether `point`, whose training objective is given, is the new best.
  bool offer(const Point& point, double objective);

  [[nodiscard]] const Point& point() const { return point_; }
  /// Its training objective.
  [[nodiscard]] double objective() const { return objective_; }

  /// With validation: whether several offers in a row did worse than an earlier one.
  [[nodiscard]] bool overfitting(int patience) const {
    return validation_ && setbacks_ >= patience;
  }

  void report(Diagnostics& diagnostics) const;

 private:
  PathwiseProblem& problem_;
  Point point_;
  double objective_;
  std::unique_ptr<const Paths> validation_;
  std::vector<double> start_values_;  // By validation path.
  std::vector<double> history_;       // The validation objective of the start and of each offer.
  double change_ = 0;                 // A cautious estimate of the best point's, from the start.
  int chosen_ = 0;
  int setbacks_ = 0;
};

inline constexpr int kDefaultPasses = 120;

/// L-BFGS on the smoothed objective, sharpened step by step. With many paths, steps on parts of
/// them go first. It starts at the incumbent, and offers it each iterate. A pass computes the
/// objective and its gradient on all training paths. Reports `passes` and `objective_by_iteration`.
void minimize_smoothed(PathwiseProblem& problem, int max_passes, Incumbent& incumbent,
                       Diagnostics& diagnostics);

/// Of a PathwiseProblem with its Incumbent, and of so many passes of minimize_smoothed().
double pathwise_memory_bytes(const Graph& graph, const PathwiseSettings& settings, int passes);

/// What its threads add. Their dynamic programs make way for the evaluation's, and do not count.
MemoryUse::Needs pathwise_needs(const Graph& graph, const PathwiseSettings& settings, int passes,
                                int threads);

}  // namespace pathwise
