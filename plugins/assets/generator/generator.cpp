// A thermal generator that is started and stopped (unit commitment). A mode says whether it ran at
// the stage before, and for how many more stages it is locked in that state. Its margin is linear
// in its output, so the best output is always the minimum or the maximum.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "pathwise/toolkit/assets.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

constexpr int kLongestMinimumTime = 2'000;

enum ActionName { kStayOff, kStop, kRunLow, kRunFull, kStartLow, kStartFull };
// The last four actions each have a payoff, in the same order.
constexpr int kPayoffs = 4;

Option inputs_option(const char* name, const char* help) {
  return Option::map(name, help, term_option(money_option("units", "Units of the commodity.")))
      .optional();
}

Option minimum_time_option(const char* name, const char* help) {
  return term_option(Option::integer(name, help).between(0, kLongestMinimumTime).or_default(1));
}

// An outage stops the unit, so it cannot be averaged into a lower rate over the stage.
Term<double> read_max_output(const Setup& setup, const Value& setting) {
  const auto average = [&](std::span<const Share<double>> parts) {
    if (std::ranges::count(parts, 0.0, &Share<double>::value) > 0) {
      throw setting.error(
          R"(has an outage for part of a stage, but the unit is on or off for whole stages; give )"
          R"(the days on which stages begin, or a shorter "simulation.step")");
    }
    return average_number(parts);
  };
  return {setup, setting, {.read = &Value::number, .show = show_number, .average = average}};
}

class Generator final : public Asset, public Margins {
 public:
  static Description describe() {
    return {
        PATHWISE_VERSION,
        "A generator with part load, start costs, and minimum up and down times.",
        {Option::text("output", "The commodity that it sells."),
         term_option(volume_option("min_output", "The least per stage while on.").or_default(0.0)),
         term_option(volume_option("max_output", "The most per stage; 0 is an outage.")),
         inputs_option("inputs", "By commodity: units bought per unit of output."),
         money_term("variable_cost", "Paid per unit of output."),
         inputs_option("running_inputs", "By commodity: units bought per stage while on."),
         money_term("running_cost", "Paid per stage while on."),
         inputs_option("start_inputs", "By commodity: units bought per start."),
         money_term("start_cost", "Paid per start."),
         minimum_time_option("min_up_stages", "The shortest run, counting the stage of its start."),
         minimum_time_option("min_down_stages", "The fewest stages off between two runs."),
         Option::text("initial_mode", "Its state before stage 0.", {"off", "on"}).or_default("off"),
         Option::integer("initial_stages",
                         "For how many stages it has been so; if left out, long enough to change.")
             .at_least(1)
             .optional()}};
  }

  explicit Generator(const Setup& setup) : Generator(setup, setup.options()) {}

  [[nodiscard]] std::vector<std::string> mode_names() const override {
    std::vector<std::string> names;
    for (const bool on : {false, true}) {
      for (int locked = 0; locked < mode_counts_[on ? 1 : 0]; ++locked) {
        names.push_back((on ? "on" : "off") +
                        (locked > 0 ? fmt::format(", for at least {} more", locked) : ""));
      }
    }
    return names;
  }
  [[nodiscard]] std::vector<std::string> action_names() const override {
    return {"stay off",        "stop", "run at minimum", "run at maximum", "start at minimum",
            "start at maximum"};
  }
  [[nodiscard]] int initial_mode() const override { return initial_mode_; }

  [[nodiscard]] std::vector<Action> actions(int stage) const override {
    std::vector<Action> actions;
    const auto add_off = [&](ActionName name, int from, int locked) {
      actions.push_back({.name = name, .from = from, .to = next_mode(stage, false, locked)});
    };
    // A run that an outage would cut short is not begun.
    const auto add_on = [&](ActionName low, int from, int locked) {
      for (int name = low + (least_output(stage) < max_output_[stage] ? 0 : 1);
           name <= low + 1 && std::max(locked, 0) < stages_to_outage_[stage]; ++name) {
        const double cash = reward(stage, name - kRunLow).constant;
        actions.push_back({name, from, next_mode(stage, true, locked), 1, cash, name - kRunLow, 1});
      }
    };
    for (int locked = 0; locked < mode_counts_[0]; ++locked) {
      add_off(kStayOff, mode(false, locked), locked - 1);
    }
    add_on(kStartLow, mode(false, 0), static_cast<int>(min_up_[stage]) - 1);
    for (int locked = 0; locked < mode_counts_[1]; ++locked) {
      add_on(kRunLow, mode(true, locked), locked - 1);
    }
    add_off(kStop, mode(true, 0), static_cast<int>(min_down_[stage]) - 1);
    return actions;
  }

