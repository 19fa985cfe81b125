#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "state/problem/problem.hpp"
#include "studies/verify/checks.hpp"
#include "studies/verify/sample.hpp"

namespace pathwise {
namespace {

void check_names(const std::vector<std::string>& names, std::string_view what) {
  std::set<std::string> seen{""};
  for (const std::string& name : names) {
    if (!seen.insert(name).second) {
      throw std::runtime_error(fmt::format("the {} name \"{}\" is empty or repeated", what, name));
    }
  }
}

auto fields(const Action& a) {
  return std::tuple(a.name, a.from, a.to, a.duration, a.cash, a.payoff, a.amount);
}

std::string check_graph(const Problem& problem) {
  check_names(problem.asset->action_names(), "action");
  if (problem.modes == 0) {
    return "it has an inventory, whose terms every run checks";
  }
  check_names(problem.asset->mode_names(), "mode");
  const Problem again = make_listed_problem(problem.simulation, *problem.asset, *problem.prices);
  std::size_t actions = 0;
  for (int stage = 0; stage < problem.simulation.stages; ++stage) {
    if (!std::ranges::equal(problem.actions[stage], again.actions[stage], {}, fields, fields)) {
      throw std::runtime_error(
          fmt::format("the actions of stage {} change from one call to the next", stage));
    }
    actions += problem.actions[stage].size();
  }
  return fmt::format("modes: {}; actions over all stages: {}", problem.modes, actions);
}

std::string check_payoffs(const TestBed& bed) {
  const Asset& asset = *bed.problem.asset;
  const auto spots = simulate(bed.problem, draw_shocks(bed, 16 * kPathMultiple), 1);
  for (int stage = 0; stage < bed.problem.simulation.stages; ++stage) {
    NanMatrix wide(asset.payoff_count(), spots[stage].view().columns());
    asset.payoffs(stage, spots[stage].view(), wide.view());
    if (const auto row = row_not_finite(wide.view())) {
      throw std::runtime_error(
          fmt::format("payoff {} at stage {} is not finite, or not written", *row, stage));
    }
    NanMatrix narrow(asset.payoff_count(), kPathMultiple);
    asset.payoffs(stage, reversed_batch(spots[stage].view()).view(), narrow.view());
    if (const auto row = row_that_differs(reversed_batch(wide.view()).view(), narrow.view())) {
      throw std::runtime_error(
          fmt::format("payoff {} at stage {} changes with the path's batch", *row, stage));
    }
  }
  return {};
}

// At a weighted mean of two paths' prices, a linear payoff is the same mean of their payoffs.
std::string check_linearity(const TestBed& bed) {
  const Asset& asset = *bed.problem.asset;
  const int paths = 16 * kPathMultiple;
  const auto blend = [](Rows<const double> rows, int row, int path) {
    return std::lerp(rows[row][path], rows[row][(path + 1) % rows.columns()], 0.3);
  };
  const auto spots = simulate(bed.problem, draw_shocks(bed, paths), 1);
  for (int stage = 0; stage < bed.problem.simulation.stages; ++stage) {
    NanMatrix between(bed.problem.commodities, paths);
    double largest_price = 0;
    for (int entry = 0; entry < bed.problem.commodities * paths; ++entry) {
      between.view().all()[entry] = blend(spots[stage].view(), entry / paths, entry % paths);
      largest_price = std::max(largest_price, std::abs(between.view().all()[entry]));
    }
    NanMatrix ends(asset.payoff_count(), paths);
    NanMatrix found(asset.payoff_count(), paths);
    asset.payoffs(stage, spots[stage].view(), ends.view());
    asset.payoffs(stage, between.view(), found.view());
    for (int payoff = 0; payoff < asset.payoff_count(); ++payoff) {
      const auto [low, high] = std::ranges::minmax(ends.view()[payoff]);
      const double allowed = 1e-6 * std::max({-low, high, largest_price});
      for (int path = 0; path < paths; ++path) {
        if (std::abs(found.view()[payoff][path] - blend(ends.view(), payoff, path)) > allowed) {
          throw std::runtime_error(fmt::format(
              "payoff {} at stage {} is not linear in the prices; do not offer LinearPayoffs",
              payoff, stage));
        }
      }
    }
  }
  return {};
}

std::string check_margins(const Problem& problem, const Margins& asset) {
  const std::size_t count = asset.margins(0).size();
  const auto is_sound = [&](const Margin& margin) {
    return std::ssize(margin.quantities) == problem.commodities && std::isfinite(margin.constant) &&
           std::ranges::all_of(margin.quantities, [](double x) { return std::isfinite(x); });
  };
  for (int stage = 0; stage < problem.simulation.stages; ++stage) {
    const std::vector<Margin> margins = asset.margins(stage);
    if (margins.size() != count) {
      throw std::runtime_error(
          fmt::format("stage {} has {} margins, but stage 0 has {}", stage, margins.size(), count));
    }
    if (!std::ranges::all_of(margins, is_sound)) {
      throw std::runtime_error(fmt::format(
          "a margin of stage {} is not finite, or lacks a quantity per commodity", stage));
    }
  }
  return {};
}

}  // namespace

std::vector<Check> asset_checks(const TestBed& bed) {
  std::vector<Check> checks{
      {"the graph of modes and actions is sound", [&bed] { return check_graph(bed.problem); }},
      {"payoffs are finite and do not depend on batching", [&bed] { return check_payoffs(bed); }}};
  if (find_capability<LinearPayoffs>(*bed.problem.asset) != nullptr) {
    checks.push_back({"payoffs are linear, as it says", [&bed] { return check_linearity(bed); }});
  }
  if (const auto* margins = find_capability<Margins>(*bed.problem.asset)) {
    checks.push_back({"margins are well formed",
                      [&bed, margins] { return check_margins(bed.problem, *margins); }});
  }
  return checks;
}

}  // namespace pathwise
