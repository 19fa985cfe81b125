#include "bounds/evaluation/expectation_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <utility>
#include <vector>

#include "base/algebra/moments.hpp"
#include "base/kernels/unwritten.hpp"
#include "bounds/evaluation/fit_parts.hpp"
#include "bounds/simulation/inner_means.hpp"
#include "bounds/simulation/tail_directions.hpp"
#include "pathwise/toolkit/parallel.hpp"
#include "pathwise/toolkit/programs.hpp"

namespace pathwise {
namespace {

// Each round takes kGrowth times as many inner samples as the one before.
constexpr int kRounds = 4;
constexpr int kGrowth = 4;
constexpr int kMaxStateBatches = 8;
// By chance alone, one test in 500 million fails, and one in 2,000 is suspect and so is repeated.
constexpr double kFailingZScore = 6;
constexpr double kSuspectZScore = 3.5;
// An event with this expected count is practically never missed: exp(-20) is 2e-9.
constexpr double kMissedEvents = 20;
// The allowed rounding error, relative to a typical value. Sums in single precision may cancel.
constexpr double kCancellation = 1e-4;

// The error times anything known at the earlier stage must average zero. The test uses three such
// factors: 1, and the signs of the claimed expectation and of a price, each less its usual level.
// The last two expose errors that cancel on average.
constexpr int kSigns = 3;

/// The errors seen at one landing, or in the sum over the stages of their landings' mean. States
/// are weighted, so that those with the largest values do not swamp the others.
struct ErrorStatistics {
  std::array<Moments, kSigns> errors;  ///< The mean over inner samples, less the claim.
  double weight = 0;                   ///< The sum of the states' weights.
  double typical = 0;                  ///< The weighted sum of the typical size of a value.
  /// The largest weighted distance from the claim of a value far in the tails.
  double farthest = 0;
};

/// Wraps a value function so that it is shown as many maturities as in an evaluation of its fit.
class WithFitMaturities final : public ValueFunction {
 public:
  WithFitMaturities(const ValueFunction& values, const Fit& fit)
      : values_(values), maturities_(maturities_of(fit)) {}
  [[nodiscard]] int maturities() const override { return maturities_; }
  void expected(int stage, std::span<const int> modes, const Curves& curves,
                Rows<double> out) const override {
    values_.expected(stage, modes, curves, out);
  }

 private:
  const ValueFunction& values_;
  int maturities_;
};

/// Measures the errors of one batch of states at a time. Use one object per thread.
class ErrorSampler {
 public:
  ErrorSampler(const Graph& graph, const ValueFunction& values, std::uint64_t seed)
      : graph_(graph),
        values_(values),
        seed_(seed),
        shocks_(graph.problem().prices->shocks()),
        paths_(graph.problem()),
        inner_(graph, seed, Stream::checking_steps),
        claims_(graph) {}

  void start(int batch) {
    batch_ = batch;
    draw_normals(seed_, Stream::checking, std::int64_t{batch} * kBatch,
                 normals_.reshape(shock_rows(graph_.problem()), kBatch));
    paths_.restart();
  }

  /// Call it for the stages in order. It adds to the statistics of each landing that starts at
  /// `stage`. It also adds their mean error on each path to `sums`, which has a row per sign.
  void add(int stage, int steps, std::span<ErrorStatistics> landings, Rows<double> sums) {
    while (paths_.stage() < stage) {
      paths_.advance(normals_.view().slice(paths_.stage() * shocks_, shocks_));
    }
    const Curves curves = paths_.branch(0, {}, values_.maturities());
    const int commodity = stage % curves.commodities();
    const double forward = graph_.problem().prices->initial_forward(commodity, stage);
    std::array<double, kBatch> price_signs{};
    std::ranges::transform(curves.spots()[commodity], price_signs.begin(),
                           [forward](double price) { return std::copysign(1.0, price - forward); });
    claims_.expect(values_, curves);
    const Rows<const double> claims = claims_.expected_from(stage);
    inner_.estimate(paths_, batch_, values_, steps, means_.reshape(claims.rows(), kBatch));
    find_farthest(stage, std::clamp(steps / 4, 2, 16));

    double typical = 1e-100;
    for (const double claim : claims.all()) {
      typical += std::abs(claim) / count_of(claims.all());
    }
    for (int row = 0; row < claims.rows(); ++row) {
      ErrorStatistics& statistics = landings[row];
      const double centre = std::reduce(claims[row].begin(), claims[row].end()) / kBatch;
      for (int path = 0; path < kBatch; ++path) {
        const double claim = claims[row][path];
        const double weight = 1 / (1 + std::abs(claim) / typical);
        const std::array signs = {1.0, std::copysign(1.0, claim - centre), price_signs[path]};
        for (int sign = 0; sign < kSigns; ++sign) {
          const double error = signs[sign] * weight * (means_[row][path] - claim);
          statistics.errors[sign].add(error);
          sums[sign][path] += error / claims.rows();
        }
        statistics.weight += weight;
        statistics.typical += weight * typical;
        statistics.farthest = std::max(statistics.farthest, weight * farthest_[row][path]);
      }
    }
  }

