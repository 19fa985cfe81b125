// quantlib_storage SIZE SEED: daily_store.toml by QuantLib's finite differences on SIZE prices.
// Prints the value, and 0 for its standard error.
#include <fmt/core.h>

#include <exception>
#include <ql/exercise.hpp>
#include <ql/experimental/finitedifferences/fdsimpleextoustorageengine.hpp>
#include <ql/experimental/processes/extendedornsteinuhlenbeckprocess.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <string>
#include <vector>

namespace ql = QuantLib;

int main(int argc, char** argv) try {
  if (argc != 3) {
    return 2;
  }
  const ql::Date today(1, ql::January, 2001);
  ql::Settings::instance().evaluationDate() = today;
  std::vector<ql::Date> dates;
  for (int day = 1; day <= 365; ++day) {
    dates.push_back(today + day);
  }

  const auto log_price = ql::ext::make_shared<ql::ExtendedOrnsteinUhlenbeckProcess>(
      1, 0.5, 3, [](ql::Real /*years*/) { return 3.0; });
  const auto rates = ql::ext::make_shared<ql::FlatForward>(today, 0.1, ql::Actual365Fixed());
  ql::VanillaStorageOption store(ql::ext::make_shared<ql::BermudanExercise>(dates), 50, 0, 1);
  // Each day is a step already, so it is asked for no more.
  store.setPricingEngine(ql::ext::make_shared<ql::FdSimpleExtOUStorageEngine>(log_price, rates, 1,
                                                                              std::stoul(argv[1])));
  const double value = store.NPV();
  fmt::print("{} 0\n", value);
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
