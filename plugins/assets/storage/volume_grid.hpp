// The grid of `inventory_step`, on which all of a contract's volumes must lie.
#pragma once

#include <string>

#include "contract.hpp"
#include "pathwise/plugin.hpp"

namespace pathwise {

/// Valid while the plugin is being built. Without `inventory_step` it leaves volumes unchanged.
class VolumeGrid {
 public:
  static constexpr int kMaxLevels = 100'000;

  explicit VolumeGrid(const Value& options)
      : options_(options), setting_(options.find("inventory_step")) {}

  [[nodiscard]] double step() const { return setting_ != nullptr ? setting_->number : 0; }

  /// The multiple of the step that a typed volume stands for: 0.5 for three steps of 0.1666667.
  /// Any other volume is left as it is.
  [[nodiscard]] double snapped(double volume) const;

  /// Throws InputError if a volume that can matter is not on the grid.
  void check(const Contract& contract) const;

  /// A volume for display, without rounding noise: 3 * 0.1 is shown as 0.3.
  [[nodiscard]] Value shown(double volume) const;

 private:
  /// `in_lots` is the remedy if trades really come in lots. By default it is to round the volume.
  void require_multiple(const Value& setting, double volume, const std::string& where = "",
                        const std::string& in_lots = "") const;
  void check_rate(const Value& setting, const Rate& rate, double top, bool adds) const;

  const Value& options_;
  const Value* setting_;
};

}  // namespace pathwise
