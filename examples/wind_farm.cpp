// An asset: the right to build a wind farm, which is switched off whenever selling would lose
// money.
#include <algorithm>
#include <pathwise/plugin.hpp>

namespace {

using namespace pathwise;

class WindFarm final : public Asset {
 public:
  static Description describe() {
    return {
        .version = "1.0",
        .summary = "The right to build a wind farm, which can be curtailed at no cost.",
        .options = {
            Option::text("commodity", "What it sells.").or_default("power"),
            Option::number("output", "The volume that it can sell per stage.").above(0),
            Option::number("running_cost", "Per unit sold.").or_default(0.0),
            Option::number("building_cost", "Paid when building starts.").at_least(0),
            Option::integer("building_stages", "Until the first sale.").at_least(1).or_default(1)}};
  }

  explicit WindFarm(const Setup& setup)
      : stages_(setup.simulation().stages),
        output_(setup.options()["output"].number),
        running_cost_(setup.options()["running_cost"].number),
        building_cost_(setup.options()["building_cost"].number),
        building_stages_(setup.options()["building_stages"].as_int()) {
    const Value& name = setup.options()["commodity"];
    const std::vector<std::string> market = setup.prices().commodities();
    commodity_ = static_cast<int>(std::ranges::find(market, name.text) - market.begin());
    if (commodity_ == std::ssize(market)) {
      throw name.error("is \"" + name.text + "\", which the market does not have");
    }
  }

  std::vector<std::string> mode_names() const override { return {"site", "farm"}; }
  std::vector<std::string> action_names() const override {
    return {"wait", "build", "curtail", "sell"};
  }
  int initial_mode() const override { return kSite; }

  std::vector<Action> actions(int stage) const override {
    const int stages_left = stages_ - 1 - stage;
    const auto stay = [&](int mode) { return stages_left > 0 ? mode : kEnd; };
    std::vector<Action> actions{{.name = kWait, .from = kSite, .to = stay(kSite)},
                                {.name = kCurtail, .from = kFarm, .to = stay(kFarm)},
                                {.name = kSell,
                                 .from = kFarm,
                                 .to = stay(kFarm),
                                 .cash = -output_ * running_cost_,
                                 .payoff = 0,
                                 .amount = output_}};
    if (building_stages_ <= stages_left) {
      actions.push_back({.name = kBuild,
                         .from = kSite,
                         .to = kFarm,
                         .duration = building_stages_,
                         .cash = -building_cost_});
    }
    return actions;
  }

  // The only payoff is the spot price itself.
  int payoff_count() const override { return 1; }
  void payoffs(int /*stage*/, Rows<const double> spots, Rows<double> out) const override {
    std::ranges::copy(spots[commodity_], out[0].begin());
  }

 private:
  enum Mode { kSite, kFarm };
  enum Name { kWait, kBuild, kCurtail, kSell };

  int stages_;
  double output_;
  double running_cost_;
  double building_cost_;
  int building_stages_;
  int commodity_ = 0;
};

}  // namespace

PATHWISE_PLUGIN(asset, wind_farm, WindFarm)
