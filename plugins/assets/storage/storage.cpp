// A store of one commodity. The mode is the inventory level before the stage's trade.
#include <algorithm>
#include <cstdlib>

#include "contract.hpp"
#include "numerics/lookup.hpp"
#include "numerics/matrix.hpp"
#include "pathwise/plugin.hpp"

namespace pathwise {
namespace {

enum Name { kHold, kInject, kWithdraw };

Option volume(const char* name, const char* help) {
  return Option::number(name, help).between(0, 1e30);
}

Option rate(const char* name, const char* help) {
  return term_option(Option::one_of(
      name, help,
      {volume("volume", "The same at every inventory."),
       Option::list("ratchets", "Each rate holds from its inventory up to the next one listed.",
                    Option::tuple("ratchet", "An inventory before the trade, and a rate.",
                                  {volume("inventory", "The first is 0."),
                                   volume("volume", "Per stage.")}))}));
}

Option limit(const char* name, const char* help) {
  return term_option(volume(name, help).optional());
}

Option money(const char* name, const char* help) {
  return Option::number(name, help).between(-1e30, 1e30).or_default(0.0);
}

class Storage final : public Asset, public Margins {
 public:
  static Description describe() {
    return {
        PATHWISE_VERSION,
        "A store that buys and sells one commodity at the spot price.",
        {Option::text("commodity", "The commodity stored."),
         term_option(volume("capacity", "The most that it holds.")),
         Option::number("inventory_step", "Inventories and trades are multiples of this.").above(0),
         volume("initial_inventory", "Before the first trade.").or_default(0.0),
         volume("final_inventory", "Required after the last trade; free if left out.").optional(),
         money("final_value", "Received at the last stage per unit left after its trade."),
         rate("max_injection", "The most that can be added in a stage."),
         rate("max_withdrawal", "The most that can be removed in a stage."),
         limit("min_inventory", "The least inventory after a stage's trade."),
         limit("max_inventory", "The most inventory after a stage's trade."),
         term_option(money("injection_cost", "Paid per unit added.")),
         term_option(Option::number("injection_loss", "Extra units bought as fuel per unit added.")
                         .between(0, 10)
                         .or_default(0.0)),
         term_option(money("withdrawal_cost", "Paid per unit removed.")),
         term_option(
             Option::number("withdrawal_loss", "The share of a removed unit that is lost as fuel.")
                 .between(0, 1)
                 .or_default(0.0))}};
  }

  explicit Storage(const Setup& setup)
      : prices_(setup.prices()),
        commodity_(find_commodity(prices_, setup.options()["commodity"],
                                  setup.options()["commodity"].text)),
        contract_(read_contract(setup)),
        viable_(viable_levels(contract_, setup)),
        injection_{{setup, setup.options()["injection_cost"]},
                   {setup, setup.options()["injection_loss"]}},
        withdrawal_{{setup, setup.options()["withdrawal_cost"]},
                    {setup, setup.options()["withdrawal_loss"]}},
        final_value_(setup.options()["final_value"].number) {}

  [[nodiscard]] std::vector<std::string> mode_names() const override {
    std::vector<std::string> names;
    for (int level = 0; level <= contract_.top; ++level) {
      names.push_back("inventory " + contract_.volume_text(level));
    }
    return names;
  }
  [[nodiscard]] std::vector<std::string> action_names() const override {
    return {"hold", "inject", "withdraw"};
  }
  [[nodiscard]] int initial_mode() const override { return contract_.initial; }

  /// Only trades that leave the contract feasible are offered, so no policy can get stuck.
  [[nodiscard]] std::vector<Action> actions(int stage) const override {
    std::vector<Action> actions;
    for (int from = 0; from <= contract_.top; ++from) {
      // Smaller trades come first, and so win ties.
      for (int to = from, last = contract_.lowest_from(stage, from); to >= last; --to) {
        add_trade(stage, from, to, actions);
      }
      for (int to = from + 1, last = contract_.highest_from(stage, from); to <= last; ++to) {
        add_trade(stage, from, to, actions);
      }
    }
    return actions;
  }

  [[nodiscard]] int payoff_count() const override { return 1; }

  void payoffs(int /*stage*/, Rows<const double> spots, Rows<double> out) const override {
    std::ranges::copy(spots[commodity_], out[0].begin());
  }

  /// Trades turn on whether the price is high or low for its season.
  [[nodiscard]] std::vector<Margin> margins(int stage) const override {
    Margin margin{-prices_.initial_forward(commodity_, stage),
                  std::vector<double>(prices_.commodities().size())};
    margin.quantities[commodity_] = 1;
    return {margin};
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == Margins::kName ? static_cast<const Margins*>(this) : nullptr;
  }

 private:
  /// Per unit moved.
  struct Charges {
    Term<double> cost;
    Term<double> loss;
  };

  void add_trade(int stage, int from, int to, std::vector<Action>& actions) const {
    if (!viable_[stage][to]) {
      return;
    }
    const bool last = stage + 1 == count_of(viable_);
    const double moved = std::abs(to - from) * contract_.step;
    const Charges& charges = to > from ? injection_ : withdrawal_;
    actions.push_back(
        {.name = to == from ? kHold : (to > from ? kInject : kWithdraw),
         .from = from,
         .to = last ? kEnd : to,
         .cash = -moved * charges.cost[stage] + (last ? final_value_ * to * contract_.step : 0),
         .payoff = to == from ? kNoPayoff : 0,
         .amount = moved * ((to > from ? -1 : 1) - charges.loss[stage])});
  }

  const PriceModel& prices_;
  int commodity_;
  Contract contract_;
  std::vector<std::vector<bool>> viable_;
  Charges injection_;
  Charges withdrawal_;
  double final_value_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(asset, storage, pathwise::Storage)
