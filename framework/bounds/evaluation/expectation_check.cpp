#include "bounds/evaluation/expectation_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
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

// Each round takes so many times the steps of the one before.
constexpr int kRounds = 4;
constexpr int kGrowth = 4;
constexpr int kMostStateBatches = 8;
// In standard errors. By chance, one test in 500 million is wrong, and one in 2,000 a suspect.
constexpr double kWrong = 6;
constexpr double kSuspect = 3.5;
// An event that should have happened this many times is never missed: exp(-20) is 2e-9.
constexpr double kMissedEvents = 20;
// Of a typical value. A sum of functions in single precision may cancel.
constexpr double kCancellation = 1e-4;

// An error times anything that is known at the earlier stage averages zero. Besides 1, these are
// whether the claim, and whether a price, is higher than usual: they expose errors that cancel.
constexpr int kSigns = 3;

/// On one landing, or on the sum over the stages of their landings' mean. All is weighted, so that
/// the states with the largest values do not swamp the others.
struct Evidence {
  std::array<Moments, kSigns> errors;  ///< The mean over fresh steps, less the claim.
  double weight = 0;                   ///< Summed over the states,
  double typical = 0;                  ///< as is this size of the values.
  double farthest = 0;                 ///< From the claim, of a value far out in the tails.
};

/// Is shown as many maturities as it would be in a run.
class AsInTheRun final : public ValueFunction {
 public:
  AsInTheRun(const ValueFunction& values, const Fit& fit)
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

  /// Stages come in order. Adds to the evidence on each landing that starts there, and to a row of
  /// `sums` per sign their mean error on each path.
  void add(int stage, int steps, std::span<Evidence> landings, Rows<double> sums) {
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
      Evidence& evidence = landings[row];
      const double centre = std::reduce(claims[row].begin(), claims[row].end()) / kBatch;
      for (int path = 0; path < kBatch; ++path) {
        const double claim = claims[row][path];
        const double weight = 1 / (1 + std::abs(claim) / typical);
        const std::array signs = {1.0, std::copysign(1.0, claim - centre), price_signs[path]};
        for (int sign = 0; sign < kSigns; ++sign) {
          const double error = signs[sign] * weight * (means_[row][path] - claim);
          evidence.errors[sign].add(error);
          sums[sign][path] += error / claims.rows();
        }
        evidence.weight += weight;
        evidence.typical += weight * typical;
        evidence.farthest = std::max(evidence.farthest, weight * farthest_[row][path]);
      }
    }
  }

 private:
  // Steps with doubled shocks show how large the values are that the others were too few to meet.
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
  Matrix means_;     // By landing of the stage at hand,
  Matrix farthest_;  // as is this.
  Matrix doubled_;
  Matrix later_;
};

/// Tests one value function, in rounds. Only the stages that are still suspect go on to the next,
/// on fresh states and steps.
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
    // Without single steps, each one simulates the whole horizon again.
    const bool steps_singly = find_capability<SingleStep>(*graph.problem().prices) != nullptr;
    const double steps = std::min(paths / (steps_singly ? 1 : 1 + graph.stages() / 8.0), 3e5);
    batches_ = std::clamp(static_cast<int>(steps / (128 * kBatch)), 1, kMostStateBatches);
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
      const Evidence total = gather();
      std::vector<int> still;
      for (const int stage : suspects_) {
        bool is_suspect = false;
        for (int k = 0; k < graph_.landings_from(stage); ++k) {
          is_suspect |= judge(graph_.first_landing(stage) + k, check);
        }
        if (is_suspect) {
          still.push_back(stage);
        }
      }
      if (!judge(
              total, [] { return "over the stages, the expectations are"; }, check)) {
        suspects_ = std::move(still);
      }
    }
  }

 private:
  // Sets the evidence on each landing, and gives that on their sum.
  Evidence gather() {
    landings_.assign(graph_.no_landing(), {});
    const Shards shards(count_of(suspects_), 16);
    std::vector<Matrix> sums(shards.count(), Matrix(batches_ * kSigns, kBatch));
    context_.progress("testing expectations", 1.0 * round_ / kRounds);
    context_.parallel_for(shards.count(), [&](int shard) {
      const auto sampler = samplers_.borrow();
      for (int batch = 0; batch < batches_; ++batch) {
        sampler->start(round_ * kMostStateBatches + batch);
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
    Evidence total;
    for (int row = 0; row < sums[0].rows(); ++row) {
      for (const double error : sums[0][row]) {
        total.errors[row % kSigns].add(error);
      }
    }
    for (const int stage : suspects_) {
      const int count = graph_.landings_from(stage);
      for (const Evidence& each :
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

  // Says whether it is a suspect: the last round could prove an error of the size that it shows.
  template <typename Subject>
  bool judge(const Evidence& evidence, const Subject& subject, PenaltyCheck& check) const {
    const double states = batches_ * kBatch;
    const double rounding = kCancellation * evidence.typical / states;
    const double missed = kMissedEvents * evidence.farthest / (states * steps_);
    bool is_suspect = false;
    for (int sign = 0; sign < kSigns; ++sign) {
      const double error = evidence.errors[sign].mean();
      const double se = evidence.errors[sign].standard_error();
      is_suspect |=
          std::abs(error) >
          std::max(kSuspect * se, rounding + missed * std::pow(kGrowth, round_ + 1 - kRounds));
      const double ratio = std::abs(error) / (kWrong * se + rounding + missed);
      ++check.tests;
      if (ratio > 1 && check.passed) {
        const double unit = states / evidence.weight;
        check = {false, check.tests, ratio,
                 fmt::format(
                     "{} {:.2g} too {}, with standard error {:.1g}, where values are about {:.3g}",
                     subject(), std::abs(error) * unit,
                     sign > 0    ? "high after some prices and too low after others"
                     : error > 0 ? "low"
                                 : "high",
                     se * unit, evidence.typical / evidence.weight)};
      }
    }
    return is_suspect;
  }

  const Graph& graph_;
  Context& context_;
  Pool<ErrorSampler> samplers_;
  double paths_;
  int batches_ = 0;  // Of states.
  int steps_ = 0;    // From each state, in this round.
  int round_ = 0;
  std::vector<int> suspects_;  // Stages, in order.
  std::vector<Evidence> landings_;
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
    const AsInTheRun values(*part, fit);
    ExpectationRounds(graph, values, seed, context, paths)
        .run(spare_paths / count_of(parts), check);
  }
  return check;
}

}  // namespace pathwise
