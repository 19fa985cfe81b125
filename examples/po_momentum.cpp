// A variant of pathwise optimization: gradient descent with momentum, from LSM's weights.
#include <pathwise/effort.hpp>
#include <pathwise/toolkit/po.hpp>

using namespace pathwise;

class PoMomentum final : public Method {
 public:
  static Description describe() {
    return {"1.0",
            "Pathwise optimization by gradient descent with momentum.",
            {basis_option(), PathwiseSettings::validate_option(),
             Option::integer("steps", "Passes over the paths.").between(1, 1e6).or_default(60),
             Option::number("rate", "The length of a step.").above(0).at_most(10).or_default(0.1)}};
  }

  explicit PoMomentum(const Setup& setup)
      : settings_(setup, any_problem(setup)),
        steps_(setup.options()["steps"].as_int()),
        rate_(setup.options()["rate"].number) {}

  [[nodiscard]] double memory_bytes() const override {
    return pathwise_memory_bytes(Graph(settings_.problem), settings_, 1);
  }

  [[nodiscard]] Fit fit(Context& context) const override {
    PathwiseProblem problem(settings_, context);
    Point point = problem.lsm_point();
    Incumbent best(problem, point);
    const double spread = problem.spread(point);  // Zero if no penalty could do better.
    Point velocity(point.size());

    while_time_lasts(context, [&] {  // A time limit ends these steps early.
      for (int step = 0; step < steps_ && spread > 0; ++step) {
        context.progress("descending", 1.0 * step / steps_);
        const PathwiseProblem::Smoothed here = problem.smoothed(point, 0.01 * spread);
        best.offer(point, here.objective);
        scale_by(velocity, 0.9);
        add_scaled(velocity, -rate_ * spread, here.gradient);
        add_scaled(point, 1, velocity);
      }
    });
    best.offer(point, problem.objective(point));
    return problem.finish(best.point(), {});
  }

 private:
  PathwiseSettings settings_;
  int steps_;
  double rate_;
};

PATHWISE_PLUGIN(method, po_momentum, PoMomentum)
