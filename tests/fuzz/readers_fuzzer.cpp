// Any bytes give whole, finite market data or an InputError.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "readers/market_text.hpp"

namespace pathwise {
namespace {

void require(bool holds) {
  if (!holds) {
    std::abort();
  }
}

void read_as_curves(std::string_view bytes, const Simulation& simulation) try {
  const InitialCurves curves = curves_from_text(decode("file", bytes), {"gas"}, simulation);
  require(curves.prices.size() == 1 && std::ssize(curves.prices[0]) == simulation.stages);
  require(
      std::ranges::all_of(curves.prices[0], [](double p) { return p > 0 && std::isfinite(p); }));
  require(curves.first_month.value_or(1) >= 1 && curves.first_month.value_or(1) <= 12);
} catch (const InputError& error) {
  require(is_utf8(error.what()));
}

void read_as_loadings(std::string_view bytes) try {
  const Loadings table = loadings_from_text(decode("file", bytes), {"gas"});
  require(!table.values.empty());
  require(std::ssize(table.values) == 1L * table.months * table.factors * table.maturities);
  require(std::ranges::all_of(table.values, [](double x) { return std::isfinite(x); }));
} catch (const InputError& error) {
  require(is_utf8(error.what()));
}

}  // namespace
}  // namespace pathwise

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  pathwise::read_as_curves(bytes, {.stages = 3, .stages_per_year = size % 4 == 0 ? 52.0 : 12.0});
  pathwise::read_as_loadings(bytes);
  return 0;
}
