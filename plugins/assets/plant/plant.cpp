// A plant that can produce, suspend, mothball, reactivate or be abandoned (Yang et al., section 3).
#include <algorithm>

#include "numerics/lookup.hpp"
#include "numerics/matrix.hpp"
#include "pathwise/plugin.hpp"

namespace pathwise {
namespace {

enum Mode { kOperating, kMothballed };
enum Name { kProduce, kSuspend, kMothball, kStayMothballed, kReactivate, kAbandon };

class Plant final : public Asset, public Margins {
 public:
  static Description describe() {
    const auto money = [](const char* name, const char* help) {
      return Option::number(name, help).between(-1e30, 1e30).or_default(0.0);
    };
    const auto lag = [](const char* name, const char* help) {
      return Option::integer(name, help).between(1, 1e6).or_default(1);
    };
    return {
        PATHWISE_VERSION,
        "A plant that turns commodities into others, and can be suspended, mothballed or closed.",
        {Option::number("quantity", "Units of output per stage of production.")
             .between(0, 1e30)
             .or_default(1.0),
         Option::map("margin", "By commodity: units sold (+) or bought (-) per unit of output.",
                     Option::number("units", "Units of the commodity.").between(-1e30, 1e30)),
         money("production_cost", "Paid per stage of production."),
         money("suspension_cost", "Paid per stage of suspension."),
         money("mothballed_cost", "Paid per stage of staying mothballed."),
         money("mothballing_fee", "Paid once, when mothballing starts."),
         lag("mothballing_stages", "Stages until the plant is mothballed."),
         money("reactivation_fee", "Paid once, when reactivation starts."),
         lag("reactivation_stages", "Stages until the plant can produce again."),
         money("salvage_value", "Received on abandonment, which is forced at the last stage."),
         Option::text("initial_mode", "The mode at stage 0.", {"operating", "mothballed"})
             .or_default("operating")}};
  }

  explicit Plant(const Setup& setup)
      : stages_(setup.simulation().stages),
        initial_mode_(setup.options()["initial_mode"].text == "operating" ? kOperating
                                                                          : kMothballed) {
    const Value& options = setup.options();
    if (options["margin"].items.empty()) {
      throw options["margin"].error("is empty; it needs at least one commodity");
    }
    margin_.constant = -options["production_cost"].number;
    margin_.quantities.resize(setup.prices().commodities().size());
    for (const Value& entry : options["margin"].items) {
      margin_.quantities[find_commodity(setup.prices(), entry, entry.name)] =
          options["quantity"].number * entry.number;
    }
    const auto cost = [&](const char* name) { return -options[name].number; };
    const double salvage = options["salvage_value"].number;
    actions_ = {
        {kProduce, kOperating, kOperating, 1, margin_.constant, 0, 1},
        {kSuspend, kOperating, kOperating, 1, cost("suspension_cost")},
        {kMothball, kOperating, kMothballed, options["mothballing_stages"].as_int(),
         cost("mothballing_fee")},
        {kAbandon, kOperating, kEnd, 1, salvage},
        {kStayMothballed, kMothballed, kMothballed, 1, cost("mothballed_cost")},
        {kReactivate, kMothballed, kOperating, options["reactivation_stages"].as_int(),
         cost("reactivation_fee")},
        {kAbandon, kMothballed, kEnd, 1, salvage},
    };
  }

  [[nodiscard]] std::vector<std::string> mode_names() const override {
    return {"operating", "mothballed"};
  }
  [[nodiscard]] std::vector<std::string> action_names() const override {
    return {"produce", "suspend", "mothball", "stay mothballed", "reactivate", "abandon"};
  }
  [[nodiscard]] int initial_mode() const override { return initial_mode_; }

  [[nodiscard]] std::vector<Action> actions(int stage) const override {
    std::vector<Action> actions = actions_;
    std::erase_if(actions, [&](const Action& action) {
      return action.to != kEnd && stage + action.duration >= stages_;
    });
    return actions;
  }

  [[nodiscard]] int payoff_count() const override { return 1; }

  void payoffs(int /*stage*/, Rows<const double> spots, Rows<double> out) const override {
    std::ranges::fill(out[0], 0.0);
    for (int commodity = 0; commodity < spots.rows(); ++commodity) {
      add_scaled(out[0], margin_.quantities[commodity], spots[commodity]);
    }
  }

  [[nodiscard]] std::vector<Margin> margins(int /*stage*/) const override { return {margin_}; }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == Margins::kName ? static_cast<const Margins*>(this) : nullptr;
  }

 private:
  int stages_;
  int initial_mode_;
  Margin margin_;
  std::vector<Action> actions_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(asset, plant, pathwise::Plant)
