// A day's swings follow the price level and the last weeks, if the history shows that they do.
#include "history/spot_fixture.hpp"

namespace pathwise::test {
namespace {

class SwingForecast : public SpotTest {
 protected:
  /// A year in which the deviations from 80 are multiplied by `size(day)`, around `level(day)`.
  void write(const std::function<double(int)>& level, const std::function<double(int)>& size) {
    Prices prices = hourly_prices(365, {{200, 900}});
    for (int hour = 0; hour < std::ssize(prices); ++hour) {
      prices[hour] = level(hour / 24) + size(hour / 24) * (prices[hour] - 80);
    }
    write_hourly(prices);
  }

  /// The range of the curve on a Wednesday, over that of true_shape().
  double swing_at(double quote) {
    const Prices prices =
        curve({"simulation.stages=72", fmt::format("prices.curves.power={}", quote)});
    Prices shape(24);
    for (int hour = 0; hour < 24; ++hour) {
      shape[hour] = true_shape(begin_of({2024, 1, 3}) + hour * kHour);
    }
    const auto [low, high] = std::ranges::minmax(std::span(prices).last(24));
    return (high - low) / (std::ranges::max(shape) - std::ranges::min(shape));
  }
};

TEST_F(SwingForecast, SwingsThatGrewWithTheLevelFollowTheQuote) {
  const auto level = [](int day) { return 120 + 60 * std::sin(day / 17.0); };
  write(level, [&](int day) { return level(day) / 80; });
  EXPECT_NEAR(swing_at(80), 1, 0.15);
  EXPECT_NEAR(swing_at(160), 2, 0.3);
}

TEST_F(SwingForecast, SwingsThatIgnoredTheLevelIgnoreTheQuote) {
  write([](int day) { return 120 + 60 * std::sin(day / 17.0); }, [](int /*day*/) { return 1; });
  EXPECT_NEAR(swing_at(80), 1, 0.1);
  EXPECT_NEAR(swing_at(160), swing_at(80), 1e-3);
}

TEST_F(SwingForecast, ACrisisOfLastJanuaryIsNotTakenForTheSeason) {
  write([](int /*day*/) { return 80; }, [](int day) { return 1 + 2 * std::exp(-day / 90.0); });
  EXPECT_NEAR(swing_at(80), 1, 0.25);  // It was 2.7 then.
}

}  // namespace
}  // namespace pathwise::test
