// A sequential test. After the first round, only the stages with a suspect function are simulated
// further, and each round doubles their paths. So a small error is found, yet a correct basis
// passes quickly.
#include "studies/verify/expectations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "bounds/simulation/simulator.hpp"
#include "studies/verify/expectation_statistics.hpp"
#include "studies/verify/sample.hpp"

namespace pathwise {
namespace {

using verification::ByPath;
using verification::FunctionTally;
using verification::Observation;
using verification::StagePairStatistics;
using verification::Weighting;

constexpr int kPairs = kPathMultiple / 2;
constexpr int kShards = 8;  // Fixed, so that the verdict does not depend on the thread count.
constexpr int kPilotBatches = 16;
constexpr int kRounds = 6;
// By chance alone, one test in 500 million fails, and one in 2,000 is suspect and so is repeated.
constexpr double kFailingZScore = 6;
constexpr double kSuspectZScore = 3.5;

class ExpectationTest {
 public:
  ExpectationTest(const TestBed& bed, const Basis& basis, const std::vector<StagePair>& steps,
                  int maturities)
      : bed_(bed), basis_(basis), maturities_(maturities) {
    for (const StagePair& step : steps) {
      const std::size_t size = basis.size(step.stage);
      statistics_.push_back({step, std::vector<Weighting>(size), std::vector<FunctionTally>(size),
                             std::vector<bool>(size, true)});
      tests_ += size;
    }
  }

  std::string run() {
    choose_weightings();
    // About a second's work, unless that would be too few paths.
    const int first_round = kShards * static_cast<int>(std::clamp(1e6 / (tests_ + 1), 16.0, 512.0));
    for (int round = 0; round < kRounds && faults_.empty(); ++round) {
      if (std::ranges::any_of(statistics_, &StagePairStatistics::has_suspects)) {
        bed_.context.progress("verifying expectations", static_cast<double>(round) / kRounds);
        add_batches(round == 0 ? first_round : first_round << (round - 1));
        std::ranges::for_each(statistics_,
                              [this](StagePairStatistics& statistics) { judge(statistics); });
      }
    }
    if (!faults_.empty()) {
      throw std::runtime_error(list_faults());
    }
    return summary(first_round * kPathMultiple);
  }

 private:
  // Gives 1 where a spot price is above today's forward price, and else -1. Each stage uses the
  // next commodity in turn.
  [[nodiscard]] ByPath price_signs(const Curves& curves) const {
    const int commodity = curves.stage() % curves.commodities();
    const double usual = bed_.problem.prices->initial_forward(commodity, curves.stage());
    ByPath signs;
    std::ranges::transform(curves.spots()[commodity], signs.begin(),
                           [usual](double price) { return std::copysign(1.0, price - usual); });
    return signs;
  }

  // Simulates some batches, and calls visit(index of the stage pair, function, observation) for
  // each function that is still suspect.
  template <typename Visit>
  void for_each_suspect(int first_batch, int batches, const Visit& visit) const {
    Simulator simulator(bed_.problem, bed_.seed, Stream::verification, maturities_);
    std::vector<double> prices(simulator.batch_size());
    std::vector<std::size_t> open;
    int most = 0;
    for (std::size_t index = 0; index < statistics_.size(); ++index) {
      if (statistics_[index].has_suspects()) {
        open.push_back(index);
        most = std::max(most, statistics_[index].functions());
      }
    }
    NanMatrix values(most, kPathMultiple);
    NanMatrix claims(most, kPathMultiple);
    for (int batch = 0; batch < batches && !bed_.context.interrupted(); ++batch) {
      simulator.simulate(first_batch + batch, prices);
      int evaluated = -1;
      for (const std::size_t index : open) {
        const StagePairStatistics& statistics = statistics_[index];
        const auto [stage, from] = statistics.step;
        const int size = statistics.functions();
        if (std::exchange(evaluated, stage) != stage) {
          basis_.evaluate(stage, simulator.curves(prices, stage), values.view().slice(0, size));
        }
        basis_.evaluate(stage, simulator.curves(prices, from), claims.view().slice(0, size));
        const ByPath signs = price_signs(simulator.curves(prices, from));
        for (int function = 0; function < size; ++function) {
          if (statistics.suspects[function]) {
            visit(index, function,
                  Observation{values.view()[function], claims.view()[function], signs});
          }
        }
      }
    }
    if (bed_.context.interrupted()) {
      throw Interrupted();
    }
  }

