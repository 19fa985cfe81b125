#include "markets/model/mistaken_settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "markets/calibration/commodity_calibration.hpp"

namespace pathwise {
namespace {

constexpr const char* kUnusual = "unusual_volatility";
// A lognormal volatility above kHighestVolatility is assumed to be in percent by mistake, unless it
// reverts so fast that its stationary variance is below kHighestVariance.
constexpr double kHighestVolatility = 5;
constexpr double kHighestVariance = 5;

bool is_confirmed(const Value& options) {
  const Value* key = options.find(kUnusual);
  return key != nullptr && key->boolean;
}

std::string how_to_confirm(const Value& options) {
  return fmt::format(R"(If it is meant, set "{}.{}" to true)", options.key, kUnusual);
}

std::string in_percent(double volatility) {
  return fmt::format("{0:g}, which is {1:g}% a year; {0:g}% is written {2:g}", volatility,
                     100 * volatility, volatility / 100);
}

void refuse_idle_correlations(const Value& correlations, const std::string& factor_name) {
  for (const Value& pair : correlations.items) {
    if ((pair.items[0].text == factor_name || pair.items[1].text == factor_name) &&
        pair.items[2].number != 0) {
      throw pair.error(fmt::format(
          R"(would have no effect: "{}" has no volatility, and jumps are independent of all else. )"
          "Give that factor a volatility, or remove the pair",
          factor_name));
    }
  }
}

bool needs_calibration(const Factor& factor) {
  return is_left_out(factor.volatility) || is_left_out(factor.mean_reversion);
}

}  // namespace

Option unusual_volatility_option() {
  return Option::boolean(kUnusual,
                         "Accepts a lasting volatility above 5, which is 500%. Otherwise that is "
                         "taken for one in percent, and refused.")
      .optional();
}

void check_volatility_units(const Value& options, const GivenFactors& given) {
  if (is_confirmed(options) || has_normal_dynamics(options, given.commodity)) {
    return;
  }
  for (const Factor& factor : given.factors) {
    const double reversion = is_left_out(factor.mean_reversion) ? 0 : factor.mean_reversion;
    if (factor.volatility >
        std::max(kHighestVolatility, std::sqrt(2 * reversion * kHighestVariance))) {
      throw given.setting.error(fmt::format(R"(gives "{}" a volatility of {}. {})", factor.name,
                                            in_percent(factor.volatility),
                                            how_to_confirm(options)));
    }
  }
}

void warn_of_tiny_volatility(const Setup& setup, const GivenFactors& given, double price) {
  const auto looks_like_a_fraction = [&](const Factor& factor) {
    return factor.jumps.per_year == 0 && factor.volatility < std::min(1.5, std::abs(price) / 50);
  };
  if (has_normal_dynamics(setup.options(), given.commodity) && !given.has_history &&
      !given.factors.empty() && given.factors[0].volatility > 0 &&
      std::ranges::all_of(given.factors, looks_like_a_fraction)) {
    const Factor& first = given.factors[0];
    setup.warn(fmt::format(
        R"("{}.{}" has normal dynamics, so its volatility of {} is in money; {:g}% of its price )"
        "would be {:.3g}",
        given.commodity, first.name, first.volatility, 100 * first.volatility,
        std::abs(price) * first.volatility));
  }
}

void check_loading_units(const Value& options, const Loadings& table, double stages_per_year) {
  for (int first = 0; first < count_of(table.values) && !is_confirmed(options);
       first += table.maturities) {
    const auto loadings = std::span(table.values).subspan(first, table.maturities);
    const double highest =
        std::abs(std::ranges::max(loadings, {}, [](double x) { return std::abs(x); }));
    if (highest > kHighestVolatility &&
        dot(loadings, loadings) / stages_per_year > kHighestVariance) {
      throw options["loadings"].error(
          fmt::format("has a loading of {}. {}", in_percent(highest), how_to_confirm(options)));
    }
  }
}

void check_factors_move(const Value& options, const GivenFactors& given) {
  if (given.factors.empty() && given.has_history) {
    throw given.setting.error(
        R"(is empty, so its price would be fixed although it has a "history". Remove it to fit the )"
        "usual factors, or write { fixed = { volatility = 0, mean_reversion = 0 } }");
  }
  for (const Factor& factor : given.factors) {
    if (is_left_out(factor.volatility) && !given.has_history && factor.mean_reversion > 0) {
      throw given.setting.error(fmt::format(
          R"(has a "mean_reversion", but no volatility for it to act on; give "{}")", factor.name));
    }
    if (const Value* correlations = options.find("correlations");
        correlations != nullptr && factor.volatility == 0 && factor.jumps.per_year > 0) {
      refuse_idle_correlations(*correlations, given.commodity + '.' + factor.name);
    }
  }
}

void check_history_suffices(const Value& options, const GivenFactors& given,
                            const Horizon& horizon) {
  if (!given.has_history || std::ranges::none_of(given.factors, needs_calibration)) {
    return;
  }
  bool has_fast_moves = false;
  for (const Factor& factor : given.factors) {
    const bool is_fast = factor.mean_reversion > kFastestCalibrated;
    if (is_fast && is_left_out(factor.volatility)) {
      throw given.setting.error(fmt::format(
          R"(gives "{}" a "mean_reversion" of {:g}. Monthly futures hardly feel a factor that )"
          "fades faster than {}, so its volatility cannot be fitted; give that too",
          factor.name, factor.mean_reversion, kFastestCalibrated));
    }
    has_fast_moves = has_fast_moves || is_fast;
  }
  if (horizon.is_finer_than_days() && !has_fast_moves) {
    throw too_fine_for(
        options["history"][given.commodity],
        fmt::format(R"(In "{}", beside the factors to fit, give one with its own volatility and a )"
                    R"("mean_reversion" above {})",
                    given.setting.key, kFastestCalibrated));
  }
}

InputError too_fine_for(const Value& history, const std::string& remedy) {
  return history.error(fmt::format(
      "is fitted on futures of a month or longer. They show neither the shape of a day nor the "
      R"(moves within it, so alone they cannot value stages shorter than a day. {}, and give the )"
      R"(hours' prices in "prices.curves"; or make "simulation.step" a day or longer)",
      remedy));
}

}  // namespace pathwise
