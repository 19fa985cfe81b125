#include "markets/model/later_start.hpp"

#include <algorithm>
#include <utility>

#include "base/settings/keys.hpp"
#include "data/curves/curves.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {

Value options_on_later_day(Value options, const std::vector<std::string>& commodities,
                           const LaterStart& later) {
  Value curves{.key = options.key + ".curves", .place = options.place};
  Value spots{.key = options.key + ".spot", .place = options.place};
  for (int commodity = 0; commodity < count_of(commodities); ++commodity) {
    const std::string& name = commodities[commodity];
    const std::vector<double>& prices = later.curves[commodity];
    add_entry(spots, name, show_number(prices[0]));
    if (gives_curve(options, name) && entry_for(options, "history", name) == nullptr) {
      std::vector<Value> items(prices.size());
      std::ranges::transform(prices, items.begin(), show_number);
      add_entry(curves, name, list_value("", std::move(items)));
    }
  }
  const bool had_curves = options.find("curves") != nullptr;
  std::erase_if(options.items, [&](const Value& entry) {
    return entry.name == "curves" || entry.name == "spot" || entry.name == "interest_rate" ||
           (entry.name == "peak_hours" && had_curves);
  });
  add_entry(options, "curves", std::move(curves));
  add_entry(options, "spot", std::move(spots));
  return options;
}

}  // namespace pathwise
