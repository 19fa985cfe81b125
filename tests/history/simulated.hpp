// Futures prices simulated from known parameters, contract by contract. It shares no code with the
// product's models.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/time/civil.hpp"

namespace pathwise::test {

struct TrueFactor {
  int commodity = 0;
  double volatility = 0;
  double mean_reversion = 0;
  int peak_month = 0;
  std::vector<double> by_month;
};

struct TrueMarket {
  std::vector<TrueFactor> factors;
  /// A row per factor, on independent motions; each has length 1. Empty if all are independent.
  std::vector<std::vector<double>> directions;
  Date first{2019, 1, 1};
  Date last{2023, 12, 29};
  int days_apart = 1;  ///< Weekends are skipped.
  int contracts = 18;
  std::vector<int> months;  ///< The months in which contracts deliver, from 1; empty for all.
  std::uint64_t seed = 1;
};

struct Settlement {
  Seconds date = 0;
  int month = 0;  ///< The month of delivery.
  int nearby = 0;
  double price = 0;
};

using Settlements = std::vector<Settlement>;

/// A contract expires three days before its delivery begins.
Seconds expiry_of(int month);

/// By commodity, in the order of dates and then of deliveries. A contract moves as the mean of the
/// days of its month.
std::vector<Settlements> simulate_history(const TrueMarket& market);

/// The contract's code, such as NGF25.
std::string code_of(int month, const std::string& root = "NG");

// The same prices in each layout.
std::string long_csv(const Settlements& prices);
std::string by_contract_csv(const Settlements& prices);
std::string by_nearby_csv(const Settlements& prices);
std::string expiries_csv(const Settlements& prices);

/// The text of experiments/data/simulated_gas_history.csv, and of simulated_gas_spot.csv.
std::string example_history();
std::string example_spot_history();

}  // namespace pathwise::test
