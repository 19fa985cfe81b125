#include "volume_grid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "pathwise/toolkit/settings.hpp"

namespace pathwise {

VolumeGrid::VolumeGrid(const Setup& setup)
    : setup_(setup), setting_(setup.options().find("inventory_step")) {}

// 0.3 / 0.1 is not quite 3.
bool VolumeGrid::holds(double volume) const {
  const double steps = setting_ != nullptr ? volume / step() : 0;
  return steps >= kMostLevels || std::abs(steps - std::round(steps)) <= 1e-9 * std::max(steps, 1.0);
}

double VolumeGrid::rounded(const Value& volume, Round round) {
  if (setting_ == nullptr) {
    return volume.number;
  }
  // No store holds as many.
  const double steps = std::min<double>(volume.number / step(), kMostLevels);
  if (holds(volume.number)) {
    return std::round(steps) * step();
  }
  const double level = round == Round::down ? std::floor(steps)
                       : round == Round::up ? std::ceil(steps)
                                            : std::round(steps);
  warn(volume, fmt::format("is {:.12g}, which is not a multiple of the inventory step {:.12g}; "
                           "using {:.12g}",
                           volume.number, step(), level * step()));
  return level * step();
}

void VolumeGrid::warn(const Value& setting, const std::string& change) {
  constexpr int kMostWarnings = 20;
  if (++changes_ <= kMostWarnings) {
    setup_.warn(setting.error(change).what());
  }
}

Value VolumeGrid::shown(double volume) const {
  Value shown = show_number(volume);
  if (setting_ != nullptr) {
    const std::string text = fmt::format("{:.14g}", volume);
    std::from_chars(text.data(), text.data() + text.size(), shown.number);
  }
  return shown;
}

std::optional<std::string> VolumeGrid::rounding() const {
  if (changes_ == 0) {
    return std::nullopt;
  }
  const Value* daily = setup_.options().find("max_daily_withdrawal");
  return fmt::format(
      R"(Volumes were rounded to multiples of "{}" ({:.12g}). To value the contract as written, {})",
      setting_->key, step(),
      daily != nullptr ? "choose a step that divides them all." : "leave that key out.");
}

}  // namespace pathwise
