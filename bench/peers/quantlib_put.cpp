// quantlib_put ENGINE SIZE SEED: experiments/bermudan_put.toml by QuantLib. ENGINE is "paths", for
// Monte Carlo on SIZE paths, or "grid", for finite differences on SIZE prices.
// Prints the value and its standard error.
#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <ql/exercise.hpp>
#include <ql/instruments/vanillaoption.hpp>
#include <ql/pricingengines/vanilla/fdblackscholesvanillaengine.hpp>
#include <ql/pricingengines/vanilla/mcamericanengine.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <string>
#include <vector>

namespace ql = QuantLib;

namespace {

// Exercise dates are whole days. So a week stands for a fiftieth of a year, and rates are scaled.
constexpr int kDates = 50;
constexpr double kPace = 365.0 / (7 * kDates);
using Process = ql::ext::shared_ptr<ql::BlackScholesMertonProcess>;

Process stock(const ql::Date& today) {
  const ql::Actual365Fixed days;
  const auto flat = [&](double rate) {
    return ql::Handle<ql::YieldTermStructure>(
        ql::ext::make_shared<ql::FlatForward>(today, rate * kPace, days));
  };
  return ql::ext::make_shared<ql::BlackScholesMertonProcess>(
      ql::Handle<ql::Quote>(ql::ext::make_shared<ql::SimpleQuote>(36)), flat(0), flat(0.06),
      ql::Handle<ql::BlackVolTermStructure>(ql::ext::make_shared<ql::BlackConstantVol>(
          today, ql::NullCalendar(), 0.2 * std::sqrt(kPace), days)));
}

// The default of order 2 on 2,048 calibration paths never comes within 0.1%.
ql::ext::shared_ptr<ql::PricingEngine> on_paths(const Process& process, ql::Size pairs,
                                                ql::BigNatural seed) {
  return ql::MakeMCAmericanEngine<ql::PseudoRandom>(process)
      .withSteps(kDates)
      .withAntitheticVariate()
      .withBasisSystem(ql::LsmBasisSystem::Monomial)
      .withPolynomialOrder(4)
      .withCalibrationSamples(std::clamp<ql::Size>(pairs / 8, 2048, 100'000))
      .withSamples(pairs)
      .withSeed(seed);
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 4) {
    return 2;
  }
  const bool grid = std::string(argv[1]) == "grid";
  const ql::Size size = std::stoul(argv[2]);
  const ql::Date today(1, ql::January, 2001);
  ql::Settings::instance().evaluationDate() = today;
  std::vector<ql::Date> dates;
  for (int week = 1; week <= kDates; ++week) {
    dates.push_back(today + ql::Period(week, ql::Weeks));
  }

  // The Monte Carlo engine takes only American exercise, which it tries at each of its steps.
  ql::ext::shared_ptr<ql::Exercise> exercise = ql::ext::make_shared<ql::BermudanExercise>(dates);
  if (!grid) {
    exercise = ql::ext::make_shared<ql::AmericanExercise>(today, dates.back());
  }
  ql::VanillaOption put(ql::ext::make_shared<ql::PlainVanillaPayoff>(ql::Option::Put, 40),
                        exercise);
  put.setPricingEngine(
      grid ? ql::ext::make_shared<ql::FdBlackScholesVanillaEngine>(stock(today), kDates, size)
           : on_paths(stock(today), size / 2, std::stoul(argv[3])));
  const double value = put.NPV();
  fmt::print("{} {}\n", value, grid ? 0 : put.errorEstimate());
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
