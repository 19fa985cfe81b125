#include <algorithm>
#include <iterator>
#include <utility>

#include "markets/model/histories.hpp"
#include "markets/model/market_data.hpp"
#include "markets/model/mistaken_settings.hpp"
#include "pathwise/toolkit/markets.hpp"

namespace pathwise {

std::vector<Option> MarketModel::with_curve_options(std::vector<Option> own) {
  std::vector<Option> options = curve_options();
  options.push_back(Option::map("bid_ask",
                                "By commodity: the spread paid on spot trades, half on each side.",
                                Option::number("", "The ask less the bid.").between(0, 1e30))
                        .optional());
  std::ranges::move(own, std::back_inserter(options));
  return options;
}

std::vector<Option> MarketModel::with_history_options(std::vector<Option> own) {
  std::vector<Option> options = with_curve_options(std::move(own));
  std::ranges::find(options, "curves", &Option::name)->help +=
      " Those left out come from `history`.";
  std::ranges::move(history_options(), std::back_inserter(options));
  options.push_back(unusual_volatility_option());
  return options;
}

std::vector<std::string> MarketModel::names_in_history(const Value& options) {
  std::vector<std::string> names;
  if (const Value* history = options.find("history")) {
    std::ranges::transform(history->items, std::back_inserter(names), &Value::name);
  }
  return names;
}

MarketModel::MarketModel(const Setup& setup, std::vector<std::string> commodities, Signs signs)
    : data_(std::make_unique<MarketData>(setup, std::move(commodities), signs)),
      curves_(data_->curves()) {}

MarketModel::~MarketModel() = default;

std::vector<std::string> MarketModel::commodities() const { return data_->commodities(); }

void MarketModel::simulate(Rows<const double> normals,
                           std::span<const WritableCurves> curves) const {
  thread_local Matrix state;
  std::ranges::fill(state.reshape(state_size(), curves[0].paths()).all(), 0.0);
  for (const WritableCurves& now : curves) {
    if (const int from = now.stage() - 1; from >= 0) {
      step(from, normals.slice(from * shocks(), shocks()), state);
    }
    write_curves(state, now);
  }
}

const void* MarketModel::capability(std::string_view name) const {
  if (name == Calibrated::kName && !data_->calibration().window.first_date.empty()) {
    return static_cast<const Calibrated*>(data_.get());
  }
  if (name == QuotedContracts::kName) {
    return static_cast<const QuotedContracts*>(data_.get());
  }
  if (name == BidAsk::kName) {
    return static_cast<const BidAsk*>(data_.get());
  }
  return name == SingleStep::kName ? static_cast<const SingleStep*>(this) : nullptr;
}

}  // namespace pathwise
