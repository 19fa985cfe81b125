// The last trading day of each contract. These dates turn a nearby number (1 for the next contract
// to expire, 2 for the one after it) into a delivery period.
#pragma once

#include <optional>
#include <vector>

#include "data/files/table_file.hpp"
#include "data/tables/quotes.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// A contract is the front one up to and including its last trading day.
class Expiries {
 public:
  /// `first_day` is the earliest trade date of the prices. Throws InputError.
  Expiries(const Value& setting, Seconds first_day, const Horizon& horizon, TableFiles& files);

  /// The delivery of the contract with that nearby number on `day`. Empty if that contract is
  /// beyond the table, or if one before the table may still be traded. Throws InputError if `day`
  /// is after the last expiry, or if the table skips a contract up to that one.
  [[nodiscard]] std::optional<Period> nearby(Seconds day, int number) const;

  /// The stated and inferred keys by which the table was read.
  [[nodiscard]] const Value& schema() const { return schema_; }

 private:
  struct Contract {
    Period delivery;
    Seconds last_day = 0;
    int row = 0;
  };

  void take_contracts(const Quotes& quotes);
  void find_gaps();

  Value setting_;
  Value schema_;
  std::vector<Contract> contracts_;  // In order.
  Seconds known_from_ = 0;           // Before it, a contract that the table lacks may be the front.
  std::vector<int> gaps_;            // Indices of the contracts that seem to follow a missing one.
};

}  // namespace pathwise
