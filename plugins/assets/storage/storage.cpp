// A store of one commodity, which is bought and sold at the spot price.
#include <fmt/core.h>

#include <optional>

#include "contract.hpp"
#include "pathwise/inventory.hpp"
#include "pathwise/toolkit/assets.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"
#include "storage_modes.hpp"

namespace pathwise {
namespace {

enum ActionName { kHold, kInject, kWithdraw };

Option rate(const char* name, const char* help) {
  return term_option(Option::one_of(
      name, help,
      {volume_option("volume", "The same at every inventory."),
       Option::list("ratchets", "Rates at rising inventories; see `ratchets`.",
                    Option::tuple("ratchet", "An inventory before the trade, and a rate.",
                                  {volume_option("inventory", "The first is 0."),
                                   volume_option("volume", "Per stage.")}))}));
}

Option limit(const char* name, const char* help) {
  return term_option(volume_option(name, help).optional());
}

Option loss(const char* name, const char* help, double most) {
  return term_option(Option::number(name, help).between(0, most).or_default(0.0));
}

class Storage final : public InventoryAsset, public InventoryLevels {
 public:
  static Description describe() {
    return {
        PATHWISE_VERSION,
        "A store that buys and sells one commodity at the spot price.",
        {Option::text("commodity", "The commodity stored."),
         term_option(volume_option("capacity", "The most that it holds.")),
         Option::number("inventory_step",
                        "Trades and all volumes are multiples of this; if left out, any volume.")
             .above(0)
             .optional(),
         volume_option("initial_inventory", "Before the first trade.").or_default(0.0),
         volume_option("final_inventory", "Required after the last trade; free if left out.")
             .optional(),
         Option::one_of("final_value", "Received at the last stage per unit left after its trade.",
                        {money_option("money", "A fixed price."),
                         Option::text("price", "The last spot price.", {"spot"})})
             .or_default(0.0),
         rate("max_injection", "The most that can be added in a stage."),
         rate("max_withdrawal", "The most that can be removed in a stage."),
         Option::text("ratchets", "Whether a rate holds up to the next inventory, or moves evenly.",
                      {"step", "linear"})
             .or_default("step"),
         limit("max_daily_withdrawal", "The most removed in a calendar day. Needs inventory_step."),
         limit("min_inventory", "The least inventory after a stage's trade."),
         limit("max_inventory", "The most inventory after a stage's trade."),
         money_term("injection_cost", "Paid per unit added."),
         loss("injection_loss", "Extra units bought as fuel per unit added.", 10),
         money_term("withdrawal_cost", "Paid per unit removed."),
         loss("withdrawal_loss", "The share of a removed unit that is lost as fuel.", 1),
         money_term("holding_cost", "Paid per unit in store after each stage's trade."),
         loss("standing_loss", "The share of the inventory lost between a stage and the next.",
              0.99)}};
  }

  explicit Storage(const Setup& setup) : Storage(setup, setup.options()) {}

  [[nodiscard]] std::vector<std::string> action_names() const override {
    return {"hold", "inject", "withdraw"};
  }
  [[nodiscard]] std::string inventory_name() const override { return "inventory"; }
  [[nodiscard]] double initial_inventory() const override { return contract_.initial; }
  [[nodiscard]] double inventory_step() const override { return contract_.step; }
  [[nodiscard]] std::string step_option() const override { return "inventory_step"; }

  [[nodiscard]] InventoryTerms terms(int stage) const override {
    const int stages = count_of(contract_.limits.floors);
    const bool last = stage + 1 == stages;
    InventoryTerms terms{
        .least = contract_.max_withdrawal[stage],
        .most = contract_.max_injection[stage],
        .added = {kInject, -injection_cost_[stage], 0, -1 - injection_loss_[stage]},
        .removed = {kWithdraw, -withdrawal_cost_[stage], 0, 1 - withdrawal_loss_[stage]},
        .held = {kHold, (last ? final_cash_ : 0) - holding_cost_[stage], 0,
                 last && sells_leftover_at_spot_ ? 1.0 : 0.0},
        .kept = last ? 1 : 1 - contract_.standing_loss[stage]};
    if (stage < stages) {
      terms.floor = contract_.limits.floors[stage].volume;
      terms.ceiling = contract_.limits.ceilings[stage].volume;
    }
    for (Knot& knot : terms.least) {
      knot.value = -knot.value;
    }
    return terms;
  }

  [[nodiscard]] std::vector<std::string> mode_names() const override {
    return modes_ ? modes_->mode_names() : InventoryAsset::mode_names();
  }
  [[nodiscard]] int initial_mode() const override { return modes_ ? modes_->initial_mode() : 0; }
  [[nodiscard]] std::vector<Action> actions(int stage) const override {
    return modes_ ? modes_->actions(stage, terms(stage)) : InventoryAsset::actions(stage);
  }
  [[nodiscard]] double inventory_in(int mode) const override { return modes_->inventory_in(mode); }
  [[nodiscard]] double inventory_after(int stage, int mode, int choice) const override {
    return modes_->inventory_after(stage, mode, choice);
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    if (name == InventoryLevels::kName && modes_) {
      return static_cast<const InventoryLevels*>(this);
    }
    const bool has_more_state = modes_ && modes_->tracks_daily_total();
    return name == Inventory::kName && has_more_state ? nullptr : InventoryAsset::capability(name);
  }

 private:
  Storage(const Setup& setup, const Value& options)
      : InventoryAsset(setup),
        contract_(read_contract(setup)),
        injection_cost_(averaged_term(setup, options["injection_cost"])),
        injection_loss_(averaged_term(setup, options["injection_loss"])),
        withdrawal_cost_(averaged_term(setup, options["withdrawal_cost"])),
        withdrawal_loss_(averaged_term(setup, options["withdrawal_loss"])),
        holding_cost_(averaged_term(setup, options["holding_cost"])),
        sells_leftover_at_spot_(options["final_value"].type == Value::Type::text),
        final_cash_(sells_leftover_at_spot_ ? 0 : options["final_value"].number) {
    const int stages = setup.simulation().stages;
    refuse_prohibitive(injection_cost_, options["injection_cost"], options["max_injection"],
                       stages);
    refuse_prohibitive(withdrawal_cost_, options["withdrawal_cost"], options["max_withdrawal"],
                       stages);
    const auto key = [&](const char* name) { return '"' + options[name].key + '"'; };
    const std::string less_loss = std::ranges::max(contract_.standing_loss.values()) > 0
                                      ? ", with " + key("standing_loss") + ','
                                      : "";
    check_feasible(
        *this, contract_.limits, Horizon(setup),
        {.subject = "an inventory",
         .start = fmt::format("{} ({:.12g})", key("initial_inventory"), contract_.initial),
         .rising = key("max_injection") + less_loss,
         .falling = key("max_withdrawal") + less_loss},
        contract_.later_limits);
    if (contract_.step > 0) {
      modes_.emplace(setup, contract_);
    }
  }

  Contract contract_;
  Term<double> injection_cost_;
  Term<double> injection_loss_;
  Term<double> withdrawal_cost_;
  Term<double> withdrawal_loss_;
  Term<double> holding_cost_;
  bool sells_leftover_at_spot_;
  double final_cash_;
  std::optional<StorageModes> modes_;  // Only with `inventory_step`.
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(asset, storage, pathwise::Storage)