  // Uses separate pilot paths, so that the weights are independent of the errors that they weigh.
  void choose_weightings() {
    constexpr double kShare = 1.0 / (kPilotBatches * kPathMultiple);
    for (StagePairStatistics& statistics : statistics_) {
      std::ranges::fill(statistics.weightings, Weighting{0, 1e-100});
    }
    for_each_suspect(0, kPilotBatches, [&](auto index, int function, const Observation& seen) {
      Weighting& weighting = statistics_[index].weightings[function];
      for (int path = 0; path < kPathMultiple; ++path) {
        weighting.centre += kShare * seen.claims[path];
        weighting.offset +=
            kShare * (std::abs(seen.values[path]) + std::abs(seen.claims[path])) / 2;
      }
    });
  }

  void add_batches(int batches) {
    std::vector<std::vector<std::vector<FunctionTally>>> shards(kShards);
    const int each = batches / kShards;
    bed_.context.parallel_for(kShards, [&](int shard) {
      for (const StagePairStatistics& statistics : statistics_) {
        shards[shard].emplace_back(statistics.functions());
      }
      for_each_suspect(next_batch_ + shard * each, each,
                       [&](auto index, int function, const Observation& seen) {
                         tally_batch(seen, statistics_[index].weightings[function],
                                     shards[shard][index][function]);
                       });
    });
    next_batch_ += batches;
    for (std::size_t index = 0; index < statistics_.size(); ++index) {
      StagePairStatistics& statistics = statistics_[index];
      statistics.pairs += statistics.has_suspects() ? batches * kPairs : 0;
      for (const auto& shard : shards) {
        for (int function = 0; function < statistics.functions(); ++function) {
          statistics.tallies[function].add(shard[index][function]);
        }
      }
    }
  }

  void judge(StagePairStatistics& statistics) {
    const double typical = statistics.has_suspects() ? statistics.typical_size() : 0;
    for (int function = 0; function < statistics.functions(); ++function) {
      if (!statistics.suspects[function]) {
        continue;
      }
      const double level = statistics.excess_z_score(function, 0, typical);
      const double slope = std::max(statistics.excess_z_score(function, 1, typical),
                                    statistics.excess_z_score(function, 2, typical));
      statistics.suspects[function] = level > kSuspectZScore || slope > kSuspectZScore;
      if (std::isnan(level) || level > kFailingZScore || slope > kFailingZScore) {
        const FunctionTally& tally = statistics.tallies[function];
        faults_.push_back({basis_.function_name(statistics.step.stage, function), statistics.step,
                           describe_error(tally, level > kFailingZScore)});
      }
    }
  }

  static std::string describe_error(const FunctionTally& tally, bool on_average) {
    if (!std::isfinite(tally.errors[0].sum)) {
      return "it is not finite on some paths";
    }
    if (!on_average) {
      return "the expectation is too high after some prices, and too low after others";
    }
    return fmt::format("the expectation averages {:.5g}, but simulation gives {:.5g}",
                       tally.claimed / tally.weight,
                       (tally.claimed + tally.errors[0].sum) / tally.weight);
  }

  // Returns a line for each function's first fault.
  [[nodiscard]] std::string list_faults() const {
    constexpr std::size_t kMaxLines = 10;
    std::map<std::string, int> counts;
    std::vector<const Fault*> firsts;
    for (const Fault& fault : faults_) {
      if (counts[fault.function]++ == 0) {
        firsts.push_back(&fault);
      }
    }
    std::vector<std::string> lines;
    for (const Fault* fault : std::span(firsts).first(std::min(firsts.size(), kMaxLines))) {
      const int more = counts[fault->function] - 1;
      lines.push_back(fmt::format("{} at stage {}, seen from stage {}: {}{}", fault->function,
                                  fault->step.stage, fault->step.from, fault->error,
                                  more > 0 ? fmt::format(" (and {} more steps)", more) : ""));
    }
    if (firsts.size() > kMaxLines) {
      lines.push_back(fmt::format("and {} more", firsts.size() - kMaxLines));
    }
    return fmt::format("{}", fmt::join(lines, "\n"));
  }

  [[nodiscard]] std::string summary(int paths) const {
    int rare = 0;
    for (const StagePairStatistics& statistics : statistics_) {
      for (int function = 0; function < statistics.functions(); ++function) {
        rare += statistics.is_rare(function) ? 1 : 0;
      }
    }
    return fmt::format(
        "{} expectations on at least {} paths{}", tests_, paths,
        rare > 0 ? fmt::format("; {} only roughly, as rare paths dominate them", rare) : "");
  }

  struct Fault {
    std::string function;
    StagePair step;
    std::string error;
  };

  const TestBed& bed_;
  const Basis& basis_;
  int maturities_;
  std::vector<StagePairStatistics> statistics_;
  std::vector<Fault> faults_;
  std::size_t tests_ = 0;
  int next_batch_ = kPilotBatches;
};

}  // namespace

std::string test_expectations(const TestBed& bed, const Basis& basis,
                              const std::vector<StagePair>& steps, int maturities) {
  return ExpectationTest(bed, basis, steps, maturities).run();
}

}  // namespace pathwise
