#include "bounds/simulation/simulated_paths.hpp"

#include <algorithm>
#include <optional>

#include "bounds/simulation/basis_means.hpp"
#include "bounds/simulation/branching_paths.hpp"
#include "bounds/simulation/importance_sample.hpp"
#include "bounds/simulation/price_response.hpp"
#include "bounds/simulation/sensitivities.hpp"
#include "bounds/simulation/simulated_reader.hpp"
#include "bounds/simulation/stored_paths.hpp"

namespace pathwise {
namespace {

// The probability of a path beyond the tail paths' reach of at least six standard deviations.
constexpr double kUnreachableProbability = 1e-9;
// The same under jumps. The simulated mixture prices options only to a millionth, and a small
// sample can miss several jumps in one step, whose probability is below that.
constexpr double kUnreachableWithJumps = 1e-6;

class SimulatedPaths final : public PathSource {
 public:
  SimulatedPaths(const Problem& problem, std::uint64_t seed)
      : PathSource(problem),
        seed_(seed),
        sensitivity_(find_capability<SpotSensitivity>(*problem.prices)) {}

  [[nodiscard]] PathFeatures features() const override {
    const PriceModel& prices = *problem().prices;
    const bool may_jump = !PriceResponse::jump_shocks(prices).empty();
    return {
        .inner_samples = true,
        .deltas = sensitivity_ != nullptr || find_capability<GaussianLogPrices>(prices) != nullptr,
        .may_jump = may_jump,
        .unreachable_probability = may_jump && !PriceResponse::is_probed(prices)
                                       ? kUnreachableWithJumps
                                       : kUnreachableProbability};
  }

  [[nodiscard]] std::unique_ptr<const Paths> stored_paths(Sample sample, int count, int maturities,
                                                          Context& context) const override {
    const bool training = sample == Sample::training;
    context.progress(training ? "simulating training paths" : "simulating validation paths", 0);
    return store_paths(problem(), seed_, stream_of(sample), count, maturities, context);
  }

  [[nodiscard]] std::unique_ptr<const BranchingPaths> branching_paths(
      const Problem& problem, int count, Context& context) const override {
    return make_branching_paths(problem, seed_, count, context);
  }

  void write_means(const BasisMeans& means, Context& context) const override {
    write_basis_means(means, seed_, context);
  }

  [[nodiscard]] std::unique_ptr<PathReader> trial_paths(std::uint64_t seed,
                                                        int maturities) const override {
    return std::make_unique<SimulatedReader>(
        problem(), maturities, [seed](int batch, Rows<double> normals) {
          draw_normals(seed, Stream::verification, std::int64_t{batch} * kBatch, normals);
          return BatchWeights();
        });
  }

  void prepare_evaluation(const PathUse& use, const Context& context) override {
    if (use.deltas) {
      check_sensitivities(problem(), seed_);
    }
    if (use.inner_samples) {
      check_single_steps(problem(), seed_, use.maturities);
    }
    if (!prototype_) {
      prototype_.emplace(problem(), seed_, kBatch, &context);
    }
  }

  [[nodiscard]] std::unique_ptr<const EvaluationSample> evaluation_sample(
      const SampleRequest& request) const override {
    return std::make_unique<ImportanceSample>(prototype_.value().redrawn(request));
  }

  // Without SpotSensitivity prices are lognormal, so the derivative is spot / forward.
  void spot_sensitivities(const Curves& curves, Rows<double> out) const override {
    if (sensitivity_ != nullptr) {
      sensitivity_->spot_sensitivity(curves, out);
      return;
    }
    std::ranges::copy(curves.spots().all(), out.data());
    for (int commodity = 0; commodity < out.rows(); ++commodity) {
      scale_by(out[commodity], 1 / problem().prices->initial_forward(commodity, curves.stage()));
    }
  }

  [[nodiscard]] int most_batches(int paths) const override {
    return ImportanceSample::most_batches(paths);
  }
  [[nodiscard]] PathMemory memory() const override {
    return {.shared = 2 * tail_directions_bytes(problem()),
            .per_reader =
                1.5 * shock_rows(problem()) * kRowBytes + CurveStream::memory_bytes(problem())};
  }

 private:
  std::uint64_t seed_;
  const SpotSensitivity* sensitivity_;
  std::optional<ImportanceSample>
      prototype_;  // Every sample takes its tail directions from this one.
};

}  // namespace

std::unique_ptr<PathSource> simulated_paths(const Problem& problem, std::uint64_t seed) {
  return std::make_unique<SimulatedPaths>(problem, seed);
}

}  // namespace pathwise
