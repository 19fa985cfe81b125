#include "markets/real/real_prices.hpp"

#include <fmt/core.h>

#include "base/text/mistakes.hpp"
#include "data/curves/curves.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

RealPrices::RealPrices(const Setup& setup, const PriceModel& model,
                       const std::vector<bool>& is_normal, const std::vector<bool>& is_fixed)
    : horizon_(setup) {
  const Value& options = setup.options();
  for (const std::string& name : model.commodities()) {
    const int index = count_of(commodities_);
    auto& [futures, spots, known, is_paid_settlements] = commodities_.emplace_back();
    if (const Value* source = entry_for(options, "history", name)) {
      futures.emplace(setup, *source, is_normal[index]);
    }
    if (const Value* source = entry_for(options, "spot_history", name)) {
      spots.emplace(setup, *source, futures ? futures->months() : 0);
    }
    const bool are_stages_quoted = futures && horizon_.months_per_stage() >= futures->months();
    if (!spots && !are_stages_quoted && (futures || !is_fixed[index])) {
      throw options.error(fmt::format(
          R"(needs a "spot_history" of {}, for [backtest] to know the real price of each stage{})",
          in_quotes(name),
          futures ? ". Futures alone give it only for stages of whole contracts" : ""));
    }
    for (int stage = 0; stage < horizon_.stages(); ++stage) {
      const bool is_as_valued = stage == 0 || (!spots && !futures);
      known.push_back(is_as_valued        ? model.initial_forward(index, stage)
                      : are_stages_quoted ? futures->price_of_stage(stage)
                                          : spots->at(decision_time(horizon_, stage)));
    }
    if (!spots) {
      is_paid_settlements = futures.has_value();
      spots.emplace(horizon_, known);
    }
  }
}

Settlements RealPrices::settlements(int commodity, int stage) const {
  const std::optional<RealFutures>& futures = commodities_[commodity].futures;
  return futures ? futures->latest(stage) : Settlements();
}

double RealPrices::paid_spot(int commodity, int stage) const {
  return mean_spot(commodity, {decision_time(horizon_, stage), horizon_.delivery(stage + 1)});
}

}  // namespace pathwise
