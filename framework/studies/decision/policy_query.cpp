#include "studies/decision/policy_query.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/calendar/delivery.hpp"
#include "base/json/json.hpp"
#include "base/time/periods.hpp"
#include "bounds/behaviour/payoff_slopes.hpp"
#include "pathwise/toolkit/settings.hpp"
#include "state/space/state_space.hpp"
#include "studies/decision/policy_follower.hpp"
#include "studies/decision/shown_market.hpp"

namespace pathwise {
namespace {

double finite_number(const Value& setting) {
  if ((setting.type != Value::Type::number && setting.type != Value::Type::integer) ||
      !std::isfinite(setting.number)) {
    throw setting.error("must be a finite number");
  }
  return setting.number;
}

// `expected` is the price on the curve of the fit.
double checked_price(const Value& setting, double expected, bool is_normal) {
  constexpr double kLargestRatio = 30;
  if (finite_number(setting) <= 0 && !is_normal) {
    throw setting.error("must be positive, since the model's prices are lognormal");
  }
  if (!is_normal && std::abs(std::log(setting.number / expected)) > std::log(kLargestRatio)) {
    throw setting.error(fmt::format("is {:.7g}, where the curve has {:.4g}. Do their units differ?",
                                    setting.number, expected));
  }
  return setting.number;
}

TimeSpan span_of(const std::string& text, const Value& setting, const Horizon& horizon) {
  if (!horizon.has_dates()) {
    throw setting.error(R"(needs "simulation.start", without which the stages have no dates)");
  }
  return delivery_of_period(
      horizon,
      read_setting_period(text, setting, "a date or a period, such as 2025-04-01 or 2025-04"));
}

std::vector<std::optional<double>> spots_in(const Value& table, const PriceModel& model,
                                            const MarketFilter& filter, int now) {
  std::vector<std::optional<double>> spots(model.commodities().size());
  for (const Value& price : table.items) {
    const int commodity = find_commodity(model, price, price.name);
    spots[commodity] =
        checked_price(price, filter.price(commodity, now), filter.is_normal(commodity));
  }
  return spots;
}

// Only the stages after `now` count, so that a whole curve can be passed as it is.
std::vector<PeriodPrice> quotes_in(const Value& table, const PriceModel& model,
                                   const MarketFilter& filter, const Horizon& horizon, int now) {
  std::vector<PeriodPrice> quotes;
  for (const Value& curve : table.items) {
    const int commodity = find_commodity(model, curve, curve.name);
    const std::size_t before = quotes.size();
    for (const Value& price : curve.items) {
      PeriodPrice quote{commodity, stages_within(horizon, span_of(price.name, price, horizon))};
      std::erase_if(quote.stages, [&](const auto& each) { return each.stage <= now; });
      if (!quote.stages.empty()) {
        quote.price = checked_price(price, filter.mean_price(quote), filter.is_normal(commodity));
        quotes.push_back(std::move(quote));
      }
    }
    if (quotes.size() == before && now + 1 < horizon.stages()) {
      throw curve.error(fmt::format("has no price for a period between {} and {}",
                                    horizon.name(now + 1), horizon.name(horizon.stages() - 1)));
    }
  }
  std::ranges::stable_sort(quotes, {},
                           [](const PeriodPrice& each) { return each.stages[0].stage; });
  return quotes;
}

}  // namespace

// A fixed plan holds for its own inventories only, so its place is taken by the best plan from any.
PolicyQuery::PolicyQuery(FittedPolicy policy, const Calendar* calendar)
    : policy_(std::move(policy)),
      problem_(policy_.built->problem()),
      graph_(problem_),
      horizon_(problem_.simulation, calendar) {
  if (policy_is<FixedPlan>(policy_.fit)) {
    policy_.fit = best_plan_fit(graph_, forwards_of(problem_));
  }
}

int PolicyQuery::stage_in(const Value& question) const {
  const int last = horizon_.stages() - 1;
  if (const Value* stage = question.find("stage")) {
    if (stage->type != Value::Type::integer || stage->integer < 0 || stage->integer > last) {
      throw stage->error(fmt::format("must be a whole number from 0 to {}", last));
    }
    return stage->as_int();
  }
  const Value& date = question["date"];
  const Seconds moment = span_of(date.text, date, horizon_).begin;
  const std::vector<ForwardContract::Share> stages = stages_within(horizon_, {moment, moment + 1});
  if (stages.empty()) {
    throw date.error(fmt::format("is {}, but the stages run from {} to {}", date.text,
                                 horizon_.name(0), horizon_.name(last)));
  }
  return stages[0].stage;
}

Position PolicyQuery::position_in(const Value& question, int stage) const {
  const StateSpace& state = state_of(graph_);
  const bool has_inventory = !state.inventory_name().empty();
  const char* wanted = has_inventory ? "inventory" : "mode";
  if (const Value* other = question.find(has_inventory ? "mode" : "inventory")) {
    throw other->error(fmt::format(R"(does not describe this asset; give "{}")", wanted));
  }
  const Value* given = question.find(wanted);
  if (given == nullptr && graph_.stage(stage).node_count != 1) {
    throw InputError(fmt::format(R"({}: "{}" is missing)", question.place, wanted));
  }
  if (given == nullptr) {
    return state.position_at(graph_, graph_.nodes()[graph_.stage(stage).first_node]);
  }
  if (!has_inventory) {
    const int node = graph_.find_node(
        stage, find_name(*given, given->text, problem_.asset->mode_names(), "mode of the asset"));
    if (node == kEnd) {
      throw given->error(
          "has no decision on that date in any plan from the start, so the fit does "
          "not cover it");
    }
    return {node};
  }
  const Position nearest = state.nearest_position(graph_, stage, finite_number(*given));
  if (std::abs(nearest.inventory - given->number) > 1e-9 * std::abs(given->number)) {
    throw given->error(
        fmt::format("is {:.12g}, which no plan from the start that meets the limits has on that "
                    "date, so the fit "
                    "does not cover it; the nearest is {:.12g}",
                    given->number, nearest.inventory));
  }
  return nearest;
}

Json PolicyQuery::answer(const Value& question) const {
  const int stage = stage_in(question);
  const Position position = position_in(question, stage);
  const PriceModel& model = *problem_.prices;
  ShownMarket market(problem_, policy_.fit);
  const std::vector<std::optional<double>> spots =
      spots_in(question["spot"], model, market.filter(), stage);
  if (stage == 0 && !question["forwards"].items.empty()) {
    throw question["forwards"].error(
        "cannot move on the day of the fit, whose curves the model takes as given; fit again");
  }
  std::vector<PeriodPrice> quotes =
      quotes_in(question["forwards"], model, market.filter(), horizon_, stage);
  for (int unseen = 1; unseen < stage; ++unseen) {
    market.advance(std::vector<std::optional<double>>(spots.size()), {});
  }
  if (stage > 0) {
    market.advance(spots, std::move(quotes));
  }

  PolicyFollower follower(graph_, policy_.fit);
  follower.move_to(position);
  const Decision decision = follower.step(stage, [&](int commodity, int delivery) {
    return delivery == stage && spots[commodity] ? *spots[commodity]
                                                 : market.price(commodity, delivery);
  })[0];
  const std::optional<Turn> next = follower.run().next_turn(stage, 0);
  const bool has_inventory = !state_of(graph_).inventory_name().empty();
  Json json{
      {"stage", stage},
      {"date", horizon_.has_dates() ? Json(horizon_.name(stage)) : Json()},
      {"action", problem_.asset->action_names()[decision.name]},
      {"volume", has_inventory ? Json(decision.volume) : Json()},
      {"inventory", has_inventory ? Json(decision.inventory) : Json()},
      {"next_mode",
       next && !has_inventory ? Json(state_of(graph_).name_of(graph_, next->position)) : Json()}};
  for (int commodity = 0; commodity < problem_.commodities; ++commodity) {
    json["sales"][model.commodities()[commodity]] =
        volume_sold(decision, payoff_slopes(problem_, follower.curves(), commodity), 0);
  }
  return json;
}

}  // namespace pathwise
