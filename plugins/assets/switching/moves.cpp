#include "moves.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pathwise/toolkit/assets.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr const char* kTheEnd = "end";

using ByStageAndMode = std::vector<std::vector<bool>>;

int landing_stage(const Move& move, int stage) {
  return stage + static_cast<int>(move.duration[stage]);
}

int read_target(const Value& action, std::vector<std::string> modes, int from) {
  modes.emplace_back(kTheEnd);
  const Value* to = action.find("to");
  if (to == nullptr) {
    if (action.name != modes[from] && std::ranges::count(modes, action.name) > 0) {
      throw action.error(fmt::format(
          R"(is named after a place that it does not lead to; write to = "{}", or to = "{}" to stay)",
          action.name, modes[from]));
    }
    return from;
  }
  const int target = find_name(*to, to->text, modes, "mode");
  return target + 1 == count_of(modes) ? kEnd : target;
}

Move read_move(const Setup& setup, const Value& action, int from, Moves& moves) {
  if (action.name.empty()) {
    throw action.error("needs a name");
  }
  if (std::ranges::count(moves.names, action.name) == 0) {
    moves.names.push_back(action.name);
  }
  Move move{.name = find_name(action, action.name, moves.names, "action"),
            .from = from,
            .to = read_target(action, moves.modes, from),
            .duration = {setup, action["duration"]},
            .cash = averaged_term(setup, action["cash"]),
            .quantities = terms_by_commodity(setup, action.find("quantities"))};
  if (move.to == kEnd && move.duration.values() != std::vector{1.0}) {
    throw action["duration"].error(R"(has no effect on an action that leads to "end")");
  }
  const auto show = [](bool value) {
    return Value{.type = Value::Type::boolean, .boolean = value};
  };
  const Term<bool> available(setup, action["available"], {&Value::boolean, show});
  for (int stage = 0; stage < setup.simulation().stages; ++stage) {
    move.is_offered.push_back(available[stage]);
  }
  return move;
}

void remove_unfinished(Moves& moves, int stages) {
  for (Move& move : moves.all) {
    for (int stage = 0; stage < stages && move.to != kEnd; ++stage) {
      move.is_offered[stage] = move.is_offered[stage] && landing_stage(move, stage) < stages;
    }
  }
}

/// Marks the stages and modes that the offered moves can reach from the start.
ByStageAndMode reachable(const Moves& moves, int stages) {
  ByStageAndMode reached(stages, std::vector<bool>(moves.modes.size()));
  reached[0][moves.initial_mode] = true;
  for (int stage = 0; stage < stages; ++stage) {
    for (const Move& move : moves.all) {
      if (reached[stage][move.from] && move.is_offered[stage] && next_mode(move, stage) != kEnd) {
        reached[landing_stage(move, stage)][move.to] = true;
      }
    }
  }
  return reached;
}

/// Withdraws the moves after which every plan gets stuck. Says whether one is left at the start.
bool remove_dead_ends(Moves& moves, int stages) {
  ByStageAndMode has_move(stages, std::vector<bool>(moves.modes.size()));
  for (int stage = stages - 1; stage >= 0; --stage) {
    for (Move& move : moves.all) {
      if (next_mode(move, stage) != kEnd && !has_move[landing_stage(move, stage)][move.to]) {
        move.is_offered[stage] = false;
      }
      if (move.is_offered[stage]) {
        has_move[stage][move.from] = true;
      }
    }
  }
  return has_move[0][moves.initial_mode];
}

InputError no_plan_error(const Setup& setup, const ByStageAndMode& reached) {
  int stage = count_of(reached) - 1;
  while (std::ranges::count(reached[stage], true) == 0) {
    --stage;
  }
  const auto mode = std::ranges::find(reached[stage], true) - reached[stage].begin();
  const Value& must_end = setup.options()["must_end"];
  return setup.options()["modes"].items[mode].error(fmt::format(
      "has no action that can be taken {}, and no plan gets further{}",
      when_text(Horizon(setup), stage),
      must_end.boolean
          ? fmt::format(R"(; under "{}", every plan needs an action with to = "end")", must_end.key)
          : R"(; see "available")"));
}

