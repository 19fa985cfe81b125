#include "markets/model/histories.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <memory>

#include "base/text/toml_text.hpp"
#include "data/curves/curves.hpp"
#include "markets/calibration/plausibility.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr double kDefaultYears = 5;
constexpr int kDefaultMonths = 24;
constexpr int kMaxMonths = 120;
constexpr int kMaxHistories = 20;

// A file's path is that of the host's private copy, whose contents never change.
std::shared_ptr<const LoadedHistory> load(const Setup& setup, const Value& setting,
                                          const Horizon& horizon) {
  const std::string key = fmt::format("history {} {} {} {}", setting.key, setting.place,
                                      toml_value(setting), calendar_traits(horizon));
  return load_once(setup, key, [&] { return load_history(setting, horizon); });
}

}  // namespace

std::vector<Option> history_options() {
  std::vector<Option> own;
  own.push_back(
      Option::map("history", "Past futures prices by commodity, which give whatever is left out.",
                  Option::one_of("", "One commodity's prices.", table_forms(Purpose::history)))
          .optional());
  own.push_back(Option::number("history_years",
                               "The window that is fitted, which ends at the start; 5 if left out.")
                    .above(0)
                    .at_most(100)
                    .optional());
  own.push_back(
      Option::integer("history_months",
                      "How many months of deliveries are fitted; if left out, 24 or the horizon's.")
          .between(1, kMaxMonths)
          .optional());
  return own;
}

std::vector<History> histories_up_to_start(const Setup& setup, const Value& options) {
  const Horizon horizon(setup);
  const Value* setting = options.find("history");
  if (setting == nullptr || setting->items.empty()) {
    for (const char* name : {"history_years", "history_months"}) {
      if (const Value* key = options.find(name)) {
        throw key->error(fmt::format(R"(has no effect without "{}.history")", options.key));
      }
    }
    return {};
  }
  if (!horizon.has_dates()) {
    throw setting->error(R"(needs "simulation.start", the day on which its window ends)");
  }
  if (count_of(setting->items) > kMaxHistories) {
    throw setting->error(
        fmt::format("has {} commodities; the limit is {}", setting->items.size(), kMaxHistories));
  }
  const Value* years = options.find("history_years");
  std::vector<History> histories;
  Mistakes mistakes;
  for (const Value& source : setting->items) {
    HistoryRequest request{.horizon = horizon,
                           .years = years != nullptr ? years->number : kDefaultYears,
                           .is_normal = has_normal_dynamics(options, source.name)};
    if (!gives_curve(options, source.name)) {
      request.curve.emplace(curve_request(options, horizon, source.name));
    }
    try {
      histories.push_back(cut_history(*load(setup, source, horizon), request));
      check_units(histories.back(), source);
      check_last_prices(histories.back(), horizon, source);
    } catch (const InputError& error) {
      mistakes.add_lines(error);
    }
  }
  mistakes.throw_if_any();
  return histories;
}

int months_to_calibrate(const Value& options, const Horizon& horizon) {
  const Value* given = options.find("history_months");
  return given != nullptr ? given->as_int()
                          : std::clamp(horizon.months_ahead(), kDefaultMonths, kMaxMonths);
}

}  // namespace pathwise
