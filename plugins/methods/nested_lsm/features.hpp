// The default features: the constant, the inputs, and ridge functions of the inputs.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "inputs.hpp"
#include "pathwise/basis.hpp"
#include "pathwise/toolkit/kernels.hpp"
#include "pathwise/toolkit/regression.hpp"

namespace pathwise {

/// A ridge function of the inputs x: psi(normal.x + shift, width), with the hinge psi of
/// kernels::soft_hinges(). Unlike the toolkit's Ridge, it has no scale and no exact expectation.
struct InputRidge {
  std::vector<double> normal;
  double shift = 0;
  double width = 0;
};

/// One stage's features, ready to evaluate.
class FeatureSet {
 public:
  FeatureSet() = default;
  FeatureSet(int inputs, std::span<const InputRidge> ridges);

  [[nodiscard]] int size() const { return 1 + normals_.columns() + normals_.rows(); }
  /// Writes a row per feature.
  void evaluate(Rows<const double> inputs, Rows<double> out) const;

  /// Adds a Tikhonov penalty on the ridge functions' weights, for a regression on `paths` paths.
  /// Without it, a function that few paths support could get a huge weight and extrapolate wildly.
  void regularise(SampleMoments& moments, int paths) const;

 private:
  Matrix normals_;
  std::vector<kernels::Hinge> hinges_;  // By ridge function.
};

/// The features of all stages, as a basis that has values but no expectations.
class Features final : public Basis {
 public:
  Features(Inputs inputs, int stages) : inputs_(std::move(inputs)), sets_(stages) {}

  [[nodiscard]] const Inputs& inputs() const { return inputs_; }
  [[nodiscard]] const FeatureSet& at(int stage) const { return sets_[stage]; }
  void set(int stage, std::span<const InputRidge> ridges) {
    sets_[stage] = {inputs_.size(), ridges};
  }

  [[nodiscard]] int size(int stage) const override { return sets_[stage].size(); }
  [[nodiscard]] int maturities() const override { return inputs_.maturities(); }
  void evaluate(int stage, const Curves& curves, Rows<double> out) const override;
  void combine(int stage, const Curves& curves, Rows<const double> weights,
               Rows<double> out) const override;

 private:
  Inputs inputs_;
  std::vector<FeatureSet> sets_;
};

}  // namespace pathwise
