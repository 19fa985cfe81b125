// quantlib_put PATHS SEED: experiments/bermudan_put.toml by QuantLib's Monte Carlo American engine.
// Prints the value and its standard error.
#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <ql/exercise.hpp>
#include <ql/instruments/vanillaoption.hpp>
#include <ql/pricingengines/vanilla/mcamericanengine.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <string>

namespace ql = QuantLib;

int main(int argc, char** argv) try {
  if (argc != 3) {
    return 2;
  }
  const ql::Size pairs = std::stoul(argv[1]) / 2;
  const ql::Date today(1, ql::January, 2001);
  const ql::Actual365Fixed days;
  ql::Settings::instance().evaluationDate() = today;
  const auto flat = [&](double rate) {
    return ql::Handle<ql::YieldTermStructure>(
        ql::ext::make_shared<ql::FlatForward>(today, rate, days));
  };
  const auto process = ql::ext::make_shared<ql::BlackScholesMertonProcess>(
      ql::Handle<ql::Quote>(ql::ext::make_shared<ql::SimpleQuote>(36)), flat(0), flat(0.06),
      ql::Handle<ql::BlackVolTermStructure>(
          ql::ext::make_shared<ql::BlackConstantVol>(today, ql::NullCalendar(), 0.2, days)));
  ql::VanillaOption put(ql::ext::make_shared<ql::PlainVanillaPayoff>(ql::Option::Put, 40),
                        ql::ext::make_shared<ql::AmericanExercise>(today, today + 365));

  // The default of order 2 on 2,048 calibration paths never comes within 0.1%.
  put.setPricingEngine(ql::MakeMCAmericanEngine<ql::PseudoRandom>(process)
                           .withSteps(50)
                           .withAntitheticVariate()
                           .withBasisSystem(ql::LsmBasisSystem::Monomial)
                           .withPolynomialOrder(4)
                           .withCalibrationSamples(std::clamp<ql::Size>(pairs / 8, 2048, 100'000))
                           .withSamples(pairs)
                           .withSeed(std::stoul(argv[2])));
  fmt::print("{} {}\n", put.NPV(), put.errorEstimate());
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
