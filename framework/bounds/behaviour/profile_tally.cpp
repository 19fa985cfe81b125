#include "bounds/behaviour/profile_tally.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/algebra/ranking.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {
namespace {

enum Series { kCash, kInventory };

constexpr int kProfilePaths = 4096;
constexpr int kMaxNamedModes = 24;

}  // namespace

ProfileTally::ProfileTally(const Graph& graph)
    : graph_(graph),
      inventory_name_(state_of(graph).inventory_name()),
      series_(inventory_name_.empty() ? 1 : 2),
      sums_(series_, graph.stages()),
      visits_(state_of(graph).counted_nodes(graph)),
      kept_(series_ * graph.stages(), kProfilePaths) {}

double ProfileTally::sum_bytes() const {
  return 1.0 * (sums_.all().size() + visits_.size()) * sizeof(double);
}

double ProfileTally::kept_bytes(int paths) const { return kept_.memory_bytes(paths); }

void ProfileTally::add(int batch, int stage, std::span<const Decision> taken,
                       std::span<const double> cash_flows, const BatchWeights& weights) {
  if (stage == 0) {
    batch_rows_ = kept_.begin_batch(batch, weights);
  }
  if (!weights.ordinary) {
    return;
  }
  const auto add_series = [&](Series series, const auto& of_path) {
    double sum = 0;
    for (int path = 0; path < weights.paths; ++path) {
      sum += of_path(path);
    }
    sums_[series][stage] += sum;
    for (int path = 0; path < batch_rows_.columns(); ++path) {
      batch_rows_[series * graph_.stages() + stage][path] = of_path(path);
    }
  };
  add_series(kCash, [&](int path) { return cash_flows[path]; });
  if (series_ > kInventory) {
    add_series(kInventory, [&](int path) { return taken[path].inventory; });
  }
  for (const Decision& decision : taken.first(visits_.empty() ? 0 : weights.paths)) {
    if (decision.name != Decision::kIdle) {
      visits_[decision.node] += 1;
    }
  }
}

void ProfileTally::merge(ProfileTally&& later) {
  add_scaled(sums_.all(), 1, later.sums_.all());
  add_scaled(visits_, 1, later.visits_);
  kept_.merge(std::move(later.kept_));
}

Profile ProfileTally::result(int paths, std::span<const double> end_shares) const {
  Profile profile{.inventory_name = inventory_name_};
  for (int stage = 0; stage < graph_.stages(); ++stage) {
    for (int series = 0; series < series_; ++series) {
      Distribution distribution = distribution_of(kept_.row(series * graph_.stages() + stage));
      const double mean = sums_[series][stage] / paths;
      // If the two means agree, keep that of the kept paths, which is exact for a constant sample.
      distribution.mean =
          std::abs(mean - distribution.mean) > 1e-12 * std::abs(mean) ? mean : distribution.mean;
      (series == kCash ? profile.cash_flow : profile.inventory).push_back(distribution);
    }
    const double before = series_ > kInventory && stage > 0 ? profile.inventory[stage - 1].mean : 0;
    profile.usual.push_back(state_of(graph_).usual_positions(graph_, {stage, visits_, before}));
  }
  if (series_ <= kInventory) {
    add_mode_shares(paths, end_shares, profile);
  }
  return profile;
}

void ProfileTally::add_mode_shares(int paths, std::span<const double> end_shares,
                                   Profile& profile) const {
  const std::vector<std::string> names = graph_.problem().asset->mode_names();
  std::vector<double> totals(names.size());
  for (int node = 0; node < count_of(visits_); ++node) {
    totals[graph_.nodes()[node].mode] += visits_[node];
  }
  std::vector<int> named = indices_of_largest(totals, kMaxNamedModes);
  std::ranges::sort(named);

  const int others = count_of(named);
  const int under_way = others + 1;
  const int ended = others + 2;
  Matrix counts(ended + 1, graph_.stages());
  std::ranges::fill(counts[under_way], paths);
  for (int node = 0; node < count_of(visits_); ++node) {
    const Node& place = graph_.nodes()[node];
    counts[std::ranges::find(named, place.mode) - named.begin()][place.stage] += visits_[node];
    counts[under_way][place.stage] -= visits_[node];
  }
  for (int stage = 1; stage < graph_.stages(); ++stage) {
    counts[ended][stage] = counts[ended][stage - 1] + std::round(end_shares[stage - 1] * paths);
    counts[under_way][stage] -= counts[ended][stage];
  }
  for (int row = 0; row < counts.rows(); ++row) {
    if (std::ranges::max(counts[row]) > 0) {
      std::vector<double> shares(graph_.stages());
      std::ranges::transform(counts[row], shares.begin(), [&](double n) { return n / paths; });
      profile.mode_shares.emplace_back(row < others       ? names[named[row]]
                                       : row == others    ? kOtherModes
                                       : row == under_way ? kInTransition
                                                          : kEnded,
                                       std::move(shares));
    }
  }
}

}  // namespace pathwise
