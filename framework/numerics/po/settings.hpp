// The options that the pathwise optimization methods share.
#pragma once

#include <memory>

#include "pathwise/plugin.hpp"

namespace pathwise {

struct PathwiseSettings {
  /// Reads `basis`, `validate` and, if the method declares it, `precondition`.
  PathwiseSettings(const Setup& setup, const Problem& taken);
  /// For a method that needs listed actions.
  explicit PathwiseSettings(const Setup& setup);

  static Option validate_option();
  static Option precondition_option();
  static Option lp_option();

  [[nodiscard]] int validation_paths() const;

  const Problem& problem;
  std::shared_ptr<const Basis> basis;
  bool precondition = true;
  bool validate = false;
};

}  // namespace pathwise
