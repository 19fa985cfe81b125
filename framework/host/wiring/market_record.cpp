#include "host/wiring/market_record.hpp"

#include "pathwise/inventory.hpp"

namespace pathwise {
namespace {

void add_terms(const Value& table, const std::string& prefix, const TermChanges& changes,
               std::vector<MarketRecord::Term>& terms) {
  for (const Value& setting : table.items) {
    if (const auto known = changes.find(setting.key); known != changes.end()) {
      terms.push_back({prefix + setting.name, known->second});
    } else if (setting.type == Value::Type::table) {
      add_terms(setting, prefix + setting.name + ".", changes, terms);
    } else if (setting.key != "asset.plugin") {
      terms.push_back({prefix + setting.name, {{0, setting}}});
    }
  }
}

}  // namespace

void record_market(const Problem& problem, const RunSettings& run, const TermChanges& terms,
                   MarketRecord& market) {
  const Calendar* calendar = run.calendar.get();
  const Value& settings = run.settings;
  for (const std::string& commodity : problem.prices->commodities()) {
    market.curves.push_back({commodity});
  }
  for (int stage = 0; stage < problem.simulation.stages; ++stage) {
    if (calendar != nullptr) {
      market.dates.push_back(calendar->date(stage));
    }
    for (int commodity = 0; commodity < problem.commodities; ++commodity) {
      market.curves.at(commodity).prices.push_back(
          problem.prices->initial_forward(commodity, stage));
    }
  }
  market.discount = problem.discount;
  market.units = read_units(settings, problem);
  if (const auto* rounded = find_capability<RoundedContract>(*problem.asset)) {
    market.rounding = rounded->rounding();
  }
  add_terms(settings["asset"], "", terms, market.terms);
  if (const Value* table = settings.find("positions")) {
    market.positions = read_positions(*table, problem, calendar);
  }
  if (const auto* model = find_capability<Calibrated>(*problem.prices)) {
    market.calibration = summarise_calibration(model->calibration(), problem);
    if (!run.variant) {
      compare_with_spot_prices(*model, problem, Horizon(run.simulation, calendar),
                               *market.calibration);
    }
  } else if (const Value* table = settings.find("model_risk")) {
    throw table->error(
        "calibrates the price model again, but that has no history to be calibrated to");
  }
}

}  // namespace pathwise
