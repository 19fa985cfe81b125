#include "fitting/po/gradient_sums.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {

// A landing's penalty is the function's value less its expectation, and is subtracted from the
// path's value. So each landing enters two terms, with signs -1 and +1.
GradientSums::GradientSums(const Graph& graph, const Basis& basis, std::span<const int> nodes)
    : graph_(&graph), basis_(&basis), nodes_(nodes.begin(), nodes.end()) {
  // Ordered by the stage seen from, so that each stage's curves are read while they are in cache.
  std::map<std::pair<int, int>, std::map<int, std::vector<int>>> groups;
  for (int index = 0; index < graph.landing_count(); ++index) {
    const Landing& landing = graph.landings()[index];
    if (std::ranges::binary_search(nodes, landing.node)) {
      const int stage = graph.nodes()[landing.node].stage;
      groups[{landing.from, stage}][landing.node].push_back(index);
      groups[{stage, stage}][landing.node].push_back(index);
    }
  }
  for (const auto& [stages, rows] : groups) {
    Term& term = terms_.emplace_back();
    term.seen_from = stages.first;
    term.stage = stages.second;
    term.sign = term.seen_from == term.stage ? -1 : 1;
    term.sums = Matrix(count_of(rows), basis.size(term.stage));
    for (const auto& [node, landings] : rows) {
      term.nodes.push_back(node);
      term.landings.push_back(landings);
    }
  }
}

// The sums have a row for each landing and each node, and each row has a list of landings.
double GradientSums::memory_bytes(const Graph& graph, const Basis& basis) {
  constexpr double kListBytes = 80;
  double bytes = 0;
  for (int stage = 0; stage < graph.stages(); ++stage) {
    const auto add = [&](int to, const std::vector<int>& modes) {
      bytes += modes.empty() ? 0
                             : 2 * sizeof(Term) +
                                   count_of(modes) * (kListBytes + basis.size(to) * sizeof(double));
    };
    add(stage, graph.stage(stage).free_modes);
    for (const Hop& hop : graph.stage(stage).hops) {
      add(hop.to, hop.modes);
    }
  }
  return bytes;
}

void GradientSums::add(const Paths& paths, int batch, Rows<const double> flows) {
  thread_local Matrix series;
  const int valid = std::min(kBatch, paths.count() - batch * kBatch);
  for (Term& term : terms_) {
    std::ranges::fill(series.reshape(term.sums.rows(), kBatch).all(), 0.0);
    for (int row = 0; row < series.rows(); ++row) {
      for (const int landing : term.landings[row]) {
        add_scaled(series[row], term.sign, flows[landing].first(valid));
      }
    }
    basis_->correlate(term.stage, paths.curves(batch, term.seen_from), series, term.sums);
  }
}

void GradientSums::merge(const GradientSums& other) {
  for (int k = 0; k < count_of(terms_); ++k) {
    add_scaled(terms_[k].sums.all(), 1, other.terms_[k].sums.all());
  }
}

std::vector<double> GradientSums::in_coordinates(const Coordinates& coordinates,
                                                 Context& context) const {
  std::map<int, std::vector<double>> by_node;
  for (const Term& term : terms_) {
    for (int row = 0; row < term.sums.rows(); ++row) {
      std::vector<double>& sum = by_node[term.nodes[row]];
      sum.resize(term.sums.columns());
      add_scaled(sum, graph_->problem().discount[term.stage], term.sums[row]);
    }
  }
  std::vector<int> firsts = {0};
  for (const int node : nodes_) {
    firsts.push_back(firsts.back() + coordinates.rank(node));
  }
  std::vector<double> slopes(firsts.back());
  for_each_batch(context, Shards(count_of(nodes_)), [&](int /*shard*/, int index) {
    const int node = nodes_[index];
    for (int k = 0; k < coordinates.rank(node); ++k) {
      const std::vector<double>& sum = by_node.at(node);
      slopes[firsts[index] + k] = std::transform_reduce(
          sum.begin(), sum.end(), coordinates.directions(node)[k].begin(), 0.0);
    }
  });
  return slopes;
}

}  // namespace pathwise
