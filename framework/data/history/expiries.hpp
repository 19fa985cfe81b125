// The last trading day of each contract, which says what a nearby number stands for.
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
  /// `first_day` is that of the prices. Throws InputError.
  Expiries(const Value& setting, Seconds first_day, const Horizon& horizon, TableFiles& files);

  /// The contract with that number, from 1, on a day. Empty if it lies beyond the table, or if one
  /// before the table may still be traded. Throws InputError after the table, or at a gap in it.
  [[nodiscard]] std::optional<Period> nearby(Seconds day, int number) const;

  /// As keys_of() gives it.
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
  std::vector<int> gaps_;            // Those before which a contract seems to be missing.
};

}  // namespace pathwise
