#include "values.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace pathwise {
namespace {

/// Copies the rows of the `wanted` modes out of those of all `modes`, times a factor.
void pick_rows(std::span<const int> wanted, std::span<const int> modes, Rows<const double> rows,
               double factor, Rows<double> out) {
  auto found = modes.begin();
  for (int row = 0; row < out.rows(); ++row) {
    found = std::find(found, modes.end(), wanted[row]);
    if (found == modes.end()) {
      throw std::logic_error("a value was asked for in a mode that has no approximation");
    }
    std::ranges::transform(rows[static_cast<int>(found - modes.begin())], out[row].begin(),
                           [factor](double value) { return factor * value; });
  }
}

/// Presents one batch's continuation values, a row per landing, as a ValueFunction.
class ContinuationValues final : public ValueFunction {
 public:
  ContinuationValues(const Graph& graph, Rows<const double> rows) : graph_(graph), rows_(rows) {}

  [[nodiscard]] int maturities() const override { return 1; }
  void expected(int stage, std::span<const int> modes, const Curves& curves,
                Rows<double> out) const override {
    const std::vector<Hop>& hops = graph_.stage(curves.stage()).hops;
    const auto hop = std::ranges::find(hops, stage, &Hop::to);
    if (hop == hops.end()) {
      throw std::logic_error("a value was asked for at a stage where no action lands");
    }
    pick_rows(modes, hop->modes,
              rows_.slice(hop->first_landing - hops[0].first_landing, count_of(hop->modes)),
              1 / graph_.problem().discount[stage], out);
  }

 private:
  const Graph& graph_;
  Rows<const double> rows_;
};

}  // namespace

NestedValues::NestedValues(const Problem& problem, std::shared_ptr<const Basis> features,
                           int inner_samples)
    : graph_(problem),
      features_(std::move(features)),
      inner_{inner_samples},
      weights_(graph_.stages()),
      programs_([this] { return PathwiseDp::make(graph_); }) {}

void NestedValues::expected(int stage, std::span<const int> modes, const Curves& curves,
                            Rows<double> out) const {
  thread_local Matrix rows;
  thread_local Matrix best;
  const int now = curves.stage();
  const Matrix& weights = weights_[now];
  rows.reshape(weights.rows(), curves.paths());
  if (now > 0 && weights.rows() > 0) {
    features_->combine(now, curves, weights, rows);
  }
  for (int row = 0; row < rows.rows(); ++row) {
    if (now == 0) {
      std::ranges::fill(rows[row], weights[row][0]);
    } else {
      // A regression can fall below the value that the node is guaranteed.
      const Node& node = graph_.nodes()[graph_.landings()[graph_.first_landing(now) + row].node];
      std::ranges::transform(rows[row], rows[row].begin(),
                             [&](double value) { return std::max(value, node.guaranteed); });
    }
  }
  const ContinuationValues ahead(graph_, rows);
  if (stage > now) {
    ahead.expected(stage, modes, curves, out);
    return;
  }
  const std::vector<int>& free = graph_.stage(now).free_modes;
  const auto program = programs_.borrow();
  program->set_continuation_values(ahead, curves);
  program->best_values(now, best.reshape(count_of(free), curves.paths()));
  pick_rows(modes, free, best, 1 / graph_.problem().discount[now], out);
}

}  // namespace pathwise
