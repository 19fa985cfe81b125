#include "pathwise/toolkit/regression.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace pathwise {

LinearValues::LinearValues(const Graph& graph, std::shared_ptr<const Basis> basis)
    : basis_(std::move(basis)),
      maturities_(maturities_for(graph.problem(), *basis_)),
      basis_maturities_(maturities_ - graph.problem().longest_action) {
  for (int stage = 0; stage < graph.stages(); ++stage) {
    const std::vector<int>& modes = modes_.emplace_back(graph.stage(stage).free_modes);
    weights_.emplace_back(count_of(modes), modes.empty() ? 0 : basis_->size(stage));
  }
}

double LinearValues::memory_bytes(const Graph& graph, const Basis& basis) {
  double numbers = 0;
  for (int stage = 1; stage < graph.stages(); ++stage) {
    numbers += count_of(graph.stage(stage).free_modes) * (basis.size(stage) + 1.0);
  }
  return numbers * sizeof(double);
}

int LinearValues::row(int stage, int mode) const {
  const auto found = std::ranges::lower_bound(modes_[stage], mode);
  if (found == modes_[stage].end() || *found != mode) {
    throw std::logic_error("a value was asked for in a mode that has no approximation");
  }
  return static_cast<int>(found - modes_[stage].begin());
}

void LinearValues::expected(int stage, std::span<const int> modes, const Curves& curves,
                            Rows<double> out) const {
  const Rows<const double> all = weights_[stage];
  if (all.rows() != count_of(modes_[stage]) || all.columns() != basis_->size(stage)) {
    throw std::logic_error("a stage's weights need a row per free node and a column per function");
  }
  const int end = std::min(stage + basis_maturities_, count_of(weights_));
  if (curves.stage() + curves.maturities() < end) {
    throw std::logic_error(
        "the paths have too few maturities; simulate maturities_for() the basis");
  }
  const int first = row(stage, modes.front());
  const int count = count_of(modes);
  if (first + count <= all.rows() &&
      std::ranges::equal(modes, std::span(modes_[stage]).subspan(first, count))) {
    basis_->combine(stage, curves, all.slice(first, count), out);
    return;
  }
  thread_local Matrix gathered;
  gathered.reshape(count, all.columns());
  for (int k = 0; k < count; ++k) {
    std::ranges::copy(all[row(stage, modes[k])], gathered[k].begin());
  }
  basis_->combine(stage, curves, gathered, out);
}

}  // namespace pathwise
