// A known curve is written in a random layout, spelling, zone and resolution, and is read back.
// PATHWISE_TRIALS=20000 runs more trials. A failure gives its seed, keys and files.
#include <cmath>
#include <regex>

#include "base/text/toml_text.hpp"
#include "support/trials.hpp"
#include "tables/random_files.hpp"

namespace pathwise::round_trip {
namespace {

std::string as_toml(const Keys& keys) {
  Line entries;
  entries.reserve(keys.size());
  for (const auto& [key, value] : keys) {
    entries.push_back(fmt::format("{} = {}", key, value));
  }
  return fmt::format("{{ {} }}", fmt::join(entries, ", "));
}

struct Reading {
  bool is_refused = false;
  std::string problem;  ///< The refusal, or the first wrong price. Empty if all are right.
  std::string printed_schema;
};

struct Trial {
  explicit Trial(int trial_seed) : seed(trial_seed) {
    Random random(seed);
    curve = random_curve(random);
    written = RandomWriter(curve, random).write();
  }

  [[nodiscard]] Reading read(const std::string& keys) const {
    InitialCurves market;
    try {
      market = read_market(curve.simulation, "curves.gas = " + keys, written.files);
    } catch (const InputError& error) {
      return {.is_refused = true, .problem = error.what()};
    }
    Reading reading{.printed_schema = toml_value(market.remarks.schemas.at(0))};
    for (std::size_t stage = 0; stage < curve.stages.size() && reading.problem.empty(); ++stage) {
      const double price = market.prices[0].at(stage);
      if (!(std::abs(price / curve.stages[stage].price - 1) < 1e-9)) {
        reading.problem = fmt::format("stage {} has {} and not {}, by {}", stage, price,
                                      curve.stages[stage].price, reading.printed_schema);
      }
    }
    return reading;
  }

  /// Whether some `KEY = VALUE` of a refusal leads to the curve, with further advice if need be.
  [[nodiscard]] bool advice_helps(const Keys& keys, const std::string& refusal, int tries) const {
    return tries > 0 && std::ranges::any_of(advice_in(refusal), [&](const auto& advice) {
             Keys mended = keys;
             mended[advice.first] = advice.second;
             const Reading reading = read(as_toml(mended));
             return reading.is_refused ? advice_helps(mended, reading.problem, tries - 1)
                                       : reading.problem.empty();
           });
  }

  [[nodiscard]] std::set<std::pair<std::string, std::string>> advice_in(
      const std::string& refusal) const {
    static const std::regex kAdvice(R"((\w+) = ("[^"]*"|\{[^}]*\}|\[[^\]]*\]|\w+))");
    std::set<std::pair<std::string, std::string>> advice;
    for (std::sregex_iterator match(refusal.begin(), refusal.end(), kAdvice), end; match != end;
         ++match) {
      // Where a message leaves the header to the user, the user knows it.
      const std::string key = (*match)[1];
      const bool is_blank = (*match)[2] == R"("ITS HEADER")" && written.schema.contains(key);
      advice.emplace(key, is_blank ? written.schema.at(key) : (*match)[2].str());
    }
    return advice;
  }

  [[nodiscard]] std::string describe(const std::string& keys) const {
    std::string text = fmt::format("seed {}\nsimulation: {}\nkeys: {}\ntrue schema: {}\n", seed,
                                   curve.simulation, keys, as_toml(written.schema));
    for (const auto& [name, bytes] : written.files) {
      text += name + (name.ends_with(".csv") ? " begins:\n" + bytes.substr(0, 500) : "") + '\n';
    }
    return text;
  }

  int seed;
  KnownCurve curve;
  WrittenCurve written;
};

constexpr int kTrials = 200;

TEST(RoundTrip, TheTrueSchemaAlwaysReadsTheCurve) {
  for (int seed = 0; seed < test::trials(kTrials); ++seed) {
    const Trial trial(seed);
    const std::string keys = as_toml(trial.written.schema);
    EXPECT_EQ(trial.read(keys).problem, "") << trial.describe(keys);
  }
}

TEST(RoundTrip, AnInferredSchemaIsRightOrTheFileIsRefusedWithAdviceThatHelps) {
  // One file in ten is refused, mostly for numbers such as 5,513, gas days and unix times.
  constexpr double kShareRefused = 0.1;
  int refused = 0;
  for (int seed = 0; seed < test::trials(kTrials); ++seed) {
    const Trial trial(seed);
    const std::string keys = as_toml(trial.written.needed);
    const Reading reading = trial.read(keys);
    if (reading.is_refused) {
      ++refused;
      EXPECT_TRUE(trial.advice_in(reading.problem).empty() ||
                  trial.advice_helps(trial.written.needed, reading.problem, 4))
          << reading.problem << '\n'
          << trial.describe(keys);
    } else if (!reading.problem.empty()) {
      ADD_FAILURE() << "misread: " << reading.problem << '\n' << trial.describe(keys);
    } else {
      EXPECT_EQ(trial.read(reading.printed_schema).problem, "")
          << trial.describe(reading.printed_schema);
    }
  }
  RecordProperty("refused", refused);
  const double expected = kShareRefused * test::trials(kTrials);
  EXPECT_LE(refused, expected + 3 * std::sqrt(expected));  // Three standard errors.
}

}  // namespace
}  // namespace pathwise::round_trip
