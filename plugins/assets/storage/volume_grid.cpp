#include "volume_grid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

constexpr double kRounding = 1e-9;  // 0.3 / 0.1 is not quite 3.

double with_digits(double number, int digits) {
  const std::string text = fmt::format("{:.{}g}", number, digits);
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

// A decimal of five digits or more may be a fraction that was cut off, by up to its last place.
double truncation_error(double number) {
  constexpr int kFewestDigits = 5;
  constexpr int kMaxDigits = 17;
  int digits = 1;
  while (digits < kMaxDigits && with_digits(number, digits) != number) {
    ++digits;
  }
  return digits < kFewestDigits || number == std::round(number)
             ? 0
             : std::pow(10.0, std::floor(std::log10(number)) + 1 - digits);
}

}  // namespace

double VolumeGrid::snapped(double volume) const {
  if (setting_ == nullptr) {
    return volume;
  }
  // No store has more levels than this.
  const double steps = std::min<double>(std::round(volume / step()), kMaxLevels);
  const double miss = std::abs(volume - steps * step());
  const bool is_multiple = steps == kMaxLevels || miss <= kRounding * std::max(volume, step()) ||
                           miss <= truncation_error(volume) + steps * truncation_error(step());
  return is_multiple ? steps * step() : volume;
}

void VolumeGrid::check(const Contract& contract) const {
  if (setting_ == nullptr) {
    return;
  }
  for (const std::vector<Limit>* limits : {&contract.limits.ceilings, &contract.limits.floors}) {
    for (const Limit& limit : *limits) {
      require_multiple(*limit.source, limit.volume);
    }
  }
  require_multiple(options_["initial_inventory"], contract.initial);
  for (const Rate& rate : contract.max_injection.values()) {
    check_rate(options_["max_injection"], rate, contract.capacity, true);
  }
  for (const Rate& rate : contract.max_withdrawal.values()) {
    check_rate(options_["max_withdrawal"], rate, contract.capacity, false);
  }
  if (contract.max_daily_withdrawal) {
    for (const double volume : contract.max_daily_withdrawal->values()) {
      require_multiple(options_["max_daily_withdrawal"], volume);
    }
  }
}

// A rate that would more than fill or empty the store never binds, so it may lie off the grid.
void VolumeGrid::check_rate(const Value& setting, const Rate& rate, double top, bool adds) const {
  if (rate.size() == 1) {
    const double volume = rate[0].value;
    if (volume < top && setting.type == Value::Type::table &&
        std::ranges::count(setting.items, volume, &Value::number) == 0) {
      require_multiple(setting, volume, " as its mean over a stage",
                       "let it change only on days when a stage begins");
    } else if (volume < top) {
      require_multiple(setting, volume);
    }
    return;
  }
  for (std::size_t k = 1; k < rate.size(); ++k) {
    if (rate[k].inventory == rate[k - 1].inventory && rate[k].inventory < top) {
      require_multiple(
          setting, rate[k].inventory, " as a ratchet's inventory",
          fmt::format("write {:.12g}", std::ceil(rate[k].inventory / step()) * step()));
    }
  }
  for (int level = 0; level * step() <= top; ++level) {
    const double inventory = level * step();
    if (const double most = value_at(rate, inventory, 0);
        most < (adds ? top - inventory : inventory)) {
      require_multiple(setting, most, fmt::format(" at inventory {:.12g}", inventory),
                       "give step ratchets whose rates are whole lots");
    }
  }
}

void VolumeGrid::require_multiple(const Value& setting, double volume, const std::string& where,
                                  const std::string& in_lots) const {
  const double steps = volume / step();
  if (std::abs(steps - std::round(steps)) <= kRounding * std::max(steps, 1.0)) {
    return;
  }
  throw setting.error(fmt::format(
      R"(gives {:.12g}{}, which is {:.7g} times "{}" ({:.12g}). {} that divides every volume. If )"
      "trades really come in such lots, {}",
      volume, where, steps, setting_->key, step(),
      options_.find("max_daily_withdrawal") != nullptr
          ? "Choose a step"
          : "Leave that key out to trade any volume, or choose a step",
      in_lots.empty() ? fmt::format("write {:.12g} or {:.12g}", std::floor(steps) * step(),
                                    std::ceil(steps) * step())
                      : in_lots));
}

Value VolumeGrid::shown(double volume) const {
  constexpr int kDigits = 14;
  return show_number(setting_ != nullptr ? with_digits(volume, kDigits) : volume);
}

}  // namespace pathwise
