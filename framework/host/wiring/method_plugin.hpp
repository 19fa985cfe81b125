// Adapts one method of a wired run to MethodBuilder, so that it can be rebuilt at other sizes.
#pragma once

#include <memory>

#include "bounds/accuracy/method_builder.hpp"
#include "host/wiring/wiring.hpp"

namespace pathwise {

class MethodPlugin final : public MethodBuilder {
 public:
  /// The method must have been built without error. `settings` must outlive this object.
  MethodPlugin(const RunSettings& settings, std::shared_ptr<const WiredRun> run, int method,
               int threads);

  [[nodiscard]] ValuationSettings valuation_settings() const;

  [[nodiscard]] std::shared_ptr<const BuiltMethod> as_configured() const override;
  [[nodiscard]] std::shared_ptr<const BuiltMethod> build(const FitSettings& fit) const override;
  [[nodiscard]] const Effort* effort() const override;
  [[nodiscard]] Value effort_setting(double value) const override;

 private:
  [[nodiscard]] const WiredMethod& wired() const { return run_->methods[method_]; }
  /// Makes a setting with this value for the option that the method's Effort names.
  [[nodiscard]] Value effort_option(double value) const;

  const RunSettings& settings_;
  std::shared_ptr<const WiredRun> run_;
  int method_;
  int threads_;
};

/// As check_memory(). Under an accuracy target, it checks the size at which each method starts.
double check_initial_memory(const RunSettings& settings, const std::shared_ptr<const WiredRun>& run,
                            int threads);

}  // namespace pathwise
