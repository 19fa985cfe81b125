// An asset's terms and zero rates from files, and the schemas that a run reports.
#include <cmath>

#include "tables/cases.hpp"

namespace pathwise::cases {
namespace {

class TermFiles : public Experiment {
 protected:
  /// `table` names "k.csv", which holds `file`.
  void expect_term(const std::string& key, const std::string& file, const std::string& table,
                   const std::string& typed, const std::string& simulation = kThreeMonths) {
    folder_.write("k.csv", file);
    const auto terms = [&](const std::string& value) {
      return shown({"simulation={" + simulation + "}", key + "=" + value})["market"]["terms"];
    };
    EXPECT_EQ(terms(table), terms(typed)) << file;
  }
};

TEST_F(TermFiles, ADatedTableEqualsTheInlineTerm) {
  const std::string typed = "{ 2027-01-01 = 0.5, 2027-02-01 = 0.25, 2027-03-01 = 2 }";
  expect_term("asset.injection_cost", "month,cost\nJan-27,0.5\nFeb-27,0.25\nMar-27,2\n", "'k.csv'",
              typed);
  expect_term("asset.injection_cost",
              "date;in;out\n2027-01-01;0,5;9\n2027-02-01;0,25;9\n2027-03-01;2;9\n",
              "{ file = 'k.csv', column = 'in' }", typed);
}

TEST_F(TermFiles, AChangeWithinAStageIsAveragedAsInline) {
  expect_term("asset.injection_cost", "date,cost\n2027-01-01,1\n2027-02-08,5\n", "'k.csv'",
              "{ 2027-01-01 = 1, 2027-02-08 = 5 }");
}

TEST_F(TermFiles, AnHourlyTableEqualsTheInlineTerm) {
  expect_term("asset.max_injection",
              "time (UTC),limit\n2026-12-31 23:00,1\n2027-01-01 00:00,0\n2027-01-01 01:00,2\n",
              "'k.csv'",
              "{ '2027-01-01T00:00' = 1, '2027-01-01T01:00' = 0, '2027-01-01T02:00' = 2 }",
              hours_from("2027-01-01", 3, "Europe/Berlin"));
}

TEST_F(TermFiles, ATableByStageEqualsTheInlineTerm) {
  experiment_ = replaced(experiment_, "start = 2027-01-01, ", "");
  for (const char* file : {"stage,cost\n0,0.5\n1,0.25\n2,2\n", "cost\n0.5\n0.25\n2\n"}) {
    expect_term("asset.injection_cost", file, "'k.csv'", "{ 0 = 0.5, 1 = 0.25, 2 = 2 }",
                "stages = 3");
  }
}

TEST_F(TermFiles, TrueAndFalseSayWhenAnActionIsAvailable) {
  experiment_ = std::regex_replace(
      experiment_, std::regex("asset = .*"),
      "asset = { plugin = 'switching', modes.on = { wait = {}, sell = { quantities.gas = 1 } } }");
  for (const char* file : {"month,available\nJan-27,true\nFeb-27,false\nMar-27,true\n",
                           "month,open\nJan-27,TRUE\nFeb-27,FALSE\nMar-27,TRUE\n",
                           "month,available\nJan-27,1\nFeb-27,0\nMar-27,1\n"}) {
    expect_term("asset.modes.on.sell.available", file, "'k.csv'",
                "{ 2027-01-01 = true, 2027-02-01 = false, 2027-03-01 = true }");
  }
}

TEST_F(TermFiles, AValueWithAnEndHoldsUntilThen) {
  const std::string ends = "\n2026-12-14,1\n2027-02-14,2\n2027-12-14,4\n";
  const std::string typed = "{ 2027-01-01 = 2, 2027-02-15 = 4 }";
  expect_term("asset.injection_cost", "Valid to,Cost" + ends, "'k.csv'", typed);
  expect_term("asset.injection_cost", "Date,Cost" + ends, "{ file = 'k.csv', times = 'ending' }",
              typed);
  for (const char* file : {"Valid to,Cost\n2027-01-31,1\n2027-02-28,2\n",
                           "From,To,Cost\n2027-01-01,2027-01-31,1\n2027-03-01,2027-03-31,2\n"}) {
    folder_.write("k.csv", file);
    expect_mentions(refused({"asset.injection_cost='k.csv'"}), {"k.csv:"});
  }
}

TEST_F(TermFiles, GasDaysBeginWhenTheKeySays) {
  expect_term("asset.max_injection", "Gas day,Rate\n2027-01-01,1\n2027-01-02,0\n",
              "{ file = 'k.csv', day_starts = '06:00' }", "[1, 1, 0, 0]",
              hours_from("2027-01-02T04:00", 4));
}

TEST_F(TermFiles, ThousandsThatMayBeDecimalsAreRefused) {
  for (const char* file :
       {"Date,Rate\n2027-01-01,\"1,500\"\n2027-02-01,0\n", "Datum;Leistung\n01.01.2027;1.500\n"}) {
    folder_.write("k.csv", file);
    expect_mentions(refused({"asset.max_injection='k.csv'"}), {"k.csv:2", "decimal"});
  }
}

TEST_F(TermFiles, ABadValueIsRefusedWithItsFileAndLine) {
  for (const std::string value : {"-2", "shut"}) {
    folder_.write("k.csv", "month,limit\nJan-27,1\nFeb-27," + value + "\nMar-27,1\n");
    expect_mentions(refused({"asset.max_injection='k.csv'"}), {"k.csv:3", value});
  }
}

class RateFiles : public Experiment {
 protected:
  Numbers discount(const std::string& rates) {
    return shown({"simulation.stages=12", "prices.interest_rate=" + rates})["market"]["discount"];
  }
};

TEST_F(RateFiles, ZeroRatesFromAFileEqualThoseInline) {
  const Numbers expected = discount("{ 2027-03-15 = 0.04, 2027-09-15 = 0.055 }");
  for (const auto& [file, keys] : std::vector<std::pair<std::string, std::string>>{
           {"date,rate\n2027-03-15,0.04\n2027-09-15,0.055\n", ""},
           {"date,rate\n2027-09-15,5.5%\n2027-03-15,4%\n", ""},
           {"Maturity;Zero rate (%)\n15.03.2027;4,0\n15.09.2027;5,5\n", ""},
           {"End date,Rate (percent)\n2027-03-15,4\n2027-09-15,5.5\n", ""},
           {"Zero rates in %\ndate,rate\n2027-03-15,4\n2027-09-15,5.5\n", ""},
           {"date,rate\n,%\n2027-03-15,4\n2027-09-15,5.5\n", ""},
           {"date,rate,unit\n2027-03-15,4,Percent\n2027-09-15,5.5,Percent\n", ""},
           {"date,EUR,USD\n2027-03-15,1,4\n2027-09-15,2,5.5\n",
            ", column = 'USD', scale = 0.01"}}) {
    folder_.write("r.csv", file);
    EXPECT_THAT(discount("{ file = 'r.csv'" + keys + " }"), near(expected)) << file;
  }
}

TEST_F(RateFiles, TwoDaysOfRatesAreRefusedAndDiscountFactorsAreNoRates) {
  folder_.write("r.csv",
                "As of,Maturity,Rate\n2026-12-30,2027-06-30,4%\n2026-12-31,2027-06-30,5%\n"
                "2026-12-31,2028-06-30,6%\n");
  expect_mentions(refused({"prices.interest_rate='r.csv'"}), {"r.csv:3", "As of", "where"});
  folder_.write("r.csv", "Date,Discount factor\n2047-01-01,0.55\n");
  expect_mentions(refused({"prices.interest_rate='r.csv'"}), {"no column has numbers"});
}

TEST_F(RateFiles, PercentsThatAreNotMarkedAreRefused) {
  folder_.write("r.csv", "date,rate\n2027-03-15,4\n2027-09-15,5.5\n");
  expect_mentions(refused({"prices.interest_rate={ file = 'r.csv' }"}), {"r.csv:2"});
}

TEST_F(RateFiles, TheAdviceOnRatesBesideThePricesDiscountsAtThem) {
  folder_.write("c.csv",
                "delivery,gas,zero rate\nJan-27,11,0.12\nFeb-27,12,0.12\nMar-27,13,0.12\n");
  const std::string curve = "prices.curves.gas='c.csv'";
  const Texts advice = advice_in(refused({curve}), "interest_rate");
  ASSERT_FALSE(advice.empty());
  const std::string rates =
      replaced(replaced(advice[0], "...", "'c.csv'"), "interest_rate = ", "prices.interest_rate=");
  EXPECT_THAT(shown({curve, rates})["market"]["discount"].get<Numbers>(),
              near({1, std::exp(-0.01), std::exp(-0.02)}));
}

class ShownSchemas : public Experiment {
 protected:
  ShownSchemas() {
    folder_.write("c.csv", "Prices\nMonth;Bid;Ask\nJan-27;1,5;2\nFeb-27;2,5;3\nMar-27;3,5;4\n");
  }

