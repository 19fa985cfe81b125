#include "markets/model/histories.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <memory>

#include "base/text/toml_text.hpp"
#include "data/curves/curves.hpp"
#include "data/history/spot_history.hpp"
#include "markets/calibration/plausibility.hpp"
#include "markets/model/later_start.hpp"
#include "markets/model/variant.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr double kDefaultYears = 5;
constexpr int kDefaultMonths = 24;
constexpr int kMaxMonths = 120;
constexpr int kMaxHistories = 20;

// A file's path is that of the host's private copy, whose contents never change.
std::string cache_key(const Value& source, const Horizon& horizon) {
  return fmt::format("history {} {} {} {}", source.key, source.place, toml_value(source),
                     calendar_traits(horizon));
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

std::shared_ptr<const LoadedHistory> loaded_history(const Setup& setup, const Value& source) {
  const Horizon horizon(setup);
  return load_once(setup, cache_key(source, horizon),
                   [&] { return load_history(source, horizon); });
}

std::shared_ptr<const Quotes> loaded_spot_history(const Setup& setup, const Value& source) {
  const Horizon horizon(setup);
  return load_once(setup, cache_key(source, horizon),
                   [&] { return load_spot_history(source, horizon); });
}

std::vector<Value> history_sources(const Setup& setup, const char* key,
                                   std::initializer_list<const char*> dependent_keys) {
  const Value& options = setup.options();
  const Value* setting = options.find(key);
  if (setting == nullptr || setting->items.empty()) {
    for (const char* name : dependent_keys) {
      if (const Value* idle = options.find(name)) {
        throw idle->error(fmt::format(R"(has no effect without "{}.{}")", options.key, key));
      }
    }
    return {};
  }
  if (!Horizon(setup).has_dates()) {
    throw setting->error(R"(needs "simulation.start", the day on which its window ends)");
  }
  if (count_of(setting->items) > kMaxHistories) {
    throw setting->error(
        fmt::format("has {} commodities; the limit is {}", setting->items.size(), kMaxHistories));
  }
  return setting->items;
}

std::vector<History> histories_up_to_start(const Setup& setup, const Value& options) {
  const Horizon horizon(setup);
  const Value* years = options.find("history_years");
  std::vector<History> histories;
  Mistakes mistakes;
  for (const Value& source :
       history_sources(setup, "history", {"history_years", "history_months"})) {
    HistoryRequest request{
        .horizon = horizon,
        .years = variant_of(setup).window * (years != nullptr ? years->number : kDefaultYears),
        .is_normal = has_normal_dynamics(options, source.name)};
    if (const auto* later = find_capability<LaterStart>(setup)) {
      request.last_day = later->last_trade_date;
    }
    if (!gives_curve(options, source.name)) {
      request.curve.emplace(curve_request(options, horizon, source.name));
    }
    try {
      histories.push_back(cut_history(*loaded_history(setup, source), request));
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