// A mode with no available action at some stage is forbidden then, which can cost most of the
// value. The user has usually forgotten an idle action for an outage.
void warn_of_blocked(const Setup& setup, const Moves& moves, ByStageAndMode stuck) {
  for (int stage = 0; stage < count_of(stuck); ++stage) {
    for (const Move& move : moves.all) {
      stuck[stage][move.from] = stuck[stage][move.from] && !move.is_offered[stage];
    }
  }
  for (int mode = 0; mode < count_of(moves.modes); ++mode) {
    const auto first =
        std::ranges::find_if(stuck, [&](const auto& now) -> bool { return now[mode]; });
    if (first != stuck.end()) {
      const std::string problem = fmt::format(
          "has no available action {}, so no plan may be in that mode then; for an outage, add one "
          "such as idle = {{}}",
          when_text(Horizon(setup), static_cast<int>(first - stuck.begin())));
      setup.warn(setup.options()["modes"].items[mode].error(problem).what());
    }
  }
}

void warn_of_unused(const Setup& setup, const Moves& moves, const ByStageAndMode& reached) {
  auto move = moves.all.begin();
  for (const Value& mode : setup.options()["modes"].items) {
    const bool is_reached =
        std::ranges::any_of(reached, [&](const auto& now) -> bool { return now[move->from]; });
    if (!is_reached) {
      setup.warn(mode.error("has no effect: no plan reaches that mode").what());
    }
    for (const Value& action : mode.items) {
      bool is_used = false;
      for (int stage = 0; stage < count_of(reached); ++stage) {
        is_used = is_used || (reached[stage][move->from] && move->is_offered[stage]);
      }
      if (is_reached && !is_used) {
        setup.warn(action.error("has no effect: no plan can take that action").what());
      }
      ++move;
    }
  }
}

}  // namespace

std::vector<Option> move_options() {
  const Option action = Option::record(
      "", "An action. It is settled once, at the stage where it is taken.",
      {Option::text("to", R"(The mode of the next decision, or "end"; if left out, the same.)")
           .optional(),
       term_option(Option::integer("duration", "Stages until that decision.")
                       .between(1, 1e6)
                       .or_default(1)),
       money_term("cash", "Received (+) or paid (-)."),
       Option::map("quantities", "By commodity: units sold (+) or bought (-) at the spot price.",
                   term_option(money_option("units", "Units of the commodity.")))
           .optional(),
       term_option(Option::boolean("available", "Whether it can be taken.").or_default(true))});
  return {
      Option::map("modes", "By names of your own.",
                  Option::map("", "The mode's actions, by names of your own.", action)),
      Option::text("initial_mode", "The mode at stage 0; if left out, the first.").optional(),
      Option::boolean("must_end",
                      R"(Every plan takes an action to "end", at the last stage if not before. )"
                      "Otherwise the horizon may cut an action short.")
          .or_default(false)};
}

Moves read_moves(const Setup& setup) {
  const Value& modes = setup.options()["modes"];
  if (modes.items.empty()) {
    throw modes.error("is empty; it needs at least one mode");
  }
  Moves moves;
  for (const Value& mode : modes.items) {
    if (mode.name == kTheEnd) {
      throw mode.error(R"(cannot be a mode, since to = "end" ends the asset; rename it)");
    }
    if (mode.name.empty()) {
      throw mode.error("needs a name");
    }
    if (mode.items.empty()) {
      throw mode.error("has no actions; for one that does nothing, add wait = {}");
    }
    moves.modes.push_back(mode.name);
  }
  if (const Value* initial = setup.options().find("initial_mode")) {
    moves.initial_mode = find_name(*initial, initial->text, moves.modes, "mode");
  }
  for (int mode = 0; mode < count_of(moves.modes); ++mode) {
    for (const Value& action : modes.items[mode].items) {
      moves.all.push_back(read_move(setup, action, mode, moves));
    }
  }
  const int stages = setup.simulation().stages;
  const ByStageAndMode reachable_at_first = reachable(moves, stages);
  warn_of_blocked(setup, moves, reachable_at_first);
  if (const Value& must_end = setup.options()["must_end"]; must_end.boolean) {
    if (std::ranges::count(moves.all, kEnd, &Move::to) == 0) {
      throw must_end.error(R"(needs an action with to = "end", and there is none)");
    }
    remove_unfinished(moves, stages);
  }
  if (!remove_dead_ends(moves, stages)) {
    throw no_plan_error(setup, reachable_at_first);
  }
  warn_of_unused(setup, moves, reachable(moves, stages));
  return moves;
}

int next_mode(const Move& move, int stage) {
  return landing_stage(move, stage) < count_of(move.is_offered) ? move.to : kEnd;
}

}  // namespace pathwise
