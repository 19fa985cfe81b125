// The sizes at which one method may be built, given what the user has left out.
#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "bounds/accuracy/method_builder.hpp"
#include "bounds/accuracy/search.hpp"
#include "pathwise/effort.hpp"

namespace pathwise {

/// The most training paths and nodes that a fit may have, whatever its Size and the settings say.
/// Only a time limit sets them.
struct Caps {
  int paths = std::numeric_limits<int>::max();
  int nodes = std::numeric_limits<int>::max();

  bool operator==(const Caps&) const = default;
};

/// Without a AccuracyTarget it has one size, at which the method is built already.
class FitSizes {
 public:
  /// The arguments must outlive it. Throws as MethodBuilder::effort() does.
  FitSizes(const MethodBuilder& builder, const ValuationSettings& settings);

  [[nodiscard]] const Sizes& sizes() const { return sizes_; }
  [[nodiscard]] bool chooses_paths() const {
    return settings_.target && !settings_.is_sample_given;
  }
  /// The user has given something that it would have chosen.
  [[nodiscard]] bool is_held() const { return is_held_ || !chooses_paths(); }

  /// Caps for the first size, from the tightest on. Each is twice the one before, and the last
  /// caps nothing.
  [[nodiscard]] std::vector<Caps> caps() const;
  [[nodiscard]] int training_paths(Size size, Caps caps) const;
  /// It is 1 if there are none to choose.
  [[nodiscard]] int nodes(Size size, Caps caps) const;

  [[nodiscard]] std::shared_ptr<const BuiltMethod> build(Size size, Caps caps = {}) const;

  /// What it chooses, and what a time limit has cut: a table whose entries are named by dotted key.
  /// `paths` is as the setting.
  [[nodiscard]] Value choices(Size size, Caps caps, int paths, bool are_paths_cut) const;

 private:
  void take_levels(const Effort& effort, int default_paths);
  void take_nodes(const Problem& problem);

  const MethodBuilder& builder_;
  const ValuationSettings& settings_;
  Sizes sizes_;
  std::vector<Effort::Level> levels_;
  bool chooses_effort_ = false;
  int first_nodes_ = 1;
  bool chooses_nodes_ = false;
  bool is_held_ = false;
};

}  // namespace pathwise
