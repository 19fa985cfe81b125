#include <atomic>
#include <pathwise/toolkit/regression.hpp>
#include <thread>

#include "fault.hpp"

namespace pathwise::test {

// Spoils the value function that LSM has fitted.
class SpoiltValues final : public ValueFunction {
 public:
  SpoiltValues(std::shared_ptr<const ValueFunction> sound, std::string fault, double error)
      : sound_(std::move(sound)), fault_(std::move(fault)), error_(error) {}

  [[nodiscard]] int maturities() const override { return sound_->maturities(); }
  void expected(int stage, std::span<const int> modes, const Curves& curves,
                Rows<double> out) const override {
    const bool is_expectation = curves.stage() < stage;
    if ((fault_ == "unwritten_expectations" && is_expectation) ||
        (fault_ == "unwritten_values" && !is_expectation)) {
      return;
    }
    sound_->expected(stage, modes, curves, out);
    if (is_expectation && (fault_ == "low" || (fault_ == "low_once" && stage == 4))) {
      scale_by(out.all(), 1 - error_);
    } else if (is_expectation && fault_ == "low_when_dear") {
      for (int path = 0; path < curves.paths(); ++path) {
        out[0][path] *= curves.spots()[0][path] > 1.65 ? 1 - error_ : 1;
      }
    } else if (fault_ == "alternate") {
      scale_by(out.all(), ++calls_ % 2 == 0 ? 1 : 1.01);
    } else if (fault_ == "shared_scratch") {
      scratch_ = out[0][0];
      std::this_thread::sleep_for(std::chrono::microseconds(100));
      out[0][0] = scratch_;
    }
  }

 private:
  std::shared_ptr<const ValueFunction> sound_;
  std::string fault_;
  double error_;
  mutable std::atomic<int> calls_ = 0;
  mutable std::atomic<double> scratch_ = 0;
};

class FaultyValues final : public Method {
 public:
  static Description describe() {
    return faulty({basis_option(), Option::number("error", "As a share.").or_default(0.001)});
  }
  explicit FaultyValues(const Setup& setup)
      : problem_(any_problem(setup)),
        basis_(checked_basis(setup)),
        fault_(fault_of(setup)),
        error_(setup.options()["error"].number) {}

  [[nodiscard]] Fit fit(Context& context) const override {
    const auto paths = context.simulate(Sample::training, problem_.simulation.training_paths,
                                        maturities_for(problem_, *basis_));
    const auto values = std::make_shared<SpoiltValues>(
        fit_lsm(Graph(problem_), basis_, *paths, context), fault_, error_);
    return {.values = values, .penalty = values};
  }

 private:
  const Problem& problem_;
  std::shared_ptr<const Basis> basis_;
  std::string fault_;
  double error_;
};

}  // namespace pathwise::test

PATHWISE_PLUGIN(method, faulty_values, pathwise::test::FaultyValues)
