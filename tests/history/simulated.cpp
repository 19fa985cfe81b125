#include "history/simulated.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>
#include <random>
#include <set>

namespace pathwise::test {
namespace {

constexpr double kYear = 365.25 * kDay;

// The engine's numbers are the same in every library, which those of its distributions are not.
double normal(std::mt19937_64& engine) {
  const double radius = std::sqrt(-2 * std::log(((engine() >> 11) + 0.5) * 0x1p-53));
  return radius * std::cos(2 * std::numbers::pi * (engine() >> 11) * 0x1p-53);
}

double loading(const TrueFactor& factor, int month, Seconds time) {
  const double length = (begin_of_month(month + 1) - begin_of_month(month)) / kYear;
  const double rate = factor.mean_reversion;
  const double to_begin = (begin_of_month(month) - time) / kYear;
  const double decay =
      rate == 0
          ? 1
          : (std::exp(-rate * to_begin) - std::exp(-rate * (to_begin + length))) / (rate * length);
  const double angle = 2 * std::numbers::pi * (month % 12 + 1.5 - factor.peak_month) / 12;
  return factor.volatility * decay * (factor.peak_month == 0 ? 1 : std::cos(angle)) *
         (factor.by_month.empty() ? 1 : factor.by_month[month % 12]);
}

std::vector<double> draw(const TrueMarket& market, std::mt19937_64& engine) {
  std::vector<double> independent(market.factors.size());
  std::ranges::generate(independent, [&] { return normal(engine); });
  std::vector<double> shocks = independent;
  for (std::size_t k = 0; k < market.directions.size(); ++k) {
    const std::vector<double>& row = market.directions[k];
    shocks[k] = std::inner_product(row.begin(), row.end(), independent.begin(), 0.0);
  }
  return shocks;
}

std::string wide_csv(const Settlements& prices, int Settlement::*column, const auto& header_of) {
  std::set<int> columns;
  std::map<Seconds, std::map<int, double>> rows;
  for (const Settlement& each : prices) {
    columns.insert(each.*column);
    rows[each.date][each.*column] = each.price;
  }
  std::string text = "date";
  for (const int each : columns) {
    text += ',' + header_of(each);
  }
  for (const auto& [date, row] : rows) {
    text += '\n' + date_text(date);
    for (const int each : columns) {
      text += row.contains(each) ? fmt::format(",{}", row.at(each)) : ",";
    }
  }
  return text + '\n';
}

}  // namespace

Seconds expiry_of(int month) { return begin_of_month(month) - 3 * kDay; }

std::vector<Settlements> simulate_history(const TrueMarket& market) {
  std::mt19937_64 engine(market.seed);
  std::vector<Settlements> histories(market.factors.back().commodity + 1);
  // Contracts move from the first day on, quoted or not, so that the curve keeps its shape.
  std::vector<std::map<int, double>> moves(histories.size());
  const int last_month = month_of(begin_of(market.last)) + 12 * market.contracts;
  Seconds before = begin_of(market.first) - kDay;
  for (Seconds date = before + kDay; date <= begin_of(market.last);
       date += market.days_apart * kDay) {
    if ((date / kDay + 3) % 7 >= 5) {
      continue;
    }
    const std::vector<double> shocks = draw(market, engine);
    const double root_step =
        std::sqrt(market.days_apart == 1 ? 7 / 5.0 / 365.25 : (date - before) / kYear);
    int nearby = 0;
    for (int month = month_of(date) + 1; month <= last_month; ++month) {
      if (expiry_of(month) < date ||
          (!market.months.empty() && std::ranges::count(market.months, month % 12 + 1) == 0)) {
        continue;
      }
      if (++nearby > market.contracts + 36) {
        break;
      }
      for (std::size_t k = 0; k < shocks.size(); ++k) {
        const TrueFactor& factor = market.factors[k];
        std::map<int, double>& own = moves[factor.commodity];
        const double start = own.empty() ? 0 : own.rbegin()->second;
        own.try_emplace(month, start).first->second +=
            loading(factor, month, (before + date + kDay) / 2) * root_step * shocks[k];
      }
      for (std::size_t c = 0; c < histories.size() && nearby <= market.contracts; ++c) {
        const double level = 3.2 + 0.4 * std::cos(2 * std::numbers::pi * (month % 12) / 12);
        histories[c].push_back(
            {date, month, nearby, std::round(1e5 * level * std::exp(moves[c][month])) / 1e5});
      }
    }
    before = date;
  }
  return histories;
}

std::string code_of(int month, const std::string& root) {
  return fmt::format("{}{}{:02}", root, "FGHJKMNQUVXZ"[month % 12], month / 12 % 100);
}

std::string long_csv(const Settlements& prices) {
  std::string text = "date,delivery,price\n";
  for (const Settlement& each : prices) {
    text += fmt::format("{},{},{}\n", date_text(each.date), month_text(each.month), each.price);
  }
  return text;
}

std::string by_contract_csv(const Settlements& prices) {
  return wide_csv(prices, &Settlement::month, [](int month) { return code_of(month); });
}

std::string by_nearby_csv(const Settlements& prices) {
  return wide_csv(prices, &Settlement::nearby, [](int n) { return fmt::format("NG{:02}", n); });
}

std::string expiries_csv(const Settlements& prices) {
  std::set<int> months;
  for (const Settlement& each : prices) {
    months.insert(each.month);
  }
  std::string text = "contract,last trade\n";
  for (const int month : months) {
    text += fmt::format("{},{}\n", code_of(month), date_text(expiry_of(month)));
  }
  return text;
}

namespace {

Settlements example_prices() {
  Settlements prices = simulate_history({.factors = {{0, 0.15, 0}, {0, 0.6, 1.5}},
                                         .directions = {{1, 0}, {0.28, 0.96}},
                                         .first = {2021, 1, 6},
                                         .last = {2025, 3, 26},
                                         .days_apart = 7,
                                         .contracts = 14})[0];
  for (Settlement& each : prices) {
    each.price = std::round(1000 * each.price) / 1000;
  }
  return prices;
}

}  // namespace

std::string example_spot_history() {
  const double kept = std::exp(-90.0 / 365);
  std::map<Seconds, double> front;
  for (const Settlement& each : example_prices()) {
    front.try_emplace(each.date, each.price);
  }
  std::mt19937_64 engine;  // NOLINT(cert-msc32-c, cert-msc51-cpp): the file is always the same.
  std::string text =
      "# Simulated, and no market's prices: the front contract of simulated_gas_history.csv, times "
      "a factor\n"
      "# with volatility = 0.8 and mean_reversion = 90. Made by tests/history/simulated.cpp.\n"
      "date,price\n";
  double level = 0;
  for (Seconds day = begin_of({2023, 3, 1}); day <= front.rbegin()->first; day += kDay) {
    level = kept * level + 0.8 * std::sqrt((1 - kept * kept) / 180) * normal(engine);
    if (weekday_of(day) < 5) {
      text += fmt::format("{},{:.3f}\n", date_text(day),
                          std::prev(front.upper_bound(day))->second * std::exp(level));
    }
  }
  return text;
}

std::string example_history() {
  return "# Simulated, and no market's prices: two factors with long = 0.15, short = 0.6,\n"
         "# mean_reversion = 1.5 and a correlation of 0.28. Made by "
         "tests/history/simulated.cpp.\n" +
         by_contract_csv(example_prices());
}

}  // namespace pathwise::test