  [[nodiscard]] int payoff_count() const override { return kPayoffs; }

  void payoffs(int stage, Rows<const double> spots, Rows<double> out) const override {
    std::ranges::fill(out.all(), 0.0);
    for (int payoff = 0; payoff < kPayoffs; ++payoff) {
      const Margin margin = reward(stage, payoff);
      for (int commodity = 0; commodity < spots.rows(); ++commodity) {
        add_scaled(out[payoff], margin.quantities[commodity], spots[commodity]);
      }
    }
  }

  [[nodiscard]] std::vector<Margin> margins(int stage) const override {
    return {reward(stage, kRunFull - kRunLow)};
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    return linear_asset_capability(*this, name);
  }

 private:
  Generator(const Setup& setup, const Value& options)
      : output_(find_commodity(setup.prices(), options["output"], options["output"].text)),
        min_output_(averaged_term(setup, options["min_output"])),
        max_output_(read_max_output(setup, options["max_output"])),
        variable_cost_(averaged_term(setup, options["variable_cost"])),
        running_cost_(averaged_term(setup, options["running_cost"])),
        start_cost_(averaged_term(setup, options["start_cost"])),
        min_up_(setup, options["min_up_stages"]),
        min_down_(setup, options["min_down_stages"]),
        inputs_(terms_by_commodity(setup, options.find("inputs"))),
        running_inputs_(terms_by_commodity(setup, options.find("running_inputs"))),
        start_inputs_(terms_by_commodity(setup, options.find("start_inputs"))),
        mode_counts_{std::max(static_cast<int>(std::ranges::max(min_down_.values())), 1),
                     std::max(static_cast<int>(std::ranges::max(min_up_.values())), 1)},
        stages_to_outage_(setup.simulation().stages + 1, kLongestMinimumTime) {
    const Horizon horizon(setup);
    for (int stage = 0; stage < horizon.stages(); ++stage) {
      check_order(options["min_output"], least_output(stage),
                  {max_output_[stage], &options["max_output"]}, horizon, stage);
    }
    for (int stage = horizon.stages() - 1; stage >= 0; --stage) {
      stages_to_outage_[stage] = max_output_[stage] == 0 ? 0 : stages_to_outage_[stage + 1] + 1;
    }
    const bool on = options["initial_mode"].text == "on";
    const Value* so_far = options.find("initial_stages");
    const int locked =
        so_far != nullptr ? static_cast<int>((on ? min_up_ : min_down_)[0]) - so_far->as_int() : 0;
    if (on && locked > stages_to_outage_[0]) {
      throw options["min_up_stages"].error(fmt::format(
          R"(cannot be met {}: "{}" is 0 then, but the run that "{}" ({}) says is under way must )"
          "go on",
          when_text(horizon, stages_to_outage_[0]), options["max_output"].key, so_far->key,
          so_far->integer));
    }
    initial_mode_ = mode(on, locked);
  }

  [[nodiscard]] int mode(bool on, int locked) const {
    return (on ? mode_counts_[0] : 0) + std::max(locked, 0);
  }
  [[nodiscard]] int next_mode(int stage, bool on, int locked) const {
    return stage + 2 < count_of(stages_to_outage_) ? mode(on, locked) : kEnd;
  }
  [[nodiscard]] double least_output(int stage) const {
    return max_output_[stage] == 0 ? 0 : min_output_[stage];
  }

  /// The reward of the action that has this payoff.
  [[nodiscard]] Margin reward(int stage, int payoff) const {
    const double output = payoff % 2 == 0 ? least_output(stage) : max_output_[stage];
    const double starts = payoff + kRunLow >= kStartLow ? 1 : 0;
    Margin margin{-output * variable_cost_[stage] - running_cost_[stage] -
                  starts * start_cost_[stage]};
    for (int commodity = 0; commodity < count_of(inputs_); ++commodity) {
      margin.quantities.push_back(-output * inputs_[commodity][stage] -
                                  running_inputs_[commodity][stage] -
                                  starts * start_inputs_[commodity][stage]);
    }
    margin.quantities[output_] += output;
    return margin;
  }

  int output_;
  Term<double> min_output_;
  Term<double> max_output_;
  Term<double> variable_cost_;
  Term<double> running_cost_;
  Term<double> start_cost_;
  Term<double> min_up_;
  Term<double> min_down_;
  std::vector<Term<double>> inputs_;
  std::vector<Term<double>> running_inputs_;
  std::vector<Term<double>> start_inputs_;
  std::array<int, 2> mode_counts_;     // How many modes are off, and how many are on.
  std::vector<int> stages_to_outage_;  // By stage, with one entry past the last.
  int initial_mode_ = 0;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(asset, generator, pathwise::Generator)
