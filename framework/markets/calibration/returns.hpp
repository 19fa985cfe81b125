// The returns of each contract from one date to the next, and their covariance. They are in logs,
// or under normal dynamics in money.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "data/history/history.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

struct Covariance {
  Matrix values;  ///< Per year.
  Matrix counts;  ///< The dates on which both have a return.
};

/// Of some rows of returns, where NaN is none. Each variance takes all its returns, and each
/// correlation the dates that its pair shares, so the matrix may be slightly indefinite.
Covariance covariance_of(Rows<const double> returns, std::span<const int> rows, double per_year);

struct Returns {
  /// A nearby number, which a return has on the date on which it ends.
  struct Column {
    int commodity = 0;  ///< In the market.
    int nearby = 0;
    int length = 1;     ///< Of a delivery, in months.
    double unit = 0;    ///< As History::unit.
    double months = 0;  ///< The mean of Position::months.
  };

  /// A column's contract on the dates of a season.
  struct Position {
    int count = 0;      ///< Of returns.
    int delivery = 0;   ///< Its first month, from any January.
    double years = 0;   ///< To the middle of its delivery, on average.
    double months = 0;  ///< To delivery: the nearby number, if there is a contract every month.
  };

  /// The dates of one calendar month that have the same months in front, whatever the year.
  struct Season {
    int month = 0;  ///< From 0.
    std::vector<int> rows;
    std::vector<Position> positions;  ///< By column.
    double width = 0;  ///< In years: that of an even spread of times with the same variance.
  };

  std::vector<Column> columns;  ///< Those of a commodity stand together, nearest first.
  Matrix values;                ///< A row per date; NaN where there is no return.
  std::vector<Season> seasons;
  Covariance covariance;  ///< Of all rows.
  double per_year = 0;
  Seconds first_date = 0;
  Seconds last_date = 0;
  Remarks remarks;

  /// With returns in money taken as shares of a typical price, so that commodities compare.
  [[nodiscard]] Matrix relative_covariance() const;

  /// The first column of a commodity, and how many it has.
  [[nodiscard]] std::pair<int, int> columns_of(int commodity) const;

  /// The rows of a calendar month from 0, or of all if it is -1.
  [[nodiscard]] std::vector<int> rows_of(int month) const;
};

/// On the dates that all histories share, for deliveries up to `months` ahead. `options` is the
/// price model's table. Throws InputError if there are too few.
Returns take_returns(const std::vector<History>& histories, const std::vector<std::string>& market,
                     int months, const Value& options);

}  // namespace pathwise
