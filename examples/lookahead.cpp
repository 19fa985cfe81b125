// A method: at each stage, plan the next few stages as if the forward curve were certain, and take
// the plan's first action. It shows what a planner loses by a short horizon.
#include <algorithm>
#include <limits>
#include <pathwise/plugin.hpp>

namespace {

using namespace pathwise;

class LookaheadPolicy final : public Policy {
 public:
  LookaheadPolicy(const Problem& problem, int horizon) : problem_(problem), horizon_(horizon) {}

  int maturities() const override { return horizon_; }

  // Backward induction, on all paths of the batch at once, in today's money.
  void action_values(const Curves& curves, Rows<double> out) const override {
    const int now = curves.stage();
    const int end = std::min(now + horizon_, problem_.simulation.stages);
    const int paths = curves.paths();
    std::vector<double> value_numbers((end - now) * problem_.modes * paths,
                                      std::numeric_limits<double>::lowest());
    const Rows<double> values(value_numbers.data(), (end - now) * problem_.modes, paths);
    const auto value = [&](int stage, int mode) {
      return values[(stage - now) * problem_.modes + mode];
    };
    std::vector<double> payoff_numbers(problem_.asset->payoff_count() * paths);
    const Rows<double> payoffs(payoff_numbers.data(), problem_.asset->payoff_count(), paths);

    for (int stage = end - 1; stage >= now; --stage) {
      problem_.asset->payoffs(stage, curves.forwards(stage), payoffs);
      int row = 0;
      for (const Action& action : problem_.actions[stage]) {
        const bool goes_on = action.to != kEnd && stage + action.duration < end;
        for (int path = 0; path < paths; ++path) {
          const double payoff = action.payoff == kNoPayoff ? 0 : payoffs[action.payoff][path];
          const double total = problem_.discount[stage] * (action.cash + action.amount * payoff) +
                               (goes_on ? value(stage + action.duration, action.to)[path] : 0);
          double& best = value(stage, action.from)[path];
          best = std::max(best, total);
          if (stage == now) {
            out[row][path] = total / problem_.discount[now];
          }
        }
        ++row;
      }
    }
  }

 private:
  const Problem& problem_;
  int horizon_;
};

class Lookahead final : public Method {
 public:
  static Description describe() {
    return {
        .version = "1.0",
        .summary = "Plans a few stages ahead on the forward curve.",
        .options = {Option::integer("horizon", "The stages in a plan, counting the present one.")
                        .between(1, 1000)
                        .or_default(12)}};
  }

  explicit Lookahead(const Setup& setup)
      : problem_(setup.problem()), horizon_(setup.options()["horizon"].as_int()) {}

  Fit fit(Context& /*context*/) const override {
    Fit fit;
    fit.policy = std::make_shared<LookaheadPolicy>(problem_, horizon_);
    return fit;
  }

 private:
  const Problem& problem_;
  int horizon_;
};

}  // namespace

PATHWISE_PLUGIN(method, lookahead, Lookahead)