 private:
  // Takes steps with doubled shocks, to gauge the rare values that inner samples may miss.
  void find_farthest(int stage, int steps) {
    const Problem& problem = graph_.problem();
    std::ranges::fill(farthest_.reshape(means_.rows(), kBatch).all(), 0.0);
    for (int step = 0; step < steps; ++step) {
      const std::int64_t first_path =
          (std::int64_t{stage + 1} << 32) + (batch_ << 16) + step * kBatch;
      draw_normals(seed_, Stream::checking, first_path,
                   doubled_.reshape(problem.longest_action * shocks_, kBatch));
      for (double& shock : doubled_.all()) {
        shock = std::clamp(2 * shock, -kLargestShock, kLargestShock);
      }
      for (const Hop& hop : graph_.stage(stage).hops) {
        values_.expected(hop.to, hop.modes,
                         paths_.branch(hop.to - stage, doubled_, values_.maturities()),
                         mark_unwritten(later_.reshape(count_of(hop.modes), kBatch)));
        for (int row = 0; row < later_.rows(); ++row) {
          const std::span<const double> claims = claims_.expected(hop.first_landing + row);
          const std::span<double> out =
              farthest_[hop.first_landing + row - graph_.first_landing(stage)];
          for (int path = 0; path < kBatch; ++path) {
            out[path] = std::max(
                out[path], std::abs(problem.discount[hop.to] * later_[row][path] - claims[path]));
          }
        }
      }
    }
  }

  const Graph& graph_;
  const ValueFunction& values_;
  std::uint64_t seed_;
  int shocks_;
  int batch_ = 0;
  Stepper paths_;
  InnerMeans inner_;
  Penalties claims_;
  Matrix normals_;
  Matrix means_;     // The mean over inner samples, for each landing of the current stage.
  Matrix farthest_;  // For each such landing, what find_farthest() has found.
  Matrix doubled_;
  Matrix later_;
};

/// Tests one value function in rounds. Only the stages that are still suspect go on to the next
/// round, with fresh states and more inner samples.
class ExpectationRounds {
 public:
  ExpectationRounds(const Graph& graph, const ValueFunction& values, std::uint64_t seed,
                    Context& context, double paths)
      : graph_(graph),
        context_(context),
        samplers_([&graph, &values, seed] {
          return std::make_unique<ErrorSampler>(graph, values, seed);
        }),
        paths_(paths) {
    // Without SingleStep, each inner sample simulates the whole horizon again.
    const bool steps_singly = find_capability<SingleStep>(*graph.problem().prices) != nullptr;
    const double steps = std::min(paths / (steps_singly ? 1 : 1 + graph.stages() / 8.0), 3e5);
    batches_ = std::clamp(static_cast<int>(steps / (128 * kBatch)), 1, kMaxStateBatches);
    steps_ = static_cast<int>(
        std::bit_floor(static_cast<unsigned>(std::max(steps / (batches_ * kBatch), 8.0))));
    for (int stage = 0; stage < graph.stages(); ++stage) {
      if (!graph.stage(stage).hops.empty()) {
        suspects_.push_back(stage);
      }
    }
  }

  void run(double spare_paths, PenaltyCheck& check) {
    const double stages = count_of(suspects_);
    for (; round_ < kRounds && !suspects_.empty() && check.passed; ++round_) {
      if (round_ > 0) {
        steps_ *= kGrowth;
        spare_paths -= paths_ * std::pow(kGrowth, round_) * count_of(suspects_) / stages;
      }
      if (round_ > 0 && spare_paths < 0) {
        break;
      }
      const ErrorStatistics total = run_round();
      std::vector<int> still_suspect;
      for (const int stage : suspects_) {
        bool is_suspect = false;
        for (int k = 0; k < graph_.landings_from(stage); ++k) {
          is_suspect |= judge(graph_.first_landing(stage) + k, check);
        }
        if (is_suspect) {
          still_suspect.push_back(stage);
        }
      }
      if (!judge(
              total, [] { return "over the stages, the expectations are"; }, check)) {
        suspects_ = std::move(still_suspect);
      }
    }
  }

