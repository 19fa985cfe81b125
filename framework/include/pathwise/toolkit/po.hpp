// Toolkit: pathwise optimization (Desai, Farias and Moallemi). It chooses the penalty of an
// information relaxation by minimising the mean dual value of the training paths.
//
// - Make a PathwiseProblem inside fit(), move a Point, and return finish(point).
// - The objective is convex. It is no valid bound, since the point was chosen on the same paths.
// - Call these functions from one thread. They use all threads themselves.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "pathwise/toolkit/expectations.hpp"

namespace pathwise {

/// The options that these methods share.
struct PathwiseSettings {
  /// Reads `basis`, and `inner_samples`, `validate` and `precondition` if the method declares them.
  PathwiseSettings(const Setup& setup, const Problem& taken);
  /// For a method that needs the asset to list its actions, which rules out a continuous inventory.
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
  /// The nodes that have coordinates, in order.
  [[nodiscard]] const std::vector<int>& movable_nodes() const { return movable_; }

  /// Adds the weights of the basis that a node's coordinates stand for.
  void add_weights(int node, std::span<const double> coordinates, std::span<double> weights) const;
  /// Writes a row per coordinate of a node: the penalty that one unit of it puts on an action that
  /// starts on the curves `started` and lands on `landed`.
  void unit_penalties(int node, const Curves& started, const Curves& landed,
                      Rows<double> out) const;

  /// The point whose penalty is that of LSM's value function.
  Point lsm_point();
  /// The point nearest to no penalty. A penalty that every plan must pay keeps LSM's
  /// weights.
  Point zero_point();
  /// The point's value function. Use it only as a penalty, after for_evaluation(): finish() gives
  /// a far better policy.
  [[nodiscard]] std::shared_ptr<LinearValues> values(const Point& point) const;

  /// One batch with its payoffs and penalties set.
  struct Batch {
    explicit Batch(const Graph& graph) : program(PathwiseDp::make(graph)), penalties(graph) {}
    int index = 0;
    int shard = 0;
    std::unique_ptr<PathwiseDp> program;
    Penalties penalties;
    Matrix flows;  ///< Scratch space for PathwiseDp::solve_smoothed().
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
  /// The objective and its gradient, with each maximum replaced by a soft maximum at temperature
  /// `tau`, a small positive share of spread(). For a minibatch, the training batches are split
  /// into `parts` runs, none of them empty, and only run `part` is used.
  Smoothed smoothed(const Point& point, double tau, int part = 0, int parts = 1);

  /// The derivative of the sum of the training paths' values in the coordinates of some nodes,
  /// which are in order. `flows` gives a row per landing of the graph: the chance that each path of
  /// a batch makes it. Only the landings at those nodes are read.
  [[nodiscard]] std::vector<double> slope(
      std::span<const int> nodes, const std::function<Rows<const double>(int batch)>& flows) const;

  /// The mean absolute deviation of the paths' values, which serves as the problem's unit of money.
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
  // The weights at the zero Point: 0, except at pinned_nodes().
  std::shared_ptr<LinearValues> origin_;
  Pool<Batch> batches_;
};

/// The best iterate so far: on the training paths, or on separate validation paths.
class Incumbent {
 public:
  Incumbent(PathwiseProblem& problem, Point start);

  /// Keeps `point` if it is the new best, and says so. `objective` is its training objective.
  /// It also offers a checkpoint.
  bool offer(const Point& point, double objective);

  /// For a long stretch between offers: if a checkpoint is due, it measures the fit of point(), or
  /// of `trial` if that has the better objective and there is no validation. It keeps nothing.
  void offer_checkpoint(const Point& trial) const;

  [[nodiscard]] const Point& point() const { return point_; }
  /// The training objective of point().
  [[nodiscard]] double objective() const { return objective_; }

  /// Whether the last `patience` offers all failed to improve on the validation paths, if any.
  [[nodiscard]] bool overfitting(int patience) const {
    return validation_ && offers_without_gain_ >= patience;
  }

  void report(Diagnostics& diagnostics) const;

 private:
  PathwiseProblem& problem_;
  Point point_;
  double objective_;
  std::unique_ptr<const Paths> validation_;
  std::vector<double> start_values_;  // By validation path.
  std::vector<double> history_;       // The validation objective of the start and of each offer.
  // The best point's validation change from the start, plus 2 standard errors.
  double best_change_ = 0;
  int chosen_iterate_ = 0;
  int offers_without_gain_ = 0;
};

inline constexpr int kDefaultPasses = 120;

/// Minimises the smoothed objective by L-BFGS at falling temperatures, after minibatch steps if
/// there are many paths. It starts at the incumbent, and offers it each iterate. A pass computes
/// the objective and its gradient on all training paths. Reports `passes` and
/// `objective_by_iteration`.
void minimize_smoothed(PathwiseProblem& problem, int max_passes, Incumbent& incumbent,
                       Diagnostics& diagnostics);

/// The memory of a PathwiseProblem, its Incumbent, and `passes` passes of minimize_smoothed().
double pathwise_memory_bytes(const Graph& graph, const PathwiseSettings& settings, int passes);

/// The memory that the threads add. Their dynamic programs are freed before the evaluation builds
/// its own, so they are not counted.
MemoryUse::Needs pathwise_needs(const Graph& graph, const PathwiseSettings& settings, int passes,
                                int threads);

}  // namespace pathwise
