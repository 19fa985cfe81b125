// The returns of each contract from one date to the next, and their covariance. They are in logs,
// or under normal dynamics in money.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "data/history/history.hpp"
#include "pathwise/calibration.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

struct Covariance {
  Matrix values;  ///< Per year.
  Matrix counts;  ///< How many dates have a return in both columns.
};

/// The covariance over some rows of returns, where NaN marks a missing one. Each variance uses all
/// its returns, and each correlation the dates that its pair shares (pairwise deletion), so the
/// matrix may be slightly indefinite.
Covariance covariance_of(Rows<const double> returns, std::span<const int> rows, double per_year);

struct Returns {
  /// The returns of the n-th contract to expire ("nearby n"), counted on the day a return ends.
  struct Column {
    int commodity = 0;  ///< Its index in the market.
    int nearby = 0;
    int length = 1;     ///< The months in one delivery period.
    double unit = 0;    ///< As History::unit.
    double months = 0;  ///< The mean of Position::months.
  };

  /// A column's contract on the dates of a season.
  struct Position {
    int count = 0;      ///< How many returns it has.
    int delivery = 0;   ///< Its first month, from any January.
    double years = 0;   ///< To the middle of its delivery, on average.
    double months = 0;  ///< To delivery: the nearby number, if there is a contract every month.
  };

  /// The dates, from any year, that share a calendar month and the front contracts' delivery
  /// months.
  struct Season {
    int month = 0;  ///< From 0.
    std::vector<int> rows;
    std::vector<Position> positions;  ///< By column.
    double width = 0;  ///< In years: the length of a uniform distribution with its dates' variance.
  };

  std::vector<Column> columns;  ///< Those of a commodity stand together, nearest first.
  Matrix values;                ///< A row per date; NaN where there is no return.
  std::vector<Season> seasons;
  Covariance covariance;  ///< Over all dates.
  double per_year = 0;
  Seconds first_date = 0;
  Seconds last_date = 0;
  Remarks remarks;

  /// The covariance with returns in money divided by a typical price, so that commodities compare.
  [[nodiscard]] Matrix relative_covariance() const;

  /// The first column of a commodity, and how many it has.
  [[nodiscard]] std::pair<int, int> columns_of(int commodity) const;

  /// The rows of a calendar month from 0, or of all if it is -1.
  [[nodiscard]] std::vector<int> rows_of(int month) const;
};

/// Computes the returns on the dates that all histories share, for deliveries up to `months` ahead.
/// `options` is the price model's table, and `variant` may ask for a resample. Throws InputError if
/// there are too few.
Returns compute_returns(const std::vector<History>& histories,
                        const std::vector<std::string>& market, int months, const Value& options,
                        const ModelVariant& variant);

}  // namespace pathwise
