// Rates, volatilities and correlations that would not do what the user meant.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>

#include "model.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

constexpr const char* kYearly = "simulation={start=2025-01-01, step='year', stages=3}";

std::string refusal_with(const std::string& setting) {
  return refusal("bermudan_put.toml", {kYearly, setting});
}

TEST(Slips, ARateInPercentIsRefusedInEveryForm) {
  for (const auto& [setting, key] :
       {std::pair("prices.interest_rate=4", "prices.interest_rate"),
        {"prices.interest_rate={2025-06-01=0.04, 2026-06-01=4}", "2026-06-01"},
        {"prices.curves.stock.growth=4", "growth"}}) {
    EXPECT_THAT(refusal_with(setting), AllOf(HasSubstr(key), HasSubstr("4% is written 0.04"),
                                             HasSubstr(R"(write "400%")")));
  }
  for (const double rate : {1.0, 0.75, 12.5, -0.5}) {
    EXPECT_THAT(refusal_with(set("prices.interest_rate", rate)), HasSubstr("% is written"));
  }
  EXPECT_THAT(refusal_with("prices.interest_rate='4'"), HasSubstr("needs a rate"));
}

TEST(Slips, ARateWithAPercentSignIsTakenAsWritten) {
  for (const double percent : {4.0, 400.0, -50.0}) {
    for (const std::string& rates :
         {fmt::format("'{}%'", percent), fmt::format("{{2025-06-01='{} %'}}", percent)}) {
      const Model model("bermudan_put.toml",
                        {kYearly, "prices.interest_rate=" + rates,
                         fmt::format("prices.curves.stock={{spot=1, growth='{}%'}}", percent)});
      EXPECT_DOUBLE_EQ(model.problem().prices->discount(2), std::exp(-percent / 50));
      EXPECT_DOUBLE_EQ(model.problem().prices->initial_forward(0, 2), std::exp(percent / 50));
    }
  }
}

TEST(Slips, AVolatilityInPercentIsRefusedUnlessItIsConfirmed) {
  const TempFolder folder;
  const std::string file =
      folder.write("l.csv", "commodity,factor,maturity,loading\nstock,1,1,8\nstock,1,2,7\n");
  for (const std::string& model :
       {std::string("volatility.stock.long=8"),
        std::string("volatility.stock={short=8, mean_reversion=2}"),
        std::string("plugin='multi_factor', curves.stock=40, factors.stock.a.volatility=8"),
        fmt::format(
            "plugin='factor_loadings', curves.stock=40, commodities=['stock'], loadings='{}'",
            file)}) {
    EXPECT_THAT(refusal_with(fmt::format("prices={{{}}}", model)),
                AllOf(HasSubstr("8% is written 0.08"), HasSubstr("prices.unusual_volatility")));
    EXPECT_THAT(refusal_with(fmt::format("prices={{{}, unusual_volatility=true}}", model)),
                testing::Not(HasSubstr("is written")));
  }
  EXPECT_EQ(refusal_with("prices.volatility.stock={short=8, mean_reversion=700}"), "accepted");
}

TEST(Slips, ASettingOfAFactorWithoutVolatilityIsRefused) {
  EXPECT_THAT(refusal_with("prices.volatility.stock.mean_reversion=2"),
              HasSubstr(R"(give "short")"));
  EXPECT_THAT(
      refusal("merton_put.toml", {"prices.factors.stock.news={jumps_per_year=1, jump_mean=0.1}",
                                  "prices.correlations=[['stock.news', 'stock.level', 0.5]]"}),
      HasSubstr(R"("stock.news" has no volatility)"));
  // A sweep may take a volatility down to zero.
  EXPECT_EQ(refusal_with("prices={volatility.stock={short=0, mean_reversion=2}, "
                         "correlations=[['stock.long', 'stock.short', 0.5]]}"),
            "accepted");
}

}  // namespace
}  // namespace pathwise::test
