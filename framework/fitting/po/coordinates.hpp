// The variables of pathwise optimization: block PCA (Yang et al., section 5.1).
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "pathwise/toolkit/po.hpp"

namespace pathwise {

/// The nodes whose weights stay as LSM found them, in order: those on a plan with the fewest
/// landings. A penalty that every plan must pay averages zero, but not on a sample, so scaling it
/// up would lower the training objective without end. An asset that can stop at once has none.
std::vector<int> pinned_nodes(const Graph& graph);

/// Maps each node's coordinates to its weights. Directions in which the penalty does not move
/// are dropped. In the others it has unit variance, in today's money, over all ways of landing.
class Coordinates {
 public:
  /// With `rotate` the directions are principal components; without, they are the scaled functions
  /// themselves. Both span the same penalties.
  Coordinates(const Graph& graph, const Basis& basis, const Paths& paths, bool rotate,
              Context& context);

  static double memory_bytes(const Graph& graph, const Basis& basis);

  [[nodiscard]] int size() const { return offsets_.back(); }
  [[nodiscard]] int offset(int node) const { return offsets_[node]; }
  [[nodiscard]] int rank(int node) const { return offsets_[node + 1] - offsets_[node]; }

  /// A row of basis weights per coordinate. The node's rank must be positive.
  [[nodiscard]] Rows<const double> directions(int node) const {
    return transforms_[node]->directions;
  }

  /// Adds the weights that a node's coordinates stand for.
  void add_weights(int node, std::span<const double> coordinates, std::span<double> weights) const;
  /// The coordinates with the same penalties as `values`.
  [[nodiscard]] Point project(const LinearValues& values) const;

  /// The map between coordinates and weights, shared by nodes with the same landing pattern.
  struct Transform {
    Matrix directions;
    Matrix projection;  ///< From weights to coordinates.
  };

 private:
  const Graph& graph_;
  // By node; null if its weights are fixed.
  std::vector<std::shared_ptr<const Transform>> transforms_;
  std::vector<int> offsets_;
};

double mean_of(std::span<const double> values);

/// Writes a row per function: its value at `landed`, less its expectation at `started`.
void martingale_increments(const Basis& basis, const Curves& started, const Curves& landed,
                           Rows<double> out);

}  // namespace pathwise
