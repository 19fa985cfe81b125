// What a policy does, as JSON.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <iterator>
#include <utility>

#include "base/json/json.hpp"
#include "studies/valuation/valuation_json.hpp"

namespace pathwise {
namespace {

// Further digits would be those of rounding errors, or of where a search stopped.
constexpr int kVolumeDigits = 11;
constexpr int kTriggerDigits = 6;

double with_digits(double number, int digits) {
  const std::string text = fmt::format("{:.{}g}", number, digits);
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

Json volume_json(const std::optional<double>& volume) {
  return volume ? Json(with_digits(*volume, kVolumeDigits)) : Json();
}

Json alternatives_json(const std::vector<Alternative>& alternatives) {
  Json json = Json::array();
  for (const Alternative& alternative : alternatives) {
    json.push_back({{"action", alternative.action},
                    {"volume", volume_json(alternative.volume)},
                    {"next_mode", text_or_null(alternative.next_mode)},
                    {"value", alternative.value},
                    {"chosen", alternative.chosen}});
  }
  return json;
}

Json by_name(const std::vector<std::string>& names, const std::vector<std::vector<double>>& rows) {
  Json json;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    json[names.at(row)] = rows[row];
  }
  return json;
}

std::vector<std::vector<double>> fields(const std::vector<std::vector<Estimate>>& rows,
                                        double Estimate::*field) {
  std::vector<std::vector<double>> result;
  for (const std::vector<Estimate>& row : rows) {
    std::ranges::transform(row, std::back_inserter(result.emplace_back()), field);
  }
  return result;
}

Json distribution_json(const Distribution& distribution) {
  Json json{{"mean", distribution.mean}, {"deviation", distribution.deviation}};
  for (std::size_t k = 0; k < kPercentiles.size(); ++k) {
    json[fmt::format("p{}", kPercentiles[k])] = distribution.percentiles[k];
  }
  return json;
}

Json series_json(const std::vector<Distribution>& distributions) {
  Json json;
  for (const Distribution& distribution : distributions) {
    json["mean"].push_back(with_digits(distribution.mean, kVolumeDigits));
  }
  for (std::size_t k = 0; k < kPercentiles.size() && !distributions.empty(); ++k) {
    Json& series = json[fmt::format("p{}", kPercentiles[k])];
    for (const Distribution& distribution : distributions) {
      series.push_back(with_digits(distribution.percentiles[k], kVolumeDigits));
    }
  }
  return json;
}

Json profile_json(const Profile& profile) {
  Json modes;
  for (const auto& [name, shares] : profile.mode_shares) {
    modes[name] = shares;
  }
  return {{"inventory_name", text_or_null(profile.inventory_name)},
          {"inventory", series_json(profile.inventory)},
          {"mode_shares", modes},
          {"cash_flow", series_json(profile.cash_flow)}};
}

Json hedges_json(const MethodValuation& method, const std::vector<Hedge>& hedges, bool quoted) {
  Json json;
  for (const Hedge& hedge : hedges) {
    if (hedge.is_quoted == quoted) {
      json.push_back({{"commodity", method.commodities.at(hedge.commodity)},
                      {"period", hedge.period},
                      {"price", with_digits(hedge.price, kVolumeDigits)},
                      {"volume", hedge.volume.mean},
                      {"se", hedge.volume.se}});
    }
  }
  return json;
}

Json bands_json(const MethodValuation& method, const std::vector<ActionBands>& entries) {
  Json json = Json::array();
  for (const auto& [stage, commodity, state, bands] : entries) {
    Json prices = Json::array({with_digits(bands.front().from, kTriggerDigits)});
    Json actions = Json::array();
    Json volumes = Json::array();
    for (const Band& band : bands) {
      prices.push_back(with_digits(band.to, kTriggerDigits));
      actions.push_back(band.action);
      volumes.push_back(volume_json(band.volume));
    }
    json.push_back({{"stage", stage},
                    {"commodity", method.commodities.at(commodity)},
                    {"state", state},
                    {"prices", std::move(prices)},
                    {"actions", std::move(actions)},
                    {"volumes", std::move(volumes)}});
  }
  return json;
}

}  // namespace

void add_behaviour(const MethodValuation& method, Json& json) {
  const std::optional<Behaviour>& known = method.evaluation.behaviour;
  const Behaviour none;
  const Behaviour& behaviour = known ? *known : none;
  const auto add = [&](const char* name, Json value) {
    json[name] = known ? std::move(value) : Json();
  };
  Json cash_flow{{"edges", behaviour.cash_flow.edges}, {"shares", behaviour.cash_flow.shares}};
  cash_flow.update(distribution_json(behaviour.cash_distribution));
  add("first_decision", alternatives_json(behaviour.first_decision));
  add("action_shares", by_name(method.actions, behaviour.action_shares));
  add("end_shares", behaviour.end_shares);
  add("cash_flow", std::move(cash_flow));
  add("hedged_cash_flow",
      behaviour.hedged_distribution ? distribution_json(*behaviour.hedged_distribution) : Json());
  add("deltas", by_name(method.commodities, fields(behaviour.deltas, &Estimate::mean)));
  add("deltas_se", by_name(method.commodities, fields(behaviour.deltas, &Estimate::se)));
  add("hedges", hedges_json(method, behaviour.hedges, false));
  add("contract_hedges", hedges_json(method, behaviour.hedges, true));
  add("purchases", by_name(method.commodities, behaviour.purchases));
  add("sales", by_name(method.commodities, behaviour.sales));
  add("profile", profile_json(behaviour.profile));
  add("cash_triggers", bands_json(method, method.cash_triggers));
  add("cash_triggers_assumes", "the forward curve is unchanged");
  add("action_map", bands_json(method, method.action_map));
  add("action_map_assumes", "the forward curve moves with the spot price");
}

}  // namespace pathwise
