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

/// The most training paths and nodes that a fit may have, whatever its FitSize and the settings
/// say. Only a time limit sets them.
struct FitCaps {
  int paths = std::numeric_limits<int>::max();
  int nodes = std::numeric_limits<int>::max();

  bool operator==(const FitCaps&) const = default;
};

/// Without an accuracy there is one size, that of the experiment's own settings, which only a time
/// limit can cap.
class FitSizes {
 public:
  /// The arguments must outlive it. Throws as MethodBuilder::effort() does.
  FitSizes(const MethodBuilder& builder, const ValuationSettings& settings);

  [[nodiscard]] const FitRange& range() const { return range_; }
  [[nodiscard]] bool chooses_paths() const {
    return settings_.plan.accuracy && !settings_.is_sample_given;
  }
  /// Whether the user has given a size that the search would otherwise have chosen.
  [[nodiscard]] bool is_held() const { return is_held_ || !chooses_paths(); }

  /// Caps for the smallest size, from the tightest on. Each is twice the one before, and the last
  /// caps nothing.
  [[nodiscard]] std::vector<FitCaps> caps() const;
  [[nodiscard]] int training_paths(FitSize size, FitCaps caps) const;
  /// The nodes of the inventory, or 1 if there are none to choose.
  [[nodiscard]] int nodes(FitSize size, FitCaps caps) const;

  /// They are all left out if the experiment's own settings stand.
  [[nodiscard]] FitSettings settings(FitSize size, FitCaps caps) const;
  [[nodiscard]] std::shared_ptr<const BuiltMethod> build(FitSize size, FitCaps caps = {}) const;

  /// The settings that the search has chosen or a time limit has cut, in a table whose entries are
  /// named by dotted key. `paths` is a value of simulation.evaluation_paths.
  [[nodiscard]] Value choices(FitSize size, FitCaps caps, int paths, bool are_paths_cut) const;

 private:
  void take_levels(const Effort& effort, int default_paths);
  void take_nodes(const Problem& problem, bool starts_small);

  const MethodBuilder& builder_;
  const ValuationSettings& settings_;
  FitRange range_;
  std::vector<Effort::Level> levels_;
  bool chooses_effort_ = false;
  int first_nodes_ = 1;
  bool chooses_nodes_ = false;
  bool is_held_ = false;
};

}  // namespace pathwise
