// A Bermudan option, or with several rights a swing option. Mode k has k + 1 rights left.
#include <fmt/core.h>

#include <algorithm>

#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/assets.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

enum ActionName { kHold, kExercise };

std::vector<int> read_underlyings(const Setup& setup) {
  const Value& names = setup.options()["underlyings"];
  std::vector<int> underlyings;
  for (const Value& name : names.items) {
    const int commodity = find_commodity(setup.prices(), name, name.text);
    if (std::ranges::count(underlyings, commodity) > 0) {
      throw names.error(fmt::format(R"(lists "{}" twice)", name.text));
    }
    underlyings.push_back(commodity);
  }
  const std::string& payoff = setup.options()["payoff"].text;
  if (underlyings.empty() || (payoff != "max_call" && underlyings.size() > 1)) {
    throw names.error(fmt::format("lists {} commodities, but a {} needs {}", underlyings.size(),
                                  payoff, payoff == "max_call" ? "at least one" : "exactly one"));
  }
  return underlyings;
}

class BermudanOption final : public Asset, public Margins {
 public:
  static Description describe() {
    return {PATHWISE_VERSION,
            "A Bermudan put, call or call on the highest of several prices, with one or more "
            "rights.",
            {Option::text("payoff", "What an exercise pays.", {"put", "call", "max_call"}),
             Option::list("underlyings", "The commodities: one, or several for a max_call.",
                          Option::text("commodity", "A commodity of the market.")),
             term_option(Option::number("strike", "The strike price.").between(-1e30, 1e30)),
             Option::integer("first_exercise_stage", "The first stage at which one may exercise.")
                 .between(0, 1e6)
                 .or_default(0),
             Option::integer("rights", "How many times one may exercise, at most once a stage.")
                 .between(1, 5000)
                 .or_default(1),
             Option::integer("refraction_stages", "The least distance between two exercises.")
                 .between(1, 1e6)
                 .or_default(1)}};
  }

  explicit BermudanOption(const Setup& setup)
      : stages_(setup.simulation().stages),
        commodities_(count_of(setup.prices().commodities())),
        underlyings_(read_underlyings(setup)),
        sign_(setup.options()["payoff"].text == "put" ? -1 : 1),
        strike_(setup, setup.options()["strike"]),
        first_stage_(setup.options()["first_exercise_stage"].as_int()),
        rights_(setup.options()["rights"].as_int()),
        refraction_(setup.options()["refraction_stages"].as_int()) {
    if (first_stage_ >= stages_) {
      throw setup.options()["first_exercise_stage"].error(
          fmt::format("is {}, but the last stage is {}", first_stage_, stages_ - 1));
    }
    if (const auto* end = find_capability<EndDate>(setup)) {
      end->require_last_decision("the option's last exercise");
    }
  }

  [[nodiscard]] std::vector<std::string> mode_names() const override {
    std::vector<std::string> names = {"1 right left"};
    for (int rights = 2; rights <= rights_; ++rights) {
      names.push_back(fmt::format("{} rights left", rights));
    }
    return names;
  }
  [[nodiscard]] std::vector<std::string> action_names() const override {
    return {"hold", "exercise"};
  }
  [[nodiscard]] int initial_mode() const override { return rights_ - 1; }

  [[nodiscard]] std::vector<Action> actions(int stage) const override {
    std::vector<Action> actions;
    for (int mode = 0; mode < rights_; ++mode) {
      actions.push_back({.name = kHold, .from = mode, .to = stage + 1 < stages_ ? mode : kEnd});
      if (stage >= first_stage_) {
        const bool last = mode == 0 || stage + refraction_ >= stages_;
        actions.push_back({.name = kExercise,
                           .from = mode,
                           .to = last ? kEnd : mode - 1,
                           .duration = refraction_,
                           .cash = -sign_ * strike_[stage],
                           .payoff = 0,
                           .amount = sign_});
      }
    }
    return actions;
  }

  [[nodiscard]] int payoff_count() const override { return 1; }

  // The reward is not floored at zero. Nobody need exercise at a loss, so the value is the same,
  // and the dual bound has one way fewer to profit from errors in the penalties.
  void payoffs(int /*stage*/, Rows<const double> spots, Rows<double> out) const override {
    std::ranges::copy(spots[underlyings_[0]], out[0].begin());
    for (const int commodity : std::span(underlyings_).subspan(1)) {
      std::ranges::transform(out[0], spots[commodity], out[0].begin(),
                             [](double a, double b) { return std::max(a, b); });
    }
  }

  /// The margins are each underlying against the strike, and against each other underlying.
  [[nodiscard]] std::vector<Margin> margins(int stage) const override {
    std::vector<Margin> margins;
    for (int i = 0; i < count_of(underlyings_); ++i) {
      for (int j = 0; j <= i; ++j) {
        Margin margin{j == i ? -sign_ * strike_[stage] : 0, std::vector<double>(commodities_)};
        margin.quantities[underlyings_[j]] = -sign_;
        margin.quantities[underlyings_[i]] = sign_;
        margins.push_back(margin);
      }
    }
    return margins;
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    const bool takes_a_maximum = underlyings_.size() > 1;
    return name == LinearPayoffs::kName && takes_a_maximum ? nullptr
                                                           : linear_asset_capability(*this, name);
  }

 private:
  int stages_;
  int commodities_;
  std::vector<int> underlyings_;
  double sign_;
  Term<double> strike_;
  int first_stage_;
  int rights_;
  int refraction_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(asset, option, pathwise::BermudanOption)
