#include "bounds/simulation/simulated_reader.hpp"

#include <utility>

namespace pathwise {

SimulatedReader::SimulatedReader(const Problem& problem, int maturities, DrawShocks draw,
                                 std::optional<InnerMeans> inner)
    : problem_(problem),
      draw_(std::move(draw)),
      normals_(shock_rows(problem), kBatch),
      stream_(problem, maturities),
      inner_(std::move(inner)) {}

BatchWeights SimulatedReader::start(int batch) {
  batch_ = batch;
  const BatchWeights weights = draw_(batch, normals_);
  stream_.start(normals_);
  if (stepper_) {
    stepper_->restart();
  }
  return weights;
}

Curves SimulatedReader::at(int stage) {
  stage_ = stage;
  return stream_.at(stage);
}

void SimulatedReader::inner_means(const ValueFunction& values, int count, Rows<double> out) {
  if (!stepper_) {
    stepper_.emplace(problem_);
  }
  const int shocks = problem_.prices->shocks();
  while (stepper_->stage() < stage_) {
    stepper_->advance(normals_.view().slice(stepper_->stage() * shocks, shocks));
  }
  inner_.value().estimate(*stepper_, batch_, values, count, out);
}

}  // namespace pathwise
