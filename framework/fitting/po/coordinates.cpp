#include "fitting/po/coordinates.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/regression.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {
namespace {

// A function with less than this share of its variance outside the others' span is dropped.
constexpr double kCollinearShare = 1e-9;
// An increment below this share of the function's value is rounding noise.
constexpr double kRoundingNoise = 1e-7;

/// A node's stage, and the stages from which actions land on it. Nodes with the same pattern have
/// the same Gram matrix.
using LandingPattern = std::pair<int, std::vector<int>>;

/// Gives each node's pattern, which is empty for a pinned node.
std::vector<LandingPattern> landing_patterns(const Graph& graph) {
  std::vector<LandingPattern> patterns(graph.nodes().size());
  for (const Landing& landing : graph.landings()) {
    patterns[landing.node].first = graph.nodes()[landing.node].stage;
    patterns[landing.node].second.push_back(landing.from);
  }
  for (const int node : pinned_nodes(graph)) {
    patterns[node] = {};
  }
  return patterns;
}

// The Gram matrix (second moments) of the martingale increments over one hop, in today's money.
Matrix hop_gram(const Graph& graph, const Basis& basis, const Paths& paths, const Hop& hop,
                MomentEstimator& estimator) {
  const int size = basis.size(hop.to);
  const SampleMoments moments =
      estimator.estimate(paths.count(), size, 0, [&](const SampleBatch& batch) {
        martingale_increments(basis, paths.curves(batch.batch, hop.from),
                              paths.curves(batch.batch, hop.to), batch.functions);
      });
  Matrix values(size, kBatch);
  basis.evaluate(hop.to, paths.curves(0, hop.to), values);
  Matrix gram = moments.covariance;
  for (int k = 0; k < size; ++k) {
    add_scaled(gram[k], moments.function_means[k], moments.function_means);
  }
  for (int k = 0; k < size; ++k) {
    if (gram[k][k] <=
        kRoundingNoise * kRoundingNoise * dot(values[k], values[k]) / kBatch + 1e-200) {
      for (int other = 0; other < size; ++other) {
        gram[k][other] = 0;
        gram[other][k] = 0;
      }
    }
  }
  scale_by(gram.all(), std::pow(graph.problem().discount[hop.to], 2));
  return gram;
}

Coordinates::Transform make_transform(const Matrix& gram, bool rotate) {
  const std::vector<int> kept = independent_columns(gram, kCollinearShare);
  const int rank = count_of(kept);
  Matrix directions(rank, gram.rows());
  Matrix covariances(rank, gram.rows());  // Of each direction with each function.
  Matrix correlations(rank, rank);
  for (int i = 0; i < rank; ++i) {
    directions[i][kept[i]] = 1 / std::sqrt(gram[kept[i]][kept[i]]);
    add_scaled(covariances[i], directions[i][kept[i]], gram[kept[i]]);
    for (int j = 0; j < rank; ++j) {
      correlations[i][j] = covariances[i][kept[j]] / std::sqrt(gram[kept[j]][kept[j]]);
    }
  }
  if (!rotate) {
    return {directions, transposed(solve_ridge(correlations, 1e-15, transposed(covariances)))};
  }
  Eigensystem components = symmetric_eigensystem(correlations);
  for (int i = 0; i < rank; ++i) {
    scale_by(components.vectors[i], 1 / std::sqrt(std::max(components.values[i], 1e-14)));
  }
  return {product(components.vectors, directions), product(components.vectors, covariances)};
}

}  // namespace

void martingale_increments(const Basis& basis, const Curves& started, const Curves& landed,
                           Rows<double> out) {
  thread_local Matrix expected;
  basis.evaluate(landed.stage(), started, expected.reshape(out.rows(), out.columns()));
  basis.evaluate(landed.stage(), landed, out);
  add_scaled(out.all(), -1, expected.all());
}

std::vector<int> pinned_nodes(const Graph& graph) { return state_of(graph).shortest_plan(graph); }

// Each pattern has a Gram matrix, and a Transform of two matrices that are no larger.
double Coordinates::memory_bytes(const Graph& graph, const Basis& basis) {
  const std::vector<LandingPattern> patterns = landing_patterns(graph);
  double numbers = 12.0 * count_of(patterns);
  for (const auto& [stage, starts] : std::set(patterns.begin(), patterns.end())) {
    numbers += starts.empty() ? 0 : 3 * std::pow(basis.size(stage), 2);
  }
  return numbers * sizeof(double);
}

Coordinates::Coordinates(const Graph& graph, const Basis& basis, const Paths& paths, bool rotate,
                         Context& context)
    : graph_(graph), transforms_(graph.nodes().size()), offsets_{0} {
  const std::vector<LandingPattern> patterns = landing_patterns(graph);
  std::map<LandingPattern, Matrix> grams;
  for (const LandingPattern& pattern : patterns) {
    if (!pattern.second.empty()) {
      grams.try_emplace(pattern, basis.size(pattern.first), basis.size(pattern.first));
    }
  }

  MomentEstimator estimator(context);
  for (int stage = 0; stage < graph.stages(); ++stage) {
    context.progress("preconditioning", 1.0 * stage / graph.stages());
    for (const Hop& hop : graph.stage(stage).hops) {
      const Matrix part = hop_gram(graph, basis, paths, hop, estimator);
      for (auto entry = grams.lower_bound({hop.to, {}});
           entry != grams.end() && entry->first.first == hop.to; ++entry) {
        if (std::ranges::binary_search(entry->first.second, stage)) {
          add_scaled(entry->second.all(), 1, part.all());
        }
      }
    }
  }

  std::map<LandingPattern, std::shared_ptr<const Transform>> transforms;
  std::vector<const LandingPattern*> order;
  order.reserve(grams.size());
  for (const auto& entry : grams) {
    order.push_back(&transforms.try_emplace(entry.first).first->first);
  }
  context.parallel_for(count_of(order), [&](int k) {
    transforms.at(*order[k]) =
        std::make_shared<Transform>(make_transform(grams.at(*order[k]), rotate));
  });
  for (int node = 0; node < count_of(transforms_); ++node) {
    if (!patterns[node].second.empty()) {
      transforms_[node] = transforms.at(patterns[node]);
    }
    offsets_.push_back(offsets_.back() +
                       (transforms_[node] ? transforms_[node]->directions.rows() : 0));
  }
}

void Coordinates::add_weights(int node, std::span<const double> coordinates,
                              std::span<double> weights) const {
  for (int k = 0; k < rank(node); ++k) {
    add_scaled(weights, coordinates[k], directions(node)[k]);
  }
}

Point Coordinates::project(const LinearValues& values) const {
  Point point;
  for (int index = 0; index < count_of(transforms_); ++index) {
    const Node& node = graph_.nodes()[index];
    for (int k = 0; k < rank(index); ++k) {
      point.push_back(dot(transforms_[index]->projection[k],
                          values.weights(node.stage)[values.row(node.stage, node.mode)]));
    }
  }
  return point;
}

}  // namespace pathwise
