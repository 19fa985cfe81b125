// A variant of LSM: each stage's regression has a ridge, which shrinks its weights.
#include <pathwise/toolkit/regression.hpp>

using namespace pathwise;

class RidgeLsm final : public Method {
 public:
  static Description describe() {
    return {"1.0",
            "Least squares Monte Carlo with ridge regression.",
            {basis_option(), Option::number("ridge", "As a share of each function's variance.")
                                 .between(0, 1)
                                 .or_default(1e-4)}};
  }

  explicit RidgeLsm(const Setup& setup)
      : problem_(any_problem(setup)),
        basis_(checked_basis(setup)),
        ridge_(setup.options()["ridge"].number) {}

  [[nodiscard]] double memory_bytes() const override {
    return lsm_memory_bytes(Graph(problem_), *basis_);
  }

  [[nodiscard]] Fit fit(Context& context) const override {
    const auto shrink = [&](int /*stage*/, SampleMoments moments) {
      for (int k = 0; k < moments.covariance.rows(); ++k) {
        moments.covariance[k][k] *= 1 + ridge_;
      }
      return regress(moments);
    };
    const auto paths = context.simulate(Sample::training, problem_.simulation.training_paths,
                                        maturities_for(problem_, *basis_));
    const auto values = fit_lsm(Graph(problem_), basis_, *paths, context, {.solve = shrink});
    Fit fit;
    fit.values = values;   // The policy is greedy on them,
    fit.penalty = values;  // and they give the dual bound.
    return fit;
  }

 private:
  const Problem& problem_;
  std::shared_ptr<const Basis> basis_;
  double ridge_;
};

PATHWISE_PLUGIN(method, ridge_lsm, RidgeLsm)
