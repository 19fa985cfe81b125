#include "contracts/random_store.hpp"

#include <fmt/format.h>

#include <cmath>

#include "numerics/model.hpp"

namespace pathwise::test {
namespace {

std::string rates_text(const std::vector<Ratchets>& by_stage) {
  std::string text;
  for (const Ratchets& ratchets : by_stage) {
    text += '[';
    for (const auto& [inventory, rate] : ratchets) {
      text += fmt::format("[{}, {}],", inventory, rate);
    }
    text += "],";
  }
  return '[' + text + ']';
}

// Columns, by stage: the inventory before the trade, what is added, and what is removed.
std::optional<double> optimum_within(const RandomStore& store, const std::vector<int>& ratchet,
                                     const std::string& backend) {
  std::vector<LpColumn> columns;
  std::vector<LpRow> rows;
  for (int stage = 0; stage < store.stages; ++stage) {
    const int before = 3 * stage;
    const std::vector<int> trade = {before, before + 1, before + 2};
    const std::size_t k = ratchet[stage];
    const bool is_top = k + 1 == store.corners.size();
    const double low = store.corners[k];
    const double high = is_top ? store.capacity : store.corners[k + 1];
    const double price = store.prices[stage];
    const double discount = std::exp(-store.interest * stage / 12);
    const bool last = stage + 1 == store.stages;
    const double kept = (last ? store.final_value.value_or(price) : 0) - store.holding_cost[stage];
    const double buy = price * (1 + store.injection_loss[stage]) + store.injection_cost[stage];
    // A step's inventory belongs to the ratchet above it.
    columns.push_back({discount * kept, low, high - (is_top || store.linear ? 0 : 1e-6 * high)});
    columns.push_back({discount * (kept - buy), 0});
    columns.push_back({discount * (price - store.withdrawal_cost[stage] - kept), 0});

    for (const int side : {1, 2}) {
      const Ratchets& rates = (side == 1 ? store.injection : store.withdrawal)[stage];
      const double slope =
          store.linear && !is_top ? (rates[k + 1].second - rates[k].second) / (high - low) : 0;
      rows.push_back(
          {-kInfinity, rates[k].second - slope * low, {before + side, before}, {1, -slope}});
    }
    rows.push_back({store.floors[stage], store.ceilings[stage], trade, {1, 1, -1}});
    if (last && store.final) {
      rows.push_back({*store.final, *store.final, trade, {1, 1, -1}});
    }
    if (stage == 0) {
      rows.push_back({store.initial, store.initial, {0}, {1}});
    } else {
      const double share = 1 - store.standing_loss[stage - 1];
      rows.push_back(
          {0, 0, {before - 3, before - 2, before - 1, before}, {share, share, -share, -1}});
    }
  }
  return maximum(backend, columns, rows);
}

}  // namespace

RandomStore::RandomStore(Dice& dice, int stage_count, bool ratchets, bool whole)
    : stages(stage_count), linear(dice.roll(0, 1) == 1), interest(dice.draw(0, 0.2)) {
  const double unit = whole ? 1 : std::pow(10, dice.roll(-1, 3));
  const auto volume = [&](double low, double high) {
    return whole ? std::round(dice.draw(low, high)) : unit * dice.draw(low, high);
  };
  const auto sometimes = [&](double high) {
    return dice.roll(0, 1) == 1 ? dice.curve(stages, 0, high) : std::vector<double>(stages);
  };
  capacity = volume(9, 12);
  initial = dice.roll(0, 1) * volume(0, 9);
  final = dice.roll(0, 2) > 0 ? std::optional(dice.roll(0, 1) * volume(0, 7)) : std::nullopt;
  final_value = dice.roll(0, 1) == 1 ? std::optional(dice.draw(0, 5)) : std::nullopt;
  for (int count = ratchets ? dice.roll(1, 2) : 0; count > 0; --count) {
    corners.push_back(corners.back() + volume(1, 4));
  }
  for (std::vector<Ratchets>* rates : {&injection, &withdrawal}) {
    for (int stage = 0; stage < stages; ++stage) {
      Ratchets drawn;
      const double open = dice.roll(0, 5) > 0 ? 1 : 0;
      std::ranges::transform(corners, std::back_inserter(drawn), [&](double corner) {
        return std::pair(corner, open * volume(0.3, 5));
      });
      rates->push_back(stage == 0 || dice.roll(0, 3) == 0 ? drawn : rates->back());
    }
  }
  for (int stage = 0; stage < stages; ++stage) {
    floors.push_back(dice.roll(0, stages) == 0 ? volume(0, 6) : 0);
    ceilings.push_back(dice.roll(0, stages) == 0 ? volume(4, 9) : capacity);
  }
  prices = dice.curve(stages, 2, 5);
  injection_cost = sometimes(0.3);
  withdrawal_cost = sometimes(0.3);
  injection_loss = sometimes(0.1);
  holding_cost = sometimes(0.1);
  standing_loss = sometimes(whole ? 0 : 0.05);
}

std::vector<std::string> RandomStore::settings() const {
  return {set("simulation.stages", stages),
          set("prices.curves.gas", prices),
          set("prices.interest_rate", interest),
          set("asset.capacity", capacity),
          set("asset.initial_inventory", initial),
          final ? set("asset.final_inventory", *final) : "asset.commodity=gas",
          final_value ? set("asset.final_value", *final_value) : "asset.final_value=spot",
          linear ? "asset.ratchets=linear" : "asset.ratchets=step",
          "asset.max_injection=" + rates_text(injection),
          "asset.max_withdrawal=" + rates_text(withdrawal),
          set("asset.min_inventory", floors),
          set("asset.max_inventory", ceilings),
          set("asset.injection_cost", injection_cost),
          set("asset.withdrawal_cost", withdrawal_cost),
          set("asset.injection_loss", injection_loss),
          set("asset.holding_cost", holding_cost),
          set("asset.standing_loss", standing_loss)};
}

double RandomStore::rate_at(const Ratchets& ratchets, double inventory) const {
  std::size_t k = 0;
  while (k + 1 < ratchets.size() && ratchets[k + 1].first <= inventory + 1e-11 * capacity) {
    ++k;
  }
  if (!linear || k + 1 == ratchets.size()) {
    return ratchets[k].second;
  }
  return std::lerp(ratchets[k].second, ratchets[k + 1].second,
                   (inventory - corners[k]) / (corners[k + 1] - corners[k]));
}

std::optional<double> RandomStore::optimum(const std::string& backend) const {
  const int count = static_cast<int>(corners.size());
  std::optional<double> best;
  std::vector<int> ratchet(stages);
  ratchet[0] = static_cast<int>(std::ranges::upper_bound(corners, initial) - corners.begin()) - 1;
  for (int code = 0; code < std::pow(count, stages - 1); ++code) {
    for (int stage = 1, rest = code; stage < stages; ++stage, rest /= count) {
      ratchet[stage] = rest % count;
    }
    best = std::max(best, optimum_within(*this, ratchet, backend));
  }
  return best;
}

std::optional<double> maximum(const std::string& backend, std::vector<LpColumn> columns,
                              const std::vector<LpRow>& rows) {
  for (LpColumn& column : columns) {
    column.cost = -column.cost;
  }
  const auto program = linear_program(backend);
  program->add_columns(columns);
  program->add_rows(rows);
  const LpSolution solution = program->solve({});
  if (solution.status != LpStatus::optimal && solution.status != LpStatus::infeasible) {
    throw std::runtime_error("the LP was not solved");
  }
  return solution.status == LpStatus::optimal ? std::optional(-solution.objective) : std::nullopt;
}

}  // namespace pathwise::test
