#include "studies/backtest/ledger.hpp"

#include <utility>

#include "base/time/civil.hpp"

namespace pathwise {

Ledger::Ledger(std::vector<std::string> commodities, const Json& saved)
    : commodities_(std::move(commodities)),
      stages_(entry_of(saved, "stages")),
      positions_(entry_of(saved, "positions")) {}

void Ledger::add(const LedgerStage& stage) {
  const std::size_t number = stages_["action"].size();
  stages_["action"].push_back(or_null(stage.action));
  stages_["inventory"].push_back(or_null(stage.inventory));
  for (std::size_t commodity = 0; commodity < commodities_.size(); ++commodity) {
    const std::string& name = commodities_[commodity];
    const LedgerEntry& entry = stage.entries[commodity];
    for (const auto& [column, amount] : {std::pair("volume", entry.volume),
                                         {"physical", entry.physical},
                                         {"hedges", entry.hedges},
                                         {"costs", entry.costs}}) {
      stages_[column][name].push_back(amount + 0.0);  // The sum turns -0 into 0.
    }
    for (const auto& [after, volume] : entry.trades) {
      positions_["stage"].push_back(number);
      positions_["commodity"].push_back(name);
      positions_["period"].push_back(
          months_text(after.contract.first_month, after.contract.months));
      positions_["price"].push_back(after.contract.price);
      positions_["trade"].push_back(volume);
      positions_["position"].push_back(after.volume);
    }
  }
}

Json Ledger::json() const {
  const auto sum = [&](const char* column) {
    double total = 0;
    for (const Json& series : entry_of(stages_, column)) {
      for (const Json& amount : series) {
        total += amount.get<double>();
      }
    }
    return total;
  };
  const double physical = sum("physical");
  const double hedges = sum("hedges");
  const double costs = sum("costs");
  return {{"physical", physical}, {"hedges", hedges},
          {"costs", costs},       {"total", physical + hedges - costs},
          {"stages", stages_},    {"positions", positions_}};
}

}  // namespace pathwise
