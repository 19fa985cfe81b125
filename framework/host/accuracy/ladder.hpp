// The sizes at which one method may be built, given what the user has left out.
#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "host/accuracy/search.hpp"
#include "host/wiring/wiring.hpp"
#include "pathwise/effort.hpp"

namespace pathwise {

/// The most training paths and nodes that a fit may have, whatever its Size and the settings say.
/// Only a time limit sets them.
struct Caps {
  int paths = std::numeric_limits<int>::max();
  int nodes = std::numeric_limits<int>::max();

  bool operator==(const Caps&) const = default;
};

/// Without a Goal it has one size, at which the method is built already.
class Ladder {
 public:
  /// `settings` must outlive it. Throws std::runtime_error if the method's Effort is not sound.
  Ladder(const RunSettings& settings, std::shared_ptr<const WiredRun> run, int method);

  [[nodiscard]] const Sizes& sizes() const { return sizes_; }
  [[nodiscard]] bool chooses_paths() const { return chooses("evaluation_paths"); }
  /// The user has given something that it would have chosen.
  [[nodiscard]] bool is_held() const { return is_held_ || !chooses_paths(); }

  /// Caps for the first size, from the tightest on. Each is twice the one before, and the last
  /// caps nothing.
  [[nodiscard]] std::vector<Caps> caps() const;
  [[nodiscard]] int training_paths(Size size, Caps caps) const;
  /// It is 1 if there are none to choose.
  [[nodiscard]] int nodes(Size size, Caps caps) const;

  /// A method, with the run that keeps it alive.
  struct Built {
    std::shared_ptr<const WiredRun> run;
    const WiredMethod* method = nullptr;
  };
  /// Throws as wire() does.
  [[nodiscard]] Built build(Size size, Caps caps = {}) const;

  /// What it chooses, and what a time limit has cut: a table whose entries are named by dotted key.
  /// `paths` is as the setting.
  [[nodiscard]] Value choices(Size size, Caps caps, int paths, bool are_paths_cut) const;

 private:
  [[nodiscard]] bool chooses(const char* key_in_simulation) const;
  void take_levels(const Effort& effort);
  void take_nodes();

  const RunSettings& settings_;
  std::shared_ptr<const WiredRun> run_;
  int method_;
  Sizes sizes_;
  std::vector<Effort::Level> levels_;
  const Option* option_ = nullptr;  // Of the effort, if that is chosen.
  int first_nodes_ = 1;
  bool chooses_nodes_ = false;
  bool is_held_ = false;
};

/// As check_memory(), for the first size of every method.
double check_first_memory(const RunSettings& settings, const std::shared_ptr<const WiredRun>& run,
                          int threads);

}  // namespace pathwise
