// Minimise, over the penalty's weights, the mean of the training paths' values (Yang et al.,
// equation 7). That mean is not a bound: the weights have seen the paths.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "numerics/parallel.hpp"
#include "numerics/pathwise_dp.hpp"
#include "numerics/penalties.hpp"
#include "numerics/po/coordinates.hpp"
#include "numerics/po/settings.hpp"

namespace pathwise {

class PathwiseProblem {
 public:
  static constexpr int kShards = 32;

  /// Simulates the training paths and preconditions.
  PathwiseProblem(const PathwiseSettings& settings, Context& context);

  [[nodiscard]] const PathwiseSettings& settings() const { return settings_; }
  [[nodiscard]] Context& context() const { return context_; }
  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const Basis& basis() const { return *settings_.basis; }
  [[nodiscard]] const Paths& paths() const { return *paths_; }
  [[nodiscard]] const Coordinates& coordinates() const { return coordinates_; }
  /// Those with coordinates, in order.
  [[nodiscard]] const std::vector<int>& movable_nodes() const { return movable_; }

  Point lsm_point();
  /// No penalty, or as near to that as the pinned nodes allow.
  Point zero_point();
  [[nodiscard]] std::shared_ptr<LinearValues> values(const Point& point) const;

  /// One batch with its payoffs and penalties set.
  struct Batch {
    explicit Batch(const Graph& graph) : program(PathwiseDp::make(graph)), penalties(graph) {}
    int index = 0;
    int shard = 0;
    std::unique_ptr<PathwiseDp> program;
    Penalties penalties;
    Matrix flows;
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
  Smoothed smoothed(const Point& point, double tau);

  /// A typical distance of a path's value from the mean: the problem's own unit of money.
  double spread(const Point& point);

  /// The penalty of `point`, and the policy from regressing each node's pathwise value on the
  /// basis (Yang et al., section 4.3). The penalty's own weights lack the intercept that a policy
  /// needs.
  Fit finish(const Point& point, Diagnostics diagnostics);

 private:
  const LinearValues& lsm();

  const PathwiseSettings& settings_;
  Context& context_;
  Graph graph_;
  std::unique_ptr<const Paths> paths_;
  Coordinates coordinates_;
  std::vector<int> movable_;
  std::shared_ptr<const LinearValues> lsm_;
  std::shared_ptr<LinearValues> origin_;  // Zero, but for the pinned nodes.
  Pool<Batch> batches_;
};

double mean_of(std::span<const double> values);

}  // namespace pathwise
