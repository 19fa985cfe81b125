// The modes and actions of a `switching` asset, as its settings give them.
#pragma once

#include <string>
#include <vector>

#include "pathwise/toolkit/settings.hpp"

namespace pathwise {

/// One action of one mode, at all stages.
struct Move {
  int name = 0;
  int from = 0;
  int to = kEnd;
  Term<double> duration;
  Term<double> cash;
  std::vector<Term<double>> quantities;  ///< By commodity of the market.
  std::vector<bool> is_offered;          ///< By stage.
};

struct Moves {
  std::vector<std::string> modes;
  std::vector<std::string> names;
  int initial_mode = 0;
  std::vector<Move> all;  ///< In the order written.
};

std::vector<Option> move_options();

/// A move is offered only where some plan can go on after it. Throws InputError.
Moves read_moves(const Setup& setup);

/// The mode of the next decision, or kEnd if none follows within the horizon.
int next_mode(const Move& move, int stage);

}  // namespace pathwise
