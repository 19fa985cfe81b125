// Reads curves and loadings as a price model does, from files that exist only in memory.
#pragma once

#include <fmt/core.h>

#include <map>
#include <string>
#include <vector>

#include "base/calendar/calendar.hpp"
#include "data/curves/curves.hpp"
#include "host/settings/toml.hpp"
#include "input/helpers.hpp"

namespace pathwise {

using Prices = std::vector<std::vector<double>>;
using Files = std::map<std::string, std::string>;

inline FileReader reader_of(const Files& files) {
  return [&files](const std::string& name) {
    return files.contains(name) ? files.at(name) : read_data_file(name);
  };
}

/// The keys of a table, as in "stages = 3, step = 'day'".
inline Value table_of(const std::string& name, const std::string& keys) {
  return parse_toml({"e.toml", fmt::format("{} = {{ {} }}", name, keys)}, "")[name];
}

/// `simulation` and `prices` are the keys of those tables.
inline InitialCurves read_market(const std::string& simulation, const std::string& prices,
                                 const Files& files = {},
                                 const std::vector<std::string>& commodities = {"gas"}) {
  Value horizon = table_of("simulation", simulation);
  const std::shared_ptr<const Calendar> calendar = resolve_horizon(horizon);
  const bool has_shape = prices.find("curve_shape") != std::string::npos;
  return read_curves(
      table_of("prices", prices + (has_shape ? "" : ", curve_shape = 'flat'")), commodities,
      {{horizon["stages"].as_int(), horizon["stages_per_year"].number}, calendar.get()},
      reader_of(files));
}

/// The curve of "gas" in a file "c.csv". `keys` are added to the table that names it.
inline InitialCurves read_quotes(const std::string& file, const std::string& simulation,
                                 const std::string& keys = "") {
  return read_market(
      simulation,
      fmt::format("curves.gas = {{ file = 'c.csv'{}{} }}", keys.empty() ? "" : ", ", keys),
      {{"c.csv", file}});
}

inline std::vector<double> prices_of(const std::string& file, const std::string& simulation,
                                     const std::string& keys = "") {
  return read_quotes(file, simulation, keys).prices[0];
}

inline void expect_no_curve(const std::string& file, const std::string& simulation,
                            const std::vector<std::string>& parts, const std::string& keys = "") {
  SCOPED_TRACE(file.substr(0, 200));
  expect_mentions(refusal([&] { read_quotes(file, simulation, keys); }), parts);
}

inline auto near(const std::vector<double>& prices, double tolerance = 1e-12) {
  return testing::Pointwise(testing::DoubleNear(tolerance), prices);
}

inline std::string all_of(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) {
    text += line + '\n';
  }
  return text;
}

}  // namespace pathwise
