// The grid of `inventory_step`, on which all of a contract's volumes must lie.
#pragma once

#include <string>

#include "contract.hpp"
#include "pathwise/plugin.hpp"

namespace pathwise {

/// Valid while the plugin is being built. Without that key it leaves all volumes as they are.
class VolumeGrid {
 public:
  static constexpr int kMostLevels = 100'000;

  explicit VolumeGrid(const Value& options)
      : options_(options), setting_(options.find("inventory_step")) {}

  [[nodiscard]] double step() const { return setting_ != nullptr ? setting_->number : 0; }

  /// The multiple of the step that a volume stands for, as 0.5 does for three steps of 0.1666667.
  /// Any other volume is left as it is.
  [[nodiscard]] double snapped(double volume) const;

  /// Throws InputError if a volume that can matter is not on the grid.
  void check(const Contract& contract) const;

  /// Without the last digits that 3 * 0.1 has.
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