 private:
  // Runs one round. It sets the statistics of each landing, and returns those of their sum.
  ErrorStatistics run_round() {
    landings_.assign(graph_.landing_count(), {});
    const Shards shards(count_of(suspects_), 16);
    std::vector<Matrix> sums(shards.count(), Matrix(batches_ * kSigns, kBatch));
    context_.progress("testing expectations", 1.0 * round_ / kRounds);
    context_.parallel_for(shards.count(), [&](int shard) {
      const auto sampler = samplers_.borrow();
      for (int batch = 0; batch < batches_; ++batch) {
        sampler->start(round_ * kMaxStateBatches + batch);
        for (int index = shards.begin(shard); index < shards.end(shard); ++index) {
          stop_if_interrupted(context_);
          const int stage = suspects_[index];
          sampler->add(stage, steps_, std::span(landings_).subspan(graph_.first_landing(stage)),
                       sums[shard].view().slice(batch * kSigns, kSigns));
        }
      }
    });
    for (int shard = 1; shard < shards.count(); ++shard) {
      add_scaled(sums[0].all(), 1, sums[shard].all());
    }
    ErrorStatistics total;
    for (int row = 0; row < sums[0].rows(); ++row) {
      for (const double error : sums[0][row]) {
        total.errors[row % kSigns].add(error);
      }
    }
    for (const int stage : suspects_) {
      const int count = graph_.landings_from(stage);
      for (const ErrorStatistics& each :
           std::span(landings_).subspan(graph_.first_landing(stage), count)) {
        total.weight += each.weight / count;
        total.typical += each.typical / count;
        total.farthest = std::max(total.farthest, each.farthest);
      }
    }
    return total;
  }

  bool judge(int landing, PenaltyCheck& check) const {
    const auto subject = [&] {
      const Node& node = graph_.nodes()[graph_.landings()[landing].node];
      return fmt::format(R"(the expectation of mode "{}" at stage {}, seen from stage {}, is)",
                         graph_.mode_name(node), node.stage, graph_.landings()[landing].from);
    };
    return judge(landings_[landing], subject, check);
  }

  // Records a failure in `check` if the error is proven. Returns whether it is suspect: large
  // enough that the last round could prove it.
  template <typename Subject>
  bool judge(const ErrorStatistics& statistics, const Subject& subject, PenaltyCheck& check) const {
    const double states = batches_ * kBatch;
    const double rounding = kCancellation * statistics.typical / states;
    const double missed = kMissedEvents * statistics.farthest / (states * steps_);
    bool is_suspect = false;
    for (int sign = 0; sign < kSigns; ++sign) {
      const double error = statistics.errors[sign].mean();
      const double se = statistics.errors[sign].standard_error();
      is_suspect |=
          std::abs(error) > std::max(kSuspectZScore * se,
                                     rounding + missed * std::pow(kGrowth, round_ + 1 - kRounds));
      const double ratio = std::abs(error) / (kFailingZScore * se + rounding + missed);
      ++check.tests;
      if (ratio > 1 && check.passed) {
        const double unit = states / statistics.weight;
        check = {false, check.tests, ratio,
                 fmt::format(
                     "{} {:.2g} too {}, with standard error {:.1g}, where values are about {:.3g}",
                     subject(), std::abs(error) * unit,
                     sign > 0    ? "high after some prices and too low after others"
                     : error > 0 ? "low"
                                 : "high",
                     se * unit, statistics.typical / statistics.weight)};
      }
    }
    return is_suspect;
  }

  const Graph& graph_;
  Context& context_;
  Pool<ErrorSampler> samplers_;
  double paths_;
  int batches_ = 0;  // The number of batches of states.
  int steps_ = 0;    // The inner samples from each state, in this round.
  int round_ = 0;
  std::vector<int> suspects_;  // The stages that are still suspect, in order.
  std::vector<ErrorStatistics> landings_;
};

std::vector<const ValueFunction*> exact_parts(const Fit& fit) {
  std::vector parts = {fit.values.get(), has_own_penalty(fit) ? fit.penalty.get() : nullptr};
  std::erase_if(parts, [](const ValueFunction* values) {
    return values == nullptr || inner_samples(values) > 0;
  });
  return parts;
}

}  // namespace

bool claims_expectations(const Fit& fit) { return !exact_parts(fit).empty(); }

PenaltyCheck check_expectations(const Graph& graph, const Fit& fit, std::uint64_t seed,
                                Context& context, double paths, double spare_paths) {
  PenaltyCheck check;
  const std::vector<const ValueFunction*> parts = exact_parts(fit);
  for (const ValueFunction* part : parts) {
    const WithFitMaturities values(*part, fit);
    ExpectationRounds(graph, values, seed, context, paths)
        .run(spare_paths / count_of(parts), check);
  }
  return check;
}

}  // namespace pathwise
