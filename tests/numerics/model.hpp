// An experiment wired up inside the test, from the real plugins.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "bounds/evaluation/evaluator.hpp"
#include "bounds/simulation/simulated_paths.hpp"
#include "host/wiring/wiring.hpp"

namespace pathwise::test {

/// Assignments, as --set takes them.
using Settings = std::vector<std::string>;

class Model {
 public:
  /// One of experiments/, with --set assignments. Throws InputError.
  Model(const std::string& name, const std::vector<std::string>& assignments);

  [[nodiscard]] const Problem& problem() const { return run_->problem; }
  /// With listed actions, even if problem() is on nodes.
  [[nodiscard]] Problem listed_problem() const;
  [[nodiscard]] const std::vector<std::string>& warnings() const { return run_->warnings; }
  [[nodiscard]] Context& context() const { return *context_; }

  /// The basis of a method.
  [[nodiscard]] std::shared_ptr<const Basis> basis(const std::string& method) const;
  [[nodiscard]] Fit fit(const std::string& method) const;
  [[nodiscard]] Evaluation evaluate(const Fit& fit) const;

 private:
  [[nodiscard]] const WiredMethod& find(const std::string& method) const;

  Registry registry_;
  RunSettings settings_;
  std::unique_ptr<WiredRun> run_;
  std::unique_ptr<PathSource> paths_;
  std::unique_ptr<Context> context_;
};

/// The same prices from a model that offers one capability or none, as an outside one may.
class Opaque final : public PriceModel {
 public:
  explicit Opaque(const PriceModel& model, std::string_view offered = {})
      : model_(model), offered_(offered) {}
  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == offered_ ? model_.capability(name) : nullptr;
  }
  [[nodiscard]] std::vector<std::string> commodities() const override {
    return model_.commodities();
  }
  [[nodiscard]] double initial_forward(int commodity, int delivery) const override {
    return model_.initial_forward(commodity, delivery);
  }
  [[nodiscard]] double discount(int stage) const override { return model_.discount(stage); }
  [[nodiscard]] int shocks() const override { return model_.shocks(); }
  void simulate(Rows<const double> normals, std::span<const WritableCurves> curves) const override {
    model_.simulate(normals, curves);
  }

 private:
  const PriceModel& model_;
  std::string_view offered_;
};

/// An empty one, of a built-in backend.
std::unique_ptr<LinearProgram> linear_program(const std::string& name,
                                              std::vector<Value> options = {});

/// The message with which the experiment is refused, or "accepted".
std::string refusal(const std::string& name, const std::vector<std::string>& assignments);

/// "key=value", with all the digits.
std::string set(const std::string& key, double value);
std::string set(const std::string& key, const std::vector<double>& values);

}  // namespace pathwise::test
