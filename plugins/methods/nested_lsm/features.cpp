#include "features.hpp"

#include <algorithm>

#include "pathwise/toolkit/kernels.hpp"

namespace pathwise {

FeatureSet::FeatureSet(int inputs, std::span<const InputRidge> ridges)
    : normals_(count_of(ridges), inputs) {
  hinges_.reserve(ridges.size());
  for (const InputRidge& ridge : ridges) {
    std::ranges::copy(ridge.normal, normals_[count_of(hinges_)].begin());
    hinges_.push_back({1, ridge.shift, ridge.width});
  }
}

void FeatureSet::evaluate(Rows<const double> inputs, Rows<double> out) const {
  std::ranges::fill(out[0], 1.0);
  std::ranges::copy(inputs.all(), out.slice(1, inputs.rows()).data());
  const Rows<double> ridge_rows = out.slice(1 + inputs.rows(), normals_.rows());
  kernels::multiply(normals_, inputs, ridge_rows);
  for (int row = 0; row < ridge_rows.rows(); ++row) {
    kernels::soft_hinges(out[0], ridge_rows[row], {&hinges_[row], 1}, ridge_rows[row]);
  }
}

void FeatureSet::regularise(SampleMoments& moments, int paths) const {
  constexpr double kPenalty = 0.01;  // Weighs as much as this many paths one deviation past a kink.
  const int inputs = normals_.columns();
  for (int ridge = 0; ridge < normals_.rows(); ++ridge) {
    double variance = 0;
    for (int input = 0; input < inputs; ++input) {
      variance +=
          normals_[ridge][input] * dot(normals_[ridge], moments.covariance[1 + input].subspan(1));
    }
    moments.covariance[1 + inputs + ridge][1 + inputs + ridge] +=
        kPenalty / paths * std::max(variance, 0.0);
  }
}

void Features::evaluate(int stage, const Curves& curves, Rows<double> out) const {
  thread_local Matrix inputs;
  inputs_.write(curves, inputs.reshape(inputs_.size(), curves.paths()));
  sets_[stage].evaluate(inputs, out);
}

void Features::combine(int stage, const Curves& curves, Rows<const double> weights,
                       Rows<double> out) const {
  thread_local Matrix features;
  evaluate(stage, curves, features.reshape(size(stage), curves.paths()));
  kernels::multiply(weights, features, out);
}

}  // namespace pathwise
