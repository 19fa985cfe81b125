// A swing contract: the right and the duty to buy a commodity at a strike, within limits per stage
// and in total. The inventory is the volume taken so far.
#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <optional>

#include "pathwise/toolkit/assets.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

enum ActionName { kSkip, kTake };

class Swing final : public InventoryAsset {
 public:
  static Description describe() {
    return {
        PATHWISE_VERSION,
        "A supply contract at a strike, with limits on each stage's volume and on the total.",
        {Option::text("commodity", "The commodity supplied. What is taken is sold at spot."),
         term_option(money_option("strike", "Paid per unit taken.")),
         term_option(volume_option("min_take", "The least per stage.").or_default(0.0)),
         term_option(volume_option("max_take", "The most per stage.")),
         term_option(volume_option("min_total", "The least in all by the end, or by each date.")
                         .optional()),
         term_option(volume_option("max_total", "The most in all, so far.").optional()),
         term_option(volume_option("shortfall_penalty",
                                   "Paid per unit short of min_total, which may then be missed.")
                         .optional())}};
  }

  explicit Swing(const Setup& setup) : Swing(setup, setup.options()) {}

  [[nodiscard]] std::vector<std::string> action_names() const override { return {"skip", "take"}; }
  [[nodiscard]] std::string inventory_name() const override { return "total"; }
  [[nodiscard]] double initial_inventory() const override { return 0; }

  [[nodiscard]] InventoryTerms terms(int stage) const override {
    InventoryTerms terms{.least = {{0, min_take_[stage]}},
                         .most = {{0, max_take_[stage]}},
                         .added = {kTake, -strike_[stage], 0, 1},
                         .held = {kSkip}};
    if (stage >= count_of(due_)) {
      return terms;
    }
    terms.floor = limits_.floors[stage].volume;
    terms.ceiling = limits_.ceilings[stage].volume;
    if (penalty_ && due_[stage] > 0) {
      terms.cash = {{0, -(*penalty_)[stage] * due_[stage]}, {due_[stage], 0}};
    }
    return terms;
  }

 private:
  Swing(const Setup& setup, const Value& options)
      : InventoryAsset(setup),
        strike_(averaged_term(setup, options["strike"])),
        min_take_(averaged_term(setup, options["min_take"])),
        max_take_(averaged_term(setup, options["max_take"])),
        due_(setup.simulation().stages) {
    const Horizon horizon(setup);
    const Value* least = options.find("min_total");
    const Value* most = options.find("max_total");
    if (least != nullptr) {
      read_minimum(setup, *least);
    }
    if (const Value* penalty = options.find("shortfall_penalty")) {
      if (least == nullptr) {
        throw penalty->error(fmt::format(R"(has no effect without "{}.min_total")", options.key));
      }
      // It is charged when a stage ends, at the rate that holds then.
      const auto last = [](std::span<const Share<double>> parts) { return parts.back().value; };
      penalty_.emplace(
          setup, *penalty,
          Term<double>::Rules{.read = &Value::number, .show = show_number, .average = last});
    }
    const Term<double> caps =
        most != nullptr ? Term<double>(setup, *most, {&Value::number, show_number, kLargestTerm})
                        : Term<double>();
    later_limits_.ceilings = caps.later();
    refuse_prohibitive(strike_, options["strike"], options["max_take"], horizon.stages());
    for (int stage = 0; stage < horizon.stages(); ++stage) {
      check_order(options["min_take"], min_take_[stage], {max_take_[stage], &options["max_take"]},
                  horizon, stage);
      limits_.floors.push_back({penalty_ ? 0 : due_[stage], least});
      limits_.ceilings.push_back(most != nullptr ? Limit{caps[stage], most}
                                                 : Limit{kLargestTerm, &options["max_take"]});
      if (least != nullptr && !penalty_) {
        check_order(*least, due_[stage], limits_.ceilings.back(), horizon, stage);
      } else if (least != nullptr && due_[stage] > limits_.ceilings.back().volume) {
        setup.warn(
            least
                ->error(fmt::format("is above \"{}.max_total\" at {}, so a penalty is certain",
                                    options.key, horizon.name(stage)))
                .what());
      }
    }
    check_feasible(*this, limits_, horizon,
                   {.subject = "a total",
                    .start = "nothing",
                    .rising = '"' + options["max_take"].key + '"',
                    .falling = '"' + options["min_take"].key + '"'},
                   later_limits_);
  }

  // The total never falls, so a minimum is due only where it rises.
  void read_minimum(const Setup& setup, const Value& setting) {
    if (setting.type != Value::Type::list && setting.type != Value::Type::table) {
      due_.back() = setting.number;
      return;
    }
    const Term<double> minimum(setup, setting, {&Value::number, show_number, 0, Between::earlier});
    double highest = 0;
    for (int stage = 0; stage < count_of(due_); ++stage) {
      due_[stage] = minimum[stage] > highest ? minimum[stage] : 0;
      highest = std::max(highest, minimum[stage]);
    }
    std::ranges::copy_if(minimum.later(), std::back_inserter(later_limits_.floors),
                         [&](const LaterEntry& later) { return later.entry->number > highest; });
  }

  [[nodiscard]] double fair_price(int stage) const override { return strike_[stage]; }

  Term<double> strike_;
  Term<double> min_take_;
  Term<double> max_take_;
  std::vector<double> due_;  // By stage: the total that must have been taken, or 0.
  std::optional<Term<double>> penalty_;
  Limits limits_;
  LaterLimits later_limits_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(asset, swing, pathwise::Swing)
