// Puts a contract's volumes on the grid of `inventory_step`. Without one they stay as written.
#pragma once

#include <optional>
#include <string>

#include "pathwise/plugin.hpp"

namespace pathwise {

enum class Round { down, nearest, up };

/// Valid while the plugin is being built.
class VolumeGrid {
 public:
  static constexpr int kMostLevels = 100'000;

  explicit VolumeGrid(const Setup& setup);

  [[nodiscard]] double step() const { return setting_ != nullptr ? setting_->number : 0; }
  [[nodiscard]] bool holds(double volume) const;

  /// Warns if it changes the volume.
  double rounded(const Value& volume, Round round);
  /// For a change that rounded() does not make.
  void warn(const Value& setting, const std::string& change);

  /// Without the last digits that 3 * 0.1 has.
  [[nodiscard]] Value shown(double volume) const;

  /// See RoundedContract.
  [[nodiscard]] std::optional<std::string> rounding() const;

 private:
  const Setup& setup_;
  const Value* setting_;
  int changes_ = 0;
};

}  // namespace pathwise
