// A plant that can produce, suspend, mothball, reactivate or be abandoned (Yang et al., section 3).
#include <algorithm>

#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/assets.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

enum Mode { kOperating, kMothballed };
enum ActionName { kProduce, kSuspend, kMothball, kStayMothballed, kReactivate, kAbandon };

class Plant final : public Asset, public Margins {
 public:
  static Description describe() {
    const auto lag = [](const char* name, const char* help) {
      return Option::integer(name, help).between(1, 1e6).or_default(1);
    };
    return {
        PATHWISE_VERSION,
        "A plant that turns commodities into others, and can be suspended, mothballed or closed.",
        {term_option(
             volume_option("quantity", "Units of output per stage of production.").or_default(1.0)),
         Option::map("margin", "By commodity: units sold (+) or bought (-) per unit of output.",
                     term_option(money_option("units", "Units of the commodity."))),
         money_term("production_cost", "Paid per stage of production."),
         money_term("suspension_cost", "Paid per stage of suspension."),
         money_term("mothballed_cost", "Paid per stage of staying mothballed."),
         money_term("mothballing_fee", "Paid once, when mothballing starts."),
         lag("mothballing_stages", "Stages until the plant is mothballed."),
         money_term("reactivation_fee", "Paid once, when reactivation starts."),
         lag("reactivation_stages", "Stages until the plant can produce again."),
         money_term("salvage_value", "Received on abandonment, which is forced at the last stage."),
         Option::text("initial_mode", "The mode at stage 0.", {"operating", "mothballed"})
             .or_default("operating")}};
  }

  explicit Plant(const Setup& setup) : Plant(setup, setup.options()) {}

  [[nodiscard]] std::vector<std::string> mode_names() const override {
    return {"operating", "mothballed"};
  }
  [[nodiscard]] std::vector<std::string> action_names() const override {
    return {"produce", "suspend", "mothball", "stay mothballed", "reactivate", "abandon"};
  }
  [[nodiscard]] int initial_mode() const override { return initial_mode_; }

  [[nodiscard]] std::vector<Action> actions(int stage) const override {
    std::vector<Action> actions = {
        {kProduce, kOperating, kOperating, 1, -production_cost_[stage], 0, 1},
        {kSuspend, kOperating, kOperating, 1, -suspension_cost_[stage]},
        {kMothball, kOperating, kMothballed, mothballing_stages_, -mothballing_fee_[stage]},
        {kAbandon, kOperating, kEnd, 1, salvage_value_[stage]},
        {kStayMothballed, kMothballed, kMothballed, 1, -mothballed_cost_[stage]},
        {kReactivate, kMothballed, kOperating, reactivation_stages_, -reactivation_fee_[stage]},
        {kAbandon, kMothballed, kEnd, 1, salvage_value_[stage]},
    };
    std::erase_if(actions, [&](const Action& action) {
      return action.to != kEnd && stage + action.duration >= stages_;
    });
    return actions;
  }

  [[nodiscard]] int payoff_count() const override { return 1; }

  void payoffs(int stage, Rows<const double> spots, Rows<double> out) const override {
    std::ranges::fill(out[0], 0.0);
    for (int commodity = 0; commodity < spots.rows(); ++commodity) {
      add_scaled(out[0], sold(stage, commodity), spots[commodity]);
    }
  }

  [[nodiscard]] std::vector<Margin> margins(int stage) const override {
    Margin margin{-production_cost_[stage]};
    for (int commodity = 0; commodity < count_of(units_); ++commodity) {
      margin.quantities.push_back(sold(stage, commodity));
    }
    return {margin};
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    return linear_asset_capability(*this, name);
  }

 private:
  Plant(const Setup& setup, const Value& options)
      : stages_(setup.simulation().stages),
        initial_mode_(options["initial_mode"].text == "operating" ? kOperating : kMothballed),
        mothballing_stages_(options["mothballing_stages"].as_int()),
        reactivation_stages_(options["reactivation_stages"].as_int()),
        quantity_(averaged_term(setup, options["quantity"])),
        production_cost_(averaged_term(setup, options["production_cost"])),
        suspension_cost_(averaged_term(setup, options["suspension_cost"])),
        mothballed_cost_(averaged_term(setup, options["mothballed_cost"])),
        mothballing_fee_(averaged_term(setup, options["mothballing_fee"])),
        reactivation_fee_(averaged_term(setup, options["reactivation_fee"])),
        salvage_value_(averaged_term(setup, options["salvage_value"])),
        units_(terms_by_commodity(setup, &options["margin"])) {
    if (options["margin"].items.empty()) {
      throw options["margin"].error("is empty; it needs at least one commodity");
    }
  }

  [[nodiscard]] double sold(int stage, int commodity) const {
    return quantity_[stage] * units_[commodity][stage];
  }

  int stages_;
  int initial_mode_;
  int mothballing_stages_;
  int reactivation_stages_;
  Term<double> quantity_;
  Term<double> production_cost_;
  Term<double> suspension_cost_;
  Term<double> mothballed_cost_;
  Term<double> mothballing_fee_;
  Term<double> reactivation_fee_;
  Term<double> salvage_value_;
  std::vector<Term<double>> units_;  // By commodity, per unit of output.
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(asset, plant, pathwise::Plant)
