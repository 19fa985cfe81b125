// Any bytes give whole, finite market data or an InputError.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "base/calendar/calendar.hpp"
#include "data/curves/curves.hpp"
#include "data/history/history.hpp"
#include "data/loadings/loadings.hpp"
#include "data/terms/term_table.hpp"
#include "host/settings/toml.hpp"
#include "input/workbooks.hpp"

namespace pathwise {
namespace {

void require(bool holds) {
  if (!holds) {
    std::abort();
  }
}

struct Trial {
  Value settings;
  std::shared_ptr<const Calendar> calendar;

  Trial(const std::string& simulation, const std::string& keys, const std::string& shape)
      : settings(parse_toml(
            {"trial", fmt::format("simulation = {{ stages = 3, {} }}\ncurve_shape = '{}'\n"
                                  "curves = {{ file = 'file'{} }}",
                                  simulation, shape, keys)},
            "")),
        calendar(resolve_horizon(settings.items[0])) {}
};

void read_as_curves(const FileReader& file, const Trial& trial) try {
  const Horizon horizon({3, trial.settings["simulation"]["stages_per_year"].number},
                        trial.calendar.get());
  const InitialCurves curves = read_curves(trial.settings, {"gas"}, horizon, file);
  const auto is_sound = [](double number) { return number > 0 && std::isfinite(number); };
  require(curves.prices.size() == 1 && curves.prices[0].size() == 3 && curves.discount.size() == 3);
  require(std::ranges::all_of(curves.prices[0], is_sound));
  require(std::ranges::all_of(curves.discount, is_sound) && curves.discount[0] == 1);
  require(curves.first_month.value_or(1) >= 1 && curves.first_month.value_or(1) <= 12);
} catch (const InputError& error) {
  require(is_utf8(error.what()));
}

// The bytes are both the prices and their expiries.
void read_as_history(const FileReader& file, const Trial& trial) try {
  const Horizon horizon({3, 12}, trial.calendar.get());
  const History history = cut_history(load_history(trial.settings["curves"], horizon, file),
                                      {horizon, 5, std::nullopt, CurveRequest{horizon}});
  require(!history.days.empty() && history.days.back().date <= horizon.start());
  for (const History::Day& day : history.days) {
    require(day.front + day.prices.size() <= history.deliveries.size());
    require(std::ranges::all_of(day.prices, [](double x) { return x >= 0 && std::isfinite(x); }));
  }
} catch (const InputError& error) {
  require(is_utf8(error.what()));
}

void read_as_term(const FileReader& file, const Trial& trial) try {
  Remarks remarks;
  const Value term = read_term_table(trial.settings["curves"], Option::number("", ""),
                                     Horizon({3, 12}, trial.calendar.get()), remarks, file);
  require(!term.items.empty());
  require(std::ranges::all_of(term.items, [](const Value& x) { return std::isfinite(x.number); }));
} catch (const InputError& error) {
  require(is_utf8(error.what()));
}

void read_as_loadings(const FileReader& file) try {
  Remarks remarks;
  const Loadings table =
      read_loadings({.type = Value::Type::text, .text = "file"}, {"gas"}, remarks, file);
  require(!table.values.empty());
  require(std::ssize(table.values) == 1L * table.months * table.factors * table.maturities);
  require(std::ranges::all_of(table.values, [](double x) { return std::isfinite(x); }));
} catch (const InputError& error) {
  require(is_utf8(error.what()));
}

// Random bytes would hardly pass an archive's checksums, so XML is put in as a sheet.
void read_in_turn(std::string bytes) {
  static const std::array kTrials{
      Trial("step = 'month'", "", "flat"),
      Trial("stages_per_year = 52", ", interpolate = true", "flat"),
      Trial("step = 'hour'", "", "flat"),
      Trial("start = 2025-01-15", ", interpolate = true", "smooth"),
      Trial("start = 2025-01-30, step = 'day'", ", where.kind = 'a*'", "smooth"),
      Trial("start = 2025-01-01T06:00:00Z, step = 'quarter'", "", "flat"),
      Trial("start = 2025-10-26T01:00:00, step = 'hour', time_zone = 'Europe/Berlin'",
            ", interpolate = true", "flat"),
      Trial("start = 2025-10-26, step = 'hour', time_zone = 'Europe/Berlin'",
            ", delivery = [1, 2], column = 3, times = 'ending', interpolate = 'hold'", "flat"),
      Trial("start = 2025-01-01, step = 'day', time_zone = 'America/Chicago'",
            ", header_line = 0, resolution = ['month', 'day'], day_starts = '06:00', time_zone = "
            "'UTC'",
            "flat"),
      Trial("start = 2025-01-01", ", transposed = true, date_order = 'dmy', decimal = ','", "flat"),
      Trial("start = 2025-01-01, step = 'hour'", ", time_format = 'unix', peak = 3", "smooth")};
  const std::size_t turn = bytes.size() % (kTrials.size() + 1);
  if (bytes.starts_with("<row")) {
    bytes = zipped(parts_of({{"name='a'", bytes}}), ZIP_CM_STORE);
  }
  const FileReader file = [&](const std::string& /*name*/) { return bytes; };
  static const std::array kHistories{Trial("start = 2025-01-15", ", interpolate = true", "flat"),
                                     Trial("start = 2025-01-15", ", expiries = 'file'", "flat")};
  read_as_history(file, kHistories[bytes.size() % 2]);
  read_as_term(file, kHistories[0]);
  turn < kTrials.size() ? read_as_curves(file, kTrials[turn]) : read_as_loadings(file);
}

}  // namespace
}  // namespace pathwise

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  pathwise::read_in_turn({reinterpret_cast<const char*>(data), size});
  return 0;
}
