#include "coverage/problems.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "support/runexp.hpp"

namespace pathwise::coverage {
namespace {

constexpr double kRate = 0.03;

/// The start of a file whose last stage is `years` away. The table of prices is still open.
std::string market(int stages, double years, double rate, const char* plugin = "two_factor") {
  return fmt::format(
      "[simulation]\nstages = {}\nstages_per_year = {}\n"
      "[prices]\nplugin = '{}'\ninterest_rate = {}\n",
      stages, (stages - 1) / years, plugin, rate);
}

/// The same with one commodity, s0, and its one factor.
std::string jumping_market(int stages, double years, const std::string& curve,
                           const Factor& factor) {
  return market(stages, years, kRate, "multi_factor") +
         fmt::format(
             "dynamics = '{}'\ncurves.s0 = {}\nfactors.s0.all = {{ volatility = {}, mean_reversion "
             "= {}, "
             "jumps_per_year = {}, jump_mean = {}, jump_deviation = {} }}\n",
             factor.is_normal ? "normal" : "lognormal", curve, factor.volatility,
             factor.mean_reversion, factor.jumps_per_year, factor.jump_mean, factor.jump_deviation);
}

/// Stocks s0, s1, ... that are alike.
std::string stocks(int count, double spot, double growth, double volatility) {
  std::string text;
  for (int stock = 0; stock < count; ++stock) {
    text +=
        fmt::format("curves.s{0} = {{ spot = {1}, growth = {2} }}\nvolatility.s{0}.long = {3}\n",
                    stock, spot, growth, volatility);
  }
  return text;
}

std::string option(const char* payoff, int count, double strike, int first_stage) {
  std::string names;
  for (int stock = 0; stock < count; ++stock) {
    names += fmt::format("'s{}',", stock);
  }
  return fmt::format(
      "[asset]\nplugin = 'option'\npayoff = '{}'\nunderlyings = [{}]\nstrike = {}\n"
      "first_exercise_stage = {}\n",
      payoff, names, strike, first_stage);
}

/// A store of four units, without costs, on a flat curve.
std::string store(double lasting, const Factor& fading) {
  return fmt::format(
      "curves.gas = 3\nvolatility.gas = {{ long = {}, short = {}, mean_reversion = {} }}\n"
      "[asset]\nplugin = 'storage'\ncommodity = 'gas'\ncapacity = 4\n"
      "inventory_step = 1\nmax_injection = 2\nmax_withdrawal = 2\n",
      lasting, fading.volatility, fading.mean_reversion);
}

/// A plant that earns max(margin - cost, 0) at each stage, and is never worth closing.
std::string strip(const char* margin, double cost) {
  return fmt::format(
      "[asset]\nplugin = 'plant'\nquantity = 1\nmargin = {}\nproduction_cost = {}\n"
      "suspension_cost = 0\nmothballed_cost = 0\nmothballing_fee = 1\nmothballing_stages = 1\n"
      "reactivation_fee = 1\nreactivation_stages = 1\n",
      margin, cost);
}

/// A plant's last stage pays nothing.
Truth sum_of(const Problem& problem, const std::function<double(double years)>& option) {
  double sum = 0;
  for (int stage = 0; stage + 1 < problem.simulation.stages; ++stage) {
    const double years = stage / problem.simulation.stages_per_year;
    sum += std::exp(-kRate * years) * option(years);
  }
  return exactly(sum);
}

std::function<Truth(const Problem&)> constant(Truth truth) {
  return [truth](const Problem& /*problem*/) { return truth; };
}

std::function<Truth(const Problem&)> by_grid(double volatility, double mean_reversion) {
  return [=](const Problem& problem) { return on_a_grid(problem, {volatility, mean_reversion}); };
}

int left_at_most(int stages) { return std::max(60, 200 - 5 * (stages - 1)); }

struct Call {
  double spot = 100;
  double strike = 100;
  double years = 1;
  double rate = kRate;
  bool early = false;  ///< It may be exercised early, which never pays.
};

Known call(std::string name, int stages, double deviation, const Call& terms) {
  const double growth = std::exp(terms.rate * terms.years);
  return {std::move(name), stages, deviation,
          market(stages, terms.years, terms.rate) +
              stocks(1, terms.spot, terms.rate, deviation / std::sqrt(terms.years)) +
              option("call", 1, terms.strike, terms.early ? 0 : stages - 1),
          constant(exactly(black(terms.spot * growth, terms.strike, deviation) / growth))};
}

}  // namespace

Known european_call(int stages, double deviation) {
  return call("European call", stages, deviation, {.years = 10});
}

Known early_call(int stages, double deviation) {
  return call("call, never exercised early", stages, deviation,
              {.spot = 322, .strike = 290, .years = 5, .rate = 0.01, .early = true});
}

// At a deviation of 0.2 the strike is twice the spot price.
Known rare_call(int stages, double deviation) {
  Known known = call("call far out of the money", stages, deviation,
                     {.strike = 100 * std::pow(2, deviation / 0.2)});
  known.near_the_money = false;
  return known;
}

Known bermudan_put(int stages, double deviation) {
  const double volatility = deviation / 2;
  return {"Bermudan put", stages, deviation,
          market(stages, 4, 0.06) + stocks(1, 36, 0.06, volatility) + option("put", 1, 40, 1),
          by_grid(volatility, 0)};
}

Known small_store(int stages, double deviation) {
  return {"small store", stages, deviation,
          market(stages, (stages - 1.0) / stages, 0) + store(0, {deviation, 1.5}),
          by_grid(deviation, 1.5)};
}

// A store without costs is worth the same whatever an independent lasting factor does. A fit sees
// that faint factor magnified, and each month afresh.
Known spiky_store(int stages, double deviation) {
  constexpr double kReversion = 50;
  const double volatility = deviation * std::sqrt(2 * kReversion);
  return {"small store, a fast and a faint factor",
          stages,
          deviation,
          market(stages, (stages - 1) / 12.0, 0) + store(0.05, {volatility, kReversion}),
          by_grid(volatility, kReversion),
          true,
          2};
}

// Of 200 units, at most 6 a day can be taken, and at most 60 may be left before the last day's.
Known take_or_pay(int stages, double deviation) {
  const double years = (stages - 1) / 365.0;
  const double volatility = deviation / std::sqrt(years);
  std::vector<int> limits(stages, 200);
  limits.back() = left_at_most(stages);
  return {"take-or-pay",
          stages,
          deviation,
          market(stages, years, 0) +
              fmt::format("curves.gas = 20\nvolatility.gas = {{ short = {}, mean_reversion = 4 }}\n"
                          "[asset]\nplugin = 'storage'\ncommodity = 'gas'\ncapacity = 200\n"
                          "inventory_step = 2\ninitial_inventory = 200\nmax_injection = 0\n"
                          "max_withdrawal = 6\nwithdrawal_cost = 20\nmax_inventory = [{}]\n",
                          volatility, fmt::join(limits, ", ")),
          by_grid(volatility, 4),
          true,
          3};
}

// Its volumes are multiples of 2, and so are those of a best policy.
Known swing(int stages, double deviation) {
  Known known = take_or_pay(stages, deviation);
  known.name = "swing";
  known.twin = known.toml;
  known.toml = known.twin.substr(0, known.twin.find("[asset]")) +
               fmt::format(
                   "[asset]\nplugin = 'swing'\ncommodity = 'gas'\nstrike = 20\n"
                   "max_take = 6\nmin_total = {}\nmax_total = 200\n",
                   200 - left_at_most(stages) / 2 * 2);
  return known;
}

// Likewise whole units are best, but the nodes are too few to hold them all.
Known store_on_few_nodes(int stages, double deviation) {
  const std::string terms = fmt::format(
      "curves.gas = 3\nvolatility.gas = {{ short = {}, mean_reversion = 1.5 }}\n"
      "[asset]\nplugin = 'storage'\ncommodity = 'gas'\ncapacity = 23\nmax_injection = 3\n"
      "max_withdrawal = 5\ninjection_loss = 0.01\nholding_cost = 0.001\nfinal_value = 'spot'\n",
      deviation);
  const std::string start = market(stages, (stages - 1.0) / stages, kRate);
  const std::size_t prices = start.find("[prices]");
  return {"continuous store on few nodes",
          stages,
          deviation,
          start.substr(0, prices) + "inventory_nodes = 5\n" + start.substr(prices) + terms,
          by_grid(deviation, 1.5),
          true,
          3,
          start + terms + "inventory_step = 1\n"};
}

Known generator(int stages, double deviation) {
  constexpr double kReversion = 700;
  const double volatility = deviation * std::sqrt(2 * kReversion);
  return {"generator",
          stages,
          deviation,
          market(stages, (stages - 1) / 8760.0, kRate) +
              fmt::format("curves = {{ power = 58, gas = 21 }}\nvolatility.power = "
                          "{{ short = {}, mean_reversion = {} }}\nvolatility.gas.long = 0\n"
                          "[asset]\nplugin = 'generator'\noutput = 'power'\nmin_output = 8\n"
                          "max_output = 40\ninputs.gas = 2.5\nvariable_cost = 7.5\n"
                          "start_cost = 160\nstart_inputs.gas = 20\nmin_up_stages = 4\n"
                          "min_down_stages = 2\n",
                          volatility, kReversion),
          by_grid(volatility, kReversion),
          true,
          3};
}

Known plant(int stages, double deviation) {
  const double volatility = deviation / std::sqrt(2);
  return {"plant with lags",
          stages,
          deviation,
          market(stages, 2, kRate) +
              fmt::format("curves.fuel = 2.35\nvolatility.fuel.long = {}\n"
                          "[asset]\nplugin = 'plant'\nquantity = 8\nmargin.fuel = 1\n"
                          "production_cost = 20\nsuspension_cost = 0.5\nmothballed_cost = 0.03\n"
                          "mothballing_fee = 0.5\nmothballing_stages = 1\nreactivation_fee = 2.5\n"
                          "reactivation_stages = 3\n",
                          volatility),
          by_grid(volatility, 0),
          true,
          2};
}

// The two factors have the same variance at the end.
Known two_factor_strip(int stages, double deviation) {
  constexpr double kReversion = 20;
  const double lasting = deviation / std::sqrt(2);
  const double fading = lasting * std::sqrt(2 * kReversion);
  const auto option = [=](double years) {
    return black(50, 55, lasting * std::sqrt(years - std::expm1(-2 * kReversion * years)));
  };
  return {"strip of calls, two factors",
          stages,
          deviation,
          market(stages, 1, kRate) +
              fmt::format("curves.power = 50\n"
                          "volatility.power = {{ long = {}, short = {}, mean_reversion = {} }}\n",
                          lasting, std::min(fading, 10.0), kReversion) +
              strip("{ power = 1 }", 55),
          [=](const Problem& problem) { return sum_of(problem, option); },
          true,
          4};
}

// By Margrabe's formula. At the end the spread pays on one path in a thousand.
Known rare_spread(int stages, double deviation) {
  constexpr double kCorrelation = 0.95;
  const double volatility = deviation * std::sqrt(2 - 2 * kCorrelation);
  const double fuel = 100 * std::exp(3 * volatility);
  const auto option = [=](double years) { return black(100, fuel, volatility * std::sqrt(years)); };
  return {"spread far out of the money",
          stages,
          deviation,
          market(stages, 1, kRate) +
              fmt::format("curves = {{ power = 100, fuel = {0} }}\n"
                          "volatility = {{ power.long = {1}, fuel.long = {1} }}\n"
                          "correlations = [['power.long', 'fuel.long', {2}]]\n",
                          fuel, deviation, kCorrelation) +
              strip("{ power = 1, fuel = -1 }", 0),
          [=](const Problem& problem) { return sum_of(problem, option); },
          false,
          4};
}

Known highest_of_five(int stages, double deviation) {
  return {
      "European call on the highest of five",
      stages,
      deviation,
      market(stages, 1, 0) + stocks(5, 100, 0, deviation) + option("max_call", 5, 100, stages - 1),
      constant(exactly(call_on_highest(5, 100, 100, deviation))),
      true,
      10};
}

// Jumps come on one path in twenty, and make up most of the call's value.
Known merton_call(int stages, double deviation) {
  const Factor factor{deviation, 0, 0.05, 2 * deviation, deviation};
  const double strike = 100 * std::exp(deviation);
  return {"European call, rare jumps",
          stages,
          deviation,
          jumping_market(stages, 1, "100", factor) + option("call", 1, strike, stages - 1),
          constant(exactly(std::exp(-kRate) * merton(100, strike, factor, 1))),
          true,
          3};
}

Known put_with_crashes(int stages, double deviation) {
  const Factor factor{deviation, 2, 1, -deviation, deviation / 2};
  return {
      "Bermudan put, crashes that fade",
      stages,
      deviation,
      jumping_market(stages, 1, "{ spot = 100, growth = 0.03 }", factor) + option("put", 1, 100, 1),
      [=](const Problem& problem) { return on_a_grid(problem, factor); },
      true,
      4};
}

// Several spikes come and go between two stages. Prices are in money, and deviations in hundreds.
Known spiked_strip(int stages, double deviation) {
  const Factor factor{1000 * deviation, 50, 30, 150 * deviation, 300 * deviation, true};
  const auto option = [=](double years) { return spiked_call(20, 60, factor, years); };
  return {"strip of calls, normal prices with spikes",
          stages,
          deviation,
          jumping_market(stages, 1, "20", factor) + strip("{ s0 = 1 }", 60),
          [=](const Problem& problem) { return sum_of(problem, option); },
          true,
          8};
}

Known battery(int stages, double deviation) {
  const Factor factor{9000 * deviation, 4000, 40, 1000 * deviation, 800 * deviation, true};
  std::vector<double> curve(stages);
  for (int hour = 0; hour < stages; ++hour) {
    curve[hour] = std::round(20 + 30 * std::sin(hour / 2.0));
  }
  return {"battery, negative prices and rare spikes",
          stages,
          deviation,
          jumping_market(stages, (stages - 1) / 8760.0, fmt::format("[{}]", fmt::join(curve, ", ")),
                         factor) +
              "[asset]\nplugin = 'storage'\ncommodity = 's0'\ncapacity = 2\ninventory_step = 1\n"
              "max_injection = 1\nmax_withdrawal = 1\nwithdrawal_cost = 2\nfinal_inventory = 0\n",
          [=](const Problem& problem) { return on_a_grid(problem, factor); },
          true,
          4};
}

// The strike is among the prices that two jumps lead to, whose law has sharp edges.
Known call_on_fixed_jumps(int stages, double deviation) {
  constexpr double kYears = 0.25;
  const Factor factor{0, 1, 3, deviation, 0};
  const double strike = 100 * std::exp(deviation);
  const auto truth = [=](const Problem& /*problem*/) {
    return exactly(std::exp(-kRate * kYears) * calls_under_jumps(100, {strike}, factor, kYears)[0]);
  };
  return {"European call, jumps of one size",
          stages,
          deviation,
          jumping_market(stages, kYears, "100", factor) + option("call", 1, strike, stages - 1),
          truth,
          true,
          8};
}

Known strip_on_fixed_jumps(int stages, double deviation) {
  const Factor factor{0, 2, 6, 100 * deviation, 0, true};
  const double strike = 50 + 40 * deviation;
  const auto option = [=](double years) {
    return years > 0 ? calls_under_jumps(50, {strike}, factor, years)[0] : 0;
  };
  return {"strip of calls, normal prices, jumps of one size",
          stages,
          deviation,
          jumping_market(stages, (stages - 1) / 12.0, "50", factor) + strip("{ s0 = 1 }", strike),
          [=](const Problem& problem) { return sum_of(problem, option); },
          true,
          8};
}

Known seasonal_store() {
  const std::string file = test::read_file(test::experiment("gas_storage.toml"));
  return {"`gas_storage.toml`", 12, 0.6, file.substr(0, file.find("[methods")), by_grid(0.6, 1.5)};
}

// With two factors the value is known only roughly.
Known ratcheted_store(bool one_factor) {
  std::vector<double> curve;
  for (const auto& [days, price] : {std::pair{6, 16.61},
                                    {31, 15.68},
                                    {30, 15.42},
                                    {31, 15.31},
                                    {31, 15.27},
                                    {30, 15.13},
                                    {31, 15.96},
                                    {30, 17.22},
                                    {31, 17.32},
                                    {31, 17.66},
                                    {28, 17.59},
                                    {31, 16.81}}) {
    curve.insert(curve.end(), days, price);
  }
  return {one_factor ? "daily store with ratchets, one factor" : "the same, two factors",
          341,
          0.3,
          market(341, 340.0 / 365, 0.01) +
              fmt::format("curves.gas = [{}]\n"
                          "volatility.gas = {{ long = {}, short = 0.85, mean_reversion = 91 }}\n",
                          fmt::join(curve, ", "), one_factor ? 0 : 0.3) +
              "[asset]\nplugin = 'storage'\ncommodity = 'gas'\ncapacity = 7000\n"
              "inventory_step = 25\ninitial_inventory = 1500\nfinal_inventory = 0\n"
              "max_injection = [[0, 250], [2000, 175], [5000, 150], [7000, 125]]\n"
              "max_withdrawal = [[0, 150], [2000, 200], [5000, 250], [7000, 275]]\n"
              "injection_cost = 0.01\nwithdrawal_cost = 0.025\n",
          one_factor ? by_grid(0.85, 91) : constant({76'000, 77'000}),
          true,
          10};
}

// The interval of Becker, Cheridito and Jentzen (2019).
Known fifty_assets() {
  return {"Bermudan call on the highest of fifty",
          10,
          0.35,
          market(10, 3, 0.05) + stocks(50, 100, -0.05, 0.2) + option("max_call", 50, 100, 1),
          constant({69.560, 69.945}),
          true,
          100};
}

}  // namespace pathwise::coverage
