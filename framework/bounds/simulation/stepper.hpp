// Takes a batch of paths forward one step at a time, and branches off them.
#pragma once

#include <cstdint>
#include <vector>

#include "pathwise/dynamics.hpp"
#include "pathwise/problem.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// If the model offers no SingleStep, it keeps the shocks so far, and simulates the whole horizon
/// again for each answer. Use one object per thread.
class Stepper {
 public:
  explicit Stepper(const Problem& problem);

  [[nodiscard]] int stage() const { return stage_; }
  /// The price model's state. It has no rows without SingleStep.
  [[nodiscard]] Rows<const double> state() const { return state_; }

  void restart();
  /// Resumes from the state() that was saved at `stage`. It needs SingleStep.
  void restart(int stage, Rows<const double> state);

  /// Takes one step. `normals` has a row per shock.
  void advance(Rows<const double> normals);

  /// Returns the curves after `steps` further steps, which may be 0, without advancing the paths.
  /// The shocks are the first rows of `normals`. The view is valid until the next call. Throws
  /// std::runtime_error if a price is not finite.
  Curves branch(int steps, Rows<const double> normals, int maturities);

 private:
  void simulate_again(Rows<const double> normals, const WritableCurves& curves);

  const Problem& problem_;
  const SingleStep* model_;
  int shocks_;
  int stage_ = 0;
  Matrix state_;
  Matrix branched_;
  Matrix prices_;
  Matrix normals_;  // Without SingleStep, the shocks of all steps.
  Matrix spots_;    // Without SingleStep, room for the spot prices of the other stages.
  std::vector<WritableCurves> views_;
};

/// Throws std::runtime_error if SingleStep::step() uses more rows than the model declares.
void check_state_size(const Problem& problem);

/// Throws std::runtime_error unless the model's single steps give the prices that simulate() does.
void check_single_steps(const Problem& problem, std::uint64_t seed, int maturities);

}  // namespace pathwise
