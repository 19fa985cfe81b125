// The default features: the constant, the inputs, and soft hinges in directions among those.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "inputs.hpp"
#include "pathwise/basis.hpp"
#include "pathwise/toolkit/kernels.hpp"
#include "pathwise/toolkit/regression.hpp"

namespace pathwise {

/// psi(normal.x + shift, width), as in kernels::soft_hinges().
struct Bend {
  std::vector<double> normal;
  double shift = 0;
  double width = 0;
};

/// One stage's features, ready to evaluate.
class FeatureSet {
 public:
  FeatureSet() = default;
  FeatureSet(int inputs, std::span<const Bend> bends);

  [[nodiscard]] int size() const { return 1 + normals_.columns() + normals_.rows(); }
  /// Writes a row per feature.
  void evaluate(Rows<const double> inputs, Rows<double> out) const;

  /// Makes a regression on so many paths shy of steep hinges. One that few paths support would be
  /// wild beyond them.
  void restrain(SampleMoments& moments, int paths) const;

 private:
  Matrix normals_;
  std::vector<kernels::Hinge> hinges_;  // By bend.
};

/// It has values only.
class Features final : public Basis {
 public:
  Features(Inputs inputs, int stages) : inputs_(std::move(inputs)), sets_(stages) {}

  [[nodiscard]] const Inputs& inputs() const { return inputs_; }
  [[nodiscard]] const FeatureSet& at(int stage) const { return sets_[stage]; }
  void set(int stage, std::span<const Bend> bends) { sets_[stage] = {inputs_.size(), bends}; }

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