  const std::string curve_ = "prices.curves.gas={ file = 'c.csv', column = 'Bid' }";
};

TEST_F(ShownSchemas, MarkWhatWasInferredAndCanBePastedBack) {
  const std::string out = run({curve_}, {"--show"}).out;
  const std::size_t at = out.find("[prices.curves.gas]");
  ASSERT_NE(at, std::string::npos) << out;
  const std::string schema = out.substr(at);
  EXPECT_THAT(schema, testing::ContainsRegex("delivery = \"Month\" +# inferred\n"));
  EXPECT_THAT(schema, testing::HasSubstr("column = \"Bid\"\n"));
  experiment_ = std::regex_replace(experiment_, std::regex("prices = .*"), "") +
                "\n[prices]\nplugin = 'multi_factor'\nfactors.gas = {}\n" + schema;
  const nlohmann::json again = shown();
  EXPECT_EQ(again["market"]["curves"]["gas"].get<Numbers>(), (Numbers{1.5, 2.5, 3.5}));
  EXPECT_EQ(again["schemas"]["prices.curves.gas"]["inferred"], nlohmann::json::array());
}

TEST_F(ShownSchemas, AreInTheJsonOfARunForEveryTable) {
  folder_.write("k.csv", "month,cost\nJan-27,0.5\n");
  folder_.write("r.csv", "date,rate\n2027-06-01,0.04\n");
  const nlohmann::json schemas =
      run({curve_, "asset.injection_cost='k.csv'", "prices.interest_rate={ file = 'r.csv' }"},
          {"--json"})
          .json()["runs"][0]["schemas"];
  const nlohmann::json& curve = schemas.at("prices.curves.gas");
  EXPECT_EQ(curve["keys"]["separator"], ";");
  EXPECT_EQ(curve["keys"]["header_line"], 2);
  EXPECT_THAT(
      curve["inferred"].get<Texts>(),
      testing::AllOf(testing::Contains("separator"), testing::Not(testing::Contains("column"))));
  EXPECT_EQ(schemas.at("asset.injection_cost")["keys"]["column"], "cost");
  EXPECT_EQ(schemas.at("prices.interest_rate")["keys"]["column"], "rate");
}

}  // namespace
}  // namespace pathwise::cases
