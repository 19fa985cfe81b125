// The last trading day of each contract, which says what a nearby number stands for.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pathwise/toolkit/horizon.hpp"
#include "toolkit/readers/curves/series.hpp"
#include "toolkit/readers/tables/table_file.hpp"

namespace pathwise {

/// The declaration of `expiries`.
Option expiries_option();

/// A contract is the front one up to and including its last trading day.
class Expiries {
 public:
  /// `first_day` is that of the prices. Throws InputError.
  Expiries(const Value& setting, Seconds first_day, const Horizon& horizon,
           const FileReader& read_file);

  /// The contract with that number, from 1, on a day. Empty if it lies beyond the table, or if one
  /// before the table may still be traded. Throws InputError after the table, or at a gap in it.
  [[nodiscard]] std::optional<Period> nearby(Seconds day, int number) const;

 private:
  struct Contract {
    Period delivery;
    Seconds last_day = 0;
    int row = 0;
  };

  void read(const Series& series, const Source& source, const Horizon& horizon);
  void find_gaps();

  const Value& setting_;
  std::vector<Contract> contracts_;  // In order.
  Seconds known_from_ = 0;           // Before it, a contract that the table lacks may be the front.
  std::vector<int> gaps_;            // Those before which a contract seems to be missing.
};

}  // namespace pathwise
