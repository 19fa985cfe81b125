// Pathwise optimization without an LP: descent on a smoothed objective.
#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/methods.hpp"
#include "pathwise/toolkit/po.hpp"
#include "pathwise/toolkit/regression.hpp"

namespace pathwise {
namespace {

class PoSmooth final : public SizedMethod {
 public:
  static Description describe() {
    return {PATHWISE_VERSION,
            "Pathwise optimization by descent on a smoothed objective. It needs no LP backend.",
            {basis_option(),
             Option::text("start", "The first weights.", {"lsm", "zero"}).or_default("lsm"),
             Option::integer("max_passes", "The most passes over the training paths.")
                 .between(2, 1e6)
                 .or_default(kDefaultPasses),
             PathwiseSettings::validate_option(), inner_samples_option()}};
  }

  explicit PoSmooth(const Setup& setup)
      : settings_(setup, any_problem(setup)),
        from_lsm_(setup.options()["start"].text == "lsm"),
        max_passes_(setup.options()["max_passes"].as_int()) {}

  [[nodiscard]] double memory_bytes() const override {
    return pathwise_memory_bytes(Graph(settings_.problem), settings_, max_passes_);
  }
  [[nodiscard]] Needs needs(int threads) const override {
    return pathwise_needs(Graph(settings_.problem), settings_, max_passes_, threads);
  }

  [[nodiscard]] Fit fit(Context& context) const override {
    PathwiseProblem problem(settings_, context);
    Incumbent incumbent(problem, from_lsm_ ? problem.lsm_point() : problem.zero_point());
    Diagnostics diagnostics;
    minimize_smoothed(problem, max_passes_, incumbent, diagnostics);
    incumbent.report(diagnostics);
    return problem.finish(incumbent.point(), diagnostics);
  }

 private:
  PathwiseSettings settings_;
  bool from_lsm_;
  int max_passes_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(method, po_smooth, pathwise::PoSmooth)
