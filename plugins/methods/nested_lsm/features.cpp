#include "features.hpp"

#include <algorithm>

#include "pathwise/toolkit/kernels.hpp"

namespace pathwise {

FeatureSet::FeatureSet(int inputs, std::span<const Bend> bends)
    : normals_(count_of(bends), inputs) {
  hinges_.reserve(bends.size());
  for (const Bend& bend : bends) {
    std::ranges::copy(bend.normal, normals_[count_of(hinges_)].begin());
    hinges_.push_back({1, bend.shift, bend.width});
  }
}

void FeatureSet::evaluate(Rows<const double> inputs, Rows<double> out) const {
  std::ranges::fill(out[0], 1.0);
  std::ranges::copy(inputs.all(), out.slice(1, inputs.rows()).data());
  const Rows<double> bent = out.slice(1 + inputs.rows(), normals_.rows());
  kernels::multiply(normals_, inputs, bent);
  for (int row = 0; row < bent.rows(); ++row) {
    kernels::soft_hinges(out[0], bent[row], {&hinges_[row], 1}, bent[row]);
  }
}

void FeatureSet::restrain(SampleMoments& moments, int paths) const {
  constexpr double kShyness = 0.01;  // In paths that lie a deviation beyond the bend.
  const int inputs = normals_.columns();
  for (int bend = 0; bend < normals_.rows(); ++bend) {
    double variance = 0;
    for (int input = 0; input < inputs; ++input) {
      variance +=
          normals_[bend][input] * dot(normals_[bend], moments.covariance[1 + input].subspan(1));
    }
    moments.covariance[1 + inputs + bend][1 + inputs + bend] +=
        kShyness / paths * std::max(variance, 0.0);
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
