// Spot and futures prices from one known model, by code that shares nothing with the product, and a
// store to run through them.
#pragma once

#include <map>
#include <sstream>

#include "history/spot_fixture.hpp"

namespace pathwise::test {

/// The log price is a seasonal curve, a random walk and a cash factor that fades. Every forward
/// price is a martingale. Contracts expire three days before their month.
struct TrueHistory {
  Date first{2021, 1, 1};
  int days = 600;
  double slow = 0.3;
  double cash = 1;
  double season = 0.1;
  bool has_weekends = true;
  int seed = 1;

  static constexpr double kCashSpeed = 90;
  static constexpr int kContracts = 6;

  std::map<Seconds, double> spots;
  std::map<Seconds, std::map<int, double>> futures;  ///< By trade date, then month.

  TrueHistory simulated() && {
    std::mt19937_64 random(seed);
    std::normal_distribution<double> normal;
    const double kept = std::exp(-kCashSpeed / 365);
    const double variance = cash * cash / (2 * kCashSpeed);
    double walk = 0;
    double fading = 0;
    for (Seconds day = begin_of(first); day < begin_of(first) + days * kDay; day += kDay) {
      walk += slow * normal(random) / std::sqrt(365) - slow * slow / 730;
      fading = kept * fading + std::sqrt(variance * (1 - kept * kept)) * normal(random);
      const auto forward = [&](Seconds delivery) {
        const double left = std::pow(kept, (delivery - day) / kDay);
        return 3 *
               std::exp(season * std::cos(2 * std::numbers::pi * (month_of(delivery) % 12) / 12) +
                        walk + left * fading - left * left * variance / 2);
      };
      if (!has_weekends && weekday_of(day) > 4) {
        continue;
      }
      spots[day] = forward(day);
      const int front = month_of(day + 2 * kDay) + 1;
      for (int month = front; month < front + kContracts; ++month) {
        const Seconds begin = begin_of_month(month);
        const Seconds end = begin_of_month(month + 1);
        for (Seconds delivery = begin; delivery < end; delivery += kDay) {
          futures[day][month] += forward(delivery) * kDay / (end - begin);
        }
      }
    }
    return std::move(*this);
  }

  /// Multiplies every price from that day on by `ratio(day)`.
  void rescale(Seconds from, const std::function<double(Seconds)>& ratio) {
    for (auto& [day, price] : spots) {
      price *= day >= from ? ratio(day) : 1;
    }
    for (auto& [day, curve] : futures) {
      for (auto& [month, price] : curve) {
        price *= day >= from ? ratio(day) : 1;
      }
    }
  }

  /// A day without a price has the one before.
  [[nodiscard]] double spot_on(Seconds day) const {
    return std::prev(spots.upper_bound(day))->second;
  }

  void write(const TempFolder& folder, const std::string& name = "gas") const {
    std::string text = "date,price\n";
    for (const auto& [day, price] : spots) {
      text += fmt::format("{},{}\n", date_text(day), price);
    }
    folder.write(name + "_spot.csv", text);
    text = "trade date,delivery,price\n";
    for (const auto& [day, curve] : futures) {
      for (const auto& [month, price] : curve) {
        text += fmt::format("{},{},{}\n", date_text(day), month_text(month), price);
      }
    }
    folder.write(name + ".csv", text);
  }
};

using Row = std::map<std::string, std::string>;

/// For files whose cells hold no commas.
inline std::vector<Row> rows_in(const std::filesystem::path& file) {
  std::istringstream lines(read_file(file));
  std::vector<std::string> headers;
  std::vector<Row> rows;
  for (std::string line; std::getline(lines, line);) {
    std::erase_if(line, [](char c) { return c == '"' || c == '\r'; });
    std::istringstream cells(line + ',');
    const bool is_header = headers.empty();
    Row row;
    for (std::string cell; std::getline(cells, cell, ',');) {
      is_header ? headers.push_back(cell) : void(row.emplace(headers.at(row.size()), cell));
    }
    if (!is_header) {
      rows.push_back(row);
    }
  }
  return rows;
}

inline constexpr const char* kTrueFactors =
    "prices.factors.gas={ slow = { volatility = 0.3, mean_reversion = 0 }, "
    "cash = { volatility = 1, mean_reversion = 90 } }";

class BacktestTest : public CalibrationTest {
 protected:
  BacktestTest() {
    experiment_ = R"(
      simulation = { start = 2022-04-11, stages = 51, step = "day", training_paths = 512, evaluation_paths = 512 }
      methods.adaptive = { plugin = "adaptive_lsm", effort = 0.15 }
      backtest = { refit = "week", hedge_cost = 0.002 }
      [prices]
      plugin = "multi_factor"
      interest_rate = 0.05
      history = { gas = "gas.csv" }
      spot_history = { gas = "gas_spot.csv" }
      history_years = 1
      spot_history_years = 1
      [asset]
      plugin = "storage"
      commodity = "gas"
      capacity = 8000
      inventory_step = 1000
      final_inventory = 0
      max_injection = 1000
      max_withdrawal = 2000
      injection_cost = 0.02
      withdrawal_cost = 0.01)";
  }

  Json backtested(const Settings& settings = {}, Arguments arguments = {}) {
    arguments.emplace_back("--json");
    const Outcome outcome = run(settings, arguments);
    if (outcome.status != 0) {
      throw std::runtime_error(outcome.err);
    }
    return Json::parse(outcome.out)["runs"][0];
  }
};

}  // namespace pathwise::test
