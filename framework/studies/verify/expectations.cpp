// After a first round, only the stages with a suspect are simulated further, on twice as many
// paths each time. So a small error is followed up, while a sound basis is soon done.
#include "studies/verify/expectations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "bounds/simulation/simulator.hpp"
#include "studies/verify/sample.hpp"
#include "studies/verify/trial.hpp"

namespace pathwise {
namespace {

using verification::ByPath;
using verification::FunctionTally;
using verification::Observation;
using verification::Trial;
using verification::Weighting;

constexpr int kPairs = kPathMultiple / 2;
constexpr int kShards = 8;  // Fixed, so that the verdict does not depend on the thread count.
constexpr int kPilotBatches = 16;
constexpr int kRounds = 6;
// In standard errors. By chance, one test in 500 million is wrong, and one in 2,000 a suspect.
constexpr double kWrong = 6;
constexpr double kSuspect = 3.5;

class ExpectationTest {
 public:
  ExpectationTest(const TestBed& bed, const Basis& basis, const std::vector<StagePair>& steps,
                  int maturities)
      : bed_(bed), basis_(basis), maturities_(maturities) {
    for (const StagePair& step : steps) {
      const std::size_t size = basis.size(step.stage);
      trials_.push_back({step, std::vector<Weighting>(size), std::vector<FunctionTally>(size),
                         std::vector<bool>(size, true)});
      tests_ += size;
    }
  }

  std::string run() {
    choose_weightings();
    // About a second's work, unless that would be too few paths.
    const int first_round = kShards * static_cast<int>(std::clamp(1e6 / (tests_ + 1), 16.0, 512.0));
    for (int round = 0; round < kRounds && faults_.empty(); ++round) {
      if (std::ranges::any_of(trials_, &Trial::open)) {
        bed_.context.progress("verifying expectations", static_cast<double>(round) / kRounds);
        add_batches(round == 0 ? first_round : first_round << (round - 1));
        std::ranges::for_each(trials_, [this](Trial& trial) { judge(trial); });
      }
    }
    if (!faults_.empty()) {
      throw std::runtime_error(list_faults());
    }
    return summary(first_round * kPathMultiple);
  }

 private:
  // Whether a spot price is above today's forward price. The commodities take turns.
  [[nodiscard]] ByPath price_signs(const Curves& curves) const {
    const int commodity = curves.stage() % curves.commodities();
    const double usual = bed_.problem.prices->initial_forward(commodity, curves.stage());
    ByPath signs;
    std::ranges::transform(curves.spots()[commodity], signs.begin(),
                           [usual](double price) { return std::copysign(1.0, price - usual); });
    return signs;
  }

  // Calls visit(trial's index, function, observation) for each suspect, on some batches.
  template <typename Visit>
  void for_each_suspect(int first_batch, int batches, const Visit& visit) const {
    Simulator simulator(bed_.problem, bed_.seed, Stream::verification, maturities_);
    std::vector<double> prices(simulator.batch_size());
    std::vector<std::size_t> open;
    int most = 0;
    for (std::size_t index = 0; index < trials_.size(); ++index) {
      if (trials_[index].open()) {
        open.push_back(index);
        most = std::max(most, trials_[index].functions());
      }
    }
    Sheet values(most, kPathMultiple);
    Sheet claims(most, kPathMultiple);
    for (int batch = 0; batch < batches && !bed_.context.interrupted(); ++batch) {
      simulator.simulate(first_batch + batch, prices);
      int evaluated = -1;
      for (const std::size_t index : open) {
        const Trial& trial = trials_[index];
        const auto [stage, from] = trial.step;
        const int size = trial.functions();
        if (std::exchange(evaluated, stage) != stage) {
          basis_.evaluate(stage, simulator.curves(prices, stage), values.view().slice(0, size));
        }
        basis_.evaluate(stage, simulator.curves(prices, from), claims.view().slice(0, size));
        const ByPath signs = price_signs(simulator.curves(prices, from));
        for (int function = 0; function < size; ++function) {
          if (trial.suspects[function]) {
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

  // On paths of their own, so that the weights do not depend on the errors that they weigh.
  void choose_weightings() {
    constexpr double kShare = 1.0 / (kPilotBatches * kPathMultiple);
    for (Trial& trial : trials_) {
      std::ranges::fill(trial.weightings, Weighting{0, 1e-100});
    }
    for_each_suspect(0, kPilotBatches, [&](auto index, int function, const Observation& seen) {
      Weighting& weighting = trials_[index].weightings[function];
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
      for (const Trial& trial : trials_) {
        shards[shard].emplace_back(trial.functions());
      }
      for_each_suspect(
          next_batch_ + shard * each, each, [&](auto index, int function, const Observation& seen) {
            tally_batch(seen, trials_[index].weightings[function], shards[shard][index][function]);
          });
    });
    next_batch_ += batches;
    for (std::size_t index = 0; index < trials_.size(); ++index) {
      Trial& trial = trials_[index];
      trial.pairs += trial.open() ? batches * kPairs : 0;
      for (const auto& shard : shards) {
        for (int function = 0; function < trial.functions(); ++function) {
          trial.tallies[function].add(shard[index][function]);
        }
      }
    }
  }

  void judge(Trial& trial) {
    const double typical = trial.open() ? trial.typical_size() : 0;
    for (int function = 0; function < trial.functions(); ++function) {
      if (!trial.suspects[function]) {
        continue;
      }
      const double level = trial.excess(function, 0, typical);
      const double slope =
          std::max(trial.excess(function, 1, typical), trial.excess(function, 2, typical));
      trial.suspects[function] = level > kSuspect || slope > kSuspect;
      if (std::isnan(level) || level > kWrong || slope > kWrong) {
        const FunctionTally& tally = trial.tallies[function];
        faults_.push_back({basis_.function_name(trial.step.stage, function), trial.step,
                           describe_error(tally, level > kWrong)});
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

  // A line for each function's first fault.
  [[nodiscard]] std::string list_faults() const {
    constexpr std::size_t kMostLines = 10;
    std::map<std::string, int> counts;
    std::vector<const Fault*> firsts;
    for (const Fault& fault : faults_) {
      if (counts[fault.function]++ == 0) {
        firsts.push_back(&fault);
      }
    }
    std::vector<std::string> lines;
    for (const Fault* fault : std::span(firsts).first(std::min(firsts.size(), kMostLines))) {
      const int more = counts[fault->function] - 1;
      lines.push_back(fmt::format("{} at stage {}, seen from stage {}: {}{}", fault->function,
                                  fault->step.stage, fault->step.from, fault->error,
                                  more > 0 ? fmt::format(" (and {} more steps)", more) : ""));
    }
    if (firsts.size() > kMostLines) {
      lines.push_back(fmt::format("and {} more", firsts.size() - kMostLines));
    }
    return fmt::format("{}", fmt::join(lines, "\n"));
  }

  [[nodiscard]] std::string summary(int paths) const {
    int rare = 0;
    for (const Trial& trial : trials_) {
      for (int function = 0; function < trial.functions(); ++function) {
        rare += trial.is_rare(function) ? 1 : 0;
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
  std::vector<Trial> trials_;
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
