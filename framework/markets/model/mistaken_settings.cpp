#include "markets/model/mistaken_settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "markets/spot/speeds.hpp"

namespace pathwise {
namespace {

constexpr const char* kUnusual = "unusual_volatility";
// A lognormal volatility above kHighestVolatility is assumed to be in percent by mistake, unless it
// reverts so fast that its stationary variance is below kHighestVariance.
constexpr double kHighestVolatility = 5;
constexpr double kHighestVariance = 5;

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
                         "taken for one in percent, and refused. It also accepts a spot history "
                         "that seems to change its unit.")
      .optional();
}

bool allows_unusual_volatility(const Value& options) {
  const Value* key = options.find(kUnusual);
  return key != nullptr && key->boolean;
}

void check_volatility_units(const Value& options, const GivenFactors& given) {
  if (allows_unusual_volatility(options) || has_normal_dynamics(options, given.commodity)) {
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

void check_dynamics_are_stated(const Value& options, const GivenFactors& given) {
  const auto has_size = [](const Factor& factor) {
    return factor.volatility > 0 || factor.jumps.per_year > 0;
  };
  if (given.spot != nullptr && given.spot->dynamics.is_normal &&
      !has_normal_dynamics(options, given.commodity) &&
      std::ranges::any_of(given.factors, has_size)) {
    throw given.setting.error(fmt::format(
        R"(has lognormal factors, but not every price in its "spot_history" is positive. Give their )"
        R"(sizes in money, and set "{}.dynamics" to "normal")",
        options.key));
  }
}

void warn_of_tiny_volatility(const Setup& setup, const GivenFactors& given, double price) {
  const auto looks_like_a_fraction = [&](const Factor& factor) {
    return factor.jumps.per_year == 0 && factor.volatility < std::min(1.5, std::abs(price) / 50);
  };
  if (has_normal_dynamics(setup.options(), given.commodity) && !given.has_history() &&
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
  for (int first = 0; first < count_of(table.values) && !allows_unusual_volatility(options);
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
  if (given.factors.empty() &&
      (given.has_futures || (given.spot != nullptr && !given.setting.name.empty()))) {
    throw given.setting.error(
        R"(is empty, so its price would be fixed although it has a "history". Remove it to fit the )"
        "usual factors, or write { fixed = { volatility = 0, mean_reversion = 0 } }");
  }
  for (const Factor& factor : given.factors) {
    if (is_left_out(factor.volatility) && !given.has_history() && factor.mean_reversion > 0) {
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
  for (const Factor& factor : given.factors) {
    if (is_fast(factor) && is_left_out(factor.volatility) && given.has_futures &&
        given.spot == nullptr) {
      throw given.setting.error(fmt::format(
          R"(gives "{}" a "mean_reversion" of {:g}. Monthly futures hardly feel a factor that )"
          "fades faster than {}, so its volatility cannot be fitted; give that too, or a "
          R"("spot_history")",
          factor.name, factor.mean_reversion, kFastestCalibrated));
    }
    if (fits_hours(factor) && (given.spot == nullptr || given.spot->steps.are_days())) {
      throw given.setting.error(fmt::format(
          R"(asks to fit "by_hour" of "{}". That needs a "spot_history" of hours, and stages )"
          "shorter than a day",
          factor.name));
    }
  }
  if (horizon.is_finer_than_days() && given.has_futures && given.spot == nullptr &&
      std::ranges::any_of(given.factors, needs_calibration) &&
      std::ranges::none_of(given.factors, is_fast)) {
    throw too_fine_for(
        options["history"][given.commodity],
        fmt::format(
            R"(in "{}" give a factor with its own volatility and a "mean_reversion" above {})",
            given.setting.key, kFastestCalibrated));
  }
}

// A fuel may well have one price a day, beside power that has one an hour.
void check_hours_are_known(const Value& options, std::span<const GivenFactors> market,
                           const Horizon& horizon) {
  const auto is_daily = [](const GivenFactors& given) {
    return given.spot != nullptr && given.spot->steps.are_days() &&
           std::ranges::none_of(given.factors, [](const Factor& factor) {
             return is_fast(factor) && !needs_calibration(factor);
           });
  };
  const auto moves_within_days = [&](const GivenFactors& given) {
    return given.spot != nullptr ? !is_daily(given) : std::ranges::any_of(given.factors, is_fast);
  };
  const auto daily = std::ranges::find_if(market, is_daily);
  if (horizon.is_finer_than_days() && daily != market.end() &&
      std::ranges::none_of(market, moves_within_days)) {
    throw options["spot_history"][daily->commodity].error(
        "has one price a day, which shows neither the shape of a day nor the moves within it. Give "
        R"(hourly prices, or make "simulation.step" a day or longer)");
  }
}

void warn_of_unknown_correlations(const Setup& setup, std::span<const GivenFactors> market) {
  const auto with_futures = std::ranges::find(market, true, &GivenFactors::has_futures);
  const auto without = std::ranges::find_if(market, [](const GivenFactors& given) {
    return given.spot != nullptr && !given.has_futures;
  });
  if (with_futures != market.end() && without != market.end() &&
      setup.options().find("correlations") == nullptr) {
    setup.warn(fmt::format(
        R"({} has futures and {} has none, so their slow factors are taken to be uncorrelated. )"
        R"(Give both a "history" or neither, or give "correlations")",
        in_quotes(with_futures->commodity), in_quotes(without->commodity)));
  }
}

InputError too_fine_for(const Value& history, const std::string& remedy) {
  return history.error(fmt::format(
      "is fitted on futures of a month or longer. They show neither the shape of a day nor the "
      R"(moves within it, so alone they cannot value stages shorter than a day. Give past )"
      R"(hourly prices as "spot_history", under "multi_factor". Or {}, and the hours' prices in )"
      R"("prices.curves"; or make "simulation.step" a day or longer)",
      remedy));
}

}  // namespace pathwise
