#include "host/policies/profile_tally.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "pathwise/inventory.hpp"
#include "toolkit/graph/trades.hpp"

namespace pathwise {
namespace {

enum Series { kCash, kInventory };

constexpr int kProfilePaths = 4096;
constexpr int kMostNamedModes = 24;

std::string inventory_name_of(const Graph& graph) {
  const Asset& asset = *graph.problem().asset;
  if (graph.has_inventory()) {
    return find_capability<Inventory>(asset)->inventory_name();
  }
  const auto* levels = find_capability<InventoryLevels>(asset);
  return levels != nullptr ? levels->inventory_name() : "";
}

/// The indices of the largest numbers, in falling order of those.
std::vector<int> largest_of(std::span<const double> numbers, int most) {
  std::vector<int> order(numbers.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](int index) { return numbers[index]; });
  order.resize(std::min(count_of(order), most));
  return order;
}

// The mean of viable inventories need not be one.
double nearest_viable(const Nodes& nodes, double inventory) {
  double nearest = nodes.inventories[0];
  for (const Interval& run : nodes.runs()) {
    const double inside = std::clamp(inventory, run.low, run.high);
    nearest = std::abs(inside - inventory) < std::abs(nearest - inventory) ? inside : nearest;
  }
  return nearest;
}

}  // namespace

int usual_mode_count(const Problem& problem) {
  constexpr int kMostInAll = 3000;
  const int room = kMostInAll / problem.simulation.stages / problem.commodities;
  return std::min(problem.modes, std::clamp(room, 3, kMostNamedModes));
}

ProfileTally::ProfileTally(const Graph& graph)
    : graph_(graph),
      inventory_name_(inventory_name_of(graph)),
      series_(graph.has_inventory() || !inventory_name_.empty() ? 2 : 1),
      sums_(series_, graph.stages()),
      visits_(graph.has_inventory() ? 0 : graph.nodes().size()),
      kept_(series_ * graph.stages(), kProfilePaths) {}

double ProfileTally::sum_bytes() const {
  return 1.0 * (sums_.all().size() + visits_.size()) * sizeof(double);
}

double ProfileTally::kept_bytes(int paths) const { return kept_.memory_bytes(paths); }

void ProfileTally::add(int batch, int stage, std::span<const Decision> taken,
                       std::span<const double> cash_flows, const BatchWeights& weights) {
  if (stage == 0) {
    open_ = kept_.open(batch, weights);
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
    for (int path = 0; path < open_.columns(); ++path) {
      open_[series * graph_.stages() + stage][path] = of_path(path);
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
      Spread spread = spread_of(kept_.row(series * graph_.stages() + stage));
      const double mean = sums_[series][stage] / paths;
      // Adding up equal numbers leaves rounding errors.
      spread.mean = std::abs(mean - spread.mean) > 1e-12 * std::abs(mean) ? mean : spread.mean;
      (series == kCash ? profile.cash_flow : profile.inventory).push_back(spread);
    }
    profile.usual.push_back(series_ > kInventory ? usual_inventory(stage, profile)
                                                 : usual_modes(stage));
  }
  if (series_ <= kInventory) {
    add_mode_shares(paths, end_shares, profile);
  }
  return profile;
}

std::vector<Position> ProfileTally::usual_inventory(int stage, const Profile& profile) const {
  const double mean = stage > 0 ? profile.inventory[stage - 1].mean : 0;
  if (graph_.has_inventory()) {
    const double kept = stage > 0 ? trades_of(graph_, stage - 1).terms().kept : 0;
    const TradeStage& trades = trades_of(graph_, stage);
    const double step = trades.resolution().step;
    const double wanted = step > 0 ? step * std::round(mean / step) : kept * mean;
    return {{.inventory = nearest_viable(trades.origins(), wanted)}};
  }
  const auto& levels = *find_capability<InventoryLevels>(*graph_.problem().asset);
  const auto remoteness = [&](int node) {
    const double inventory = levels.inventory_in(graph_.nodes()[node].mode);
    return std::pair(std::abs(inventory - mean), -visits_[node]);
  };
  const GraphStage& layer = graph_.stage(stage);
  int best = layer.first_node;
  for (int node = best; node < layer.first_node + layer.node_count; ++node) {
    best = remoteness(node) < remoteness(best) ? node : best;
  }
  return {{best}};
}

std::vector<Position> ProfileTally::usual_modes(int stage) const {
  const GraphStage& layer = graph_.stage(stage);
  const int most = usual_mode_count(graph_.problem());
  std::vector<Position> usual;
  for (const int index : largest_of(std::span(visits_).subspan(layer.first_node, layer.node_count),
                                    layer.node_count)) {
    const int node = layer.first_node + index;
    const bool matters = visits_[node] > 0 || layer.node_count <= most;
    if (matters && graph_.nodes()[node].arc_count > 1 && count_of(usual) < most) {
      usual.push_back({node});
    }
  }
  return usual;
}

void ProfileTally::add_mode_shares(int paths, std::span<const double> end_shares,
                                   Profile& profile) const {
  const std::vector<std::string> names = graph_.problem().asset->mode_names();
  std::vector<double> totals(names.size());
  for (int node = 0; node < count_of(visits_); ++node) {
    totals[graph_.nodes()[node].mode] += visits_[node];
  }
  std::vector<int> named = largest_of(totals, kMostNamedModes);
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
