#include "markets/calibration/principal_components.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

// With this many returns, a month's volatility has a standard error of about 8%.
constexpr int kReturnsPerMonth = 80;
constexpr double kDefaultExplainedShare = 0.995;

/// Interpolates linearly between maturities, and is flat beyond them. `maturity` counts from 1.
double loading_at(const Loadings& table, int commodity, int month, int factor, double maturity) {
  const double place = std::clamp(maturity - 1, 0.0, table.maturities - 1.0);
  const int below = static_cast<int>(place);
  const double low = table.at(commodity, month, factor, below);
  return place == below
             ? low
             : low + (place - below) * (table.at(commodity, month, factor, below + 1) - low);
}

/// The returns by whole months to delivery. A month without a contract is interpolated linearly,
/// and months before the first contract take its return.
class MonthlyReturns {
 public:
  MonthlyReturns(const Returns& returns, int commodities) {
    std::vector<std::vector<double>> columns;
    for (int commodity = 0; commodity < commodities; ++commodity) {
      firsts.push_back(count_of(columns));
      const auto [first, count] = returns.columns_of(commodity);
      const int last = static_cast<int>(returns.columns[first + count - 1].months + 1e-6);
      for (int months = 1; months <= last; ++months) {
        columns.push_back(column_at(returns, first, count, months));
      }
      const auto is_known = [](double move) { return !std::isnan(move); };
      while (count_of(columns) > firsts.back() + 1 &&
             std::ranges::count_if(columns.back(), is_known) < returns.values.rows() / 10 + 1) {
        columns.pop_back();
      }
    }
    firsts.push_back(count_of(columns));
    values = Matrix(returns.values.rows(), count_of(columns));
    for (int row = 0; row < values.rows(); ++row) {
      for (int column = 0; column < values.columns(); ++column) {
        values[row][column] = columns[column][row];
      }
    }
  }

  Matrix values;
  std::vector<int> firsts;  ///< Each commodity's first column, and then the number of columns.

 private:
  static std::vector<double> column_at(const Returns& returns, int first, int count, int months) {
    std::vector<double> column(returns.values.rows(), std::numeric_limits<double>::quiet_NaN());
    for (const Returns::Season& season : returns.seasons) {
      const std::vector<Returns::Position>& at = season.positions;
      int before = -1;
      int after = first;
      for (; after < first + count && (at[after].count == 0 || at[after].months < months);
           ++after) {
        before = at[after].count > 0 ? after : before;
      }
      if (after == first + count) {
        continue;
      }
      const bool is_between = before >= 0 && at[after].months > months;
      const double share =
          is_between ? (at[after].months - months) / (at[after].months - at[before].months) : 0;
      for (const int row : season.rows) {
        const std::span<const double> moves = returns.values[row];
        column[row] = moves[after] + (is_between ? share * (moves[before] - moves[after]) : 0);
      }
    }
    return column;
  }
};

int factors_to_keep(const Value* given, const Matrix& covariance, int commodities) {
  if (given != nullptr && given->integer > covariance.rows()) {
    throw given->error(fmt::format("is {}, but the history has only {} maturities in all",
                                   given->integer, covariance.rows()));
  }
  const std::vector<double> shares = explained_shares(covariance);
  const int enough = std::ranges::lower_bound(shares, kDefaultExplainedShare) - shares.begin() + 1;
  return given != nullptr ? given->as_int()
                          : std::min({enough, std::max(8, 3 * commodities), covariance.rows()});
}

/// Gives none unless every month has kReturnsPerMonth returns, and half as many at each maturity.
std::vector<Matrix> covariances_by_month(const Returns& returns, const Matrix& monthly) {
  std::vector<Matrix> covariances;
  for (int month = 0; month < 12; ++month) {
    const std::vector<int> rows = returns.rows_of(month);
    if (count_of(rows) < kReturnsPerMonth) {
      return {};
    }
    Covariance covariance = covariance_of(monthly, rows, returns.per_year);
    for (int column = 0; column < monthly.columns(); ++column) {
      if (2 * covariance.counts[column][column] < kReturnsPerMonth) {
        return {};
      }
    }
    covariances.push_back(std::move(covariance.values));
  }
  return covariances;
}

/// A row per component: its direction, with a positive sum, times its volatility.
Matrix components_of(const Matrix& covariance) {
  Eigensystem system = symmetric_eigensystem(covariance);
  for (int k = 0; k < covariance.rows(); ++k) {
    const std::span<double> axis = system.vectors[k];
    scale_by(axis, std::copysign(std::sqrt(std::max(system.values[k], 0.0)),
                                 std::accumulate(axis.begin(), axis.end(), 0.0)));
  }
  return std::move(system.vectors);
}

}  // namespace

std::vector<double> explained_shares(Rows<const double> covariance) {
  std::vector<double> shares = symmetric_eigensystem(covariance).values;
  double total = 0;
  for (double& share : shares) {
    share = total += std::max(share, 0.0);
  }
  for (double& share : shares) {
    share = total > 0 ? share / total : 1;
  }
  return shares;
}

PrincipalLoadings principal_components(const Returns& returns,
                                       const std::vector<std::string>& market, const Value* factors,
                                       int extra_factors, const Horizon& horizon) {
  const MonthlyReturns monthly(returns, count_of(market));
  const Matrix pooled = covariance_of(monthly.values, returns.rows_of(-1), returns.per_year).values;
  const bool has_short_stages = horizon.months_per_stage() <= 1;
  std::vector<Matrix> by_month =
      has_short_stages ? covariances_by_month(returns, monthly.values) : std::vector<Matrix>();
  if (by_month.empty()) {
    by_month.push_back(pooled);
  }
  std::ranges::transform(by_month, by_month.begin(), components_of);

  PrincipalLoadings result{
      {count_of(market), count_of(by_month),
       std::clamp(factors_to_keep(factors, pooled, count_of(market)) + extra_factors, 1,
                  pooled.rows())}};
  Loadings& table = result.loadings;
  for (int commodity = 0; commodity < table.commodities; ++commodity) {
    table.maturities =
        std::max(table.maturities, monthly.firsts[commodity + 1] - monthly.firsts[commodity]);
  }
  for (int commodity = 0; commodity < table.commodities; ++commodity) {
    for (const Matrix& components : by_month) {
      for (int factor = 0; factor < table.factors; ++factor) {
        for (int ahead = 0; ahead < table.maturities; ++ahead) {
          table.values.push_back(components[factor][std::min(monthly.firsts[commodity] + ahead,
                                                             monthly.firsts[commodity + 1] - 1)]);
        }
      }
    }
  }
  result.remarks.notes.push_back(fmt::format(
      "principal components that are kept: {}, {}", table.factors,
      table.months > 1   ? "for each calendar month"
      : has_short_stages ? fmt::format("for all calendar months together, since not each has {} "
                                       "returns",
                                       kReturnsPerMonth)
                         : "for all calendar months together, since a stage has several"));
  return result;
}

// Over a step, the middle of a delivery is on average as many steps away as its maturity.
Loadings for_other_steps(const Loadings& loadings, double ratio, int maturities) {
  Loadings other{loadings.commodities, loadings.months, loadings.factors, maturities};
  for (int commodity = 0; commodity < other.commodities; ++commodity) {
    for (int month = 0; month < other.months; ++month) {
      for (int factor = 0; factor < other.factors; ++factor) {
        for (int ahead = 0; ahead < maturities; ++ahead) {
          other.values.push_back(
              loading_at(loadings, commodity, month, factor, (ahead + 1) * ratio));
        }
      }
    }
  }
  return other;
}

Matrix covariance_under(const Loadings& loadings, const Returns& returns) {
  const int size = count_of(returns.columns);
  Matrix root(size, count_of(returns.seasons) * loadings.factors);
  for (int column = 0; column < size; ++column) {
    double* entry = root[column].data();
    for (const Returns::Season& season : returns.seasons) {
      const Returns::Position& position = season.positions[column];
      const double share = position.count / returns.covariance.counts[column][column];
      for (int factor = 0; factor < loadings.factors; ++factor) {
        *entry++ =
            std::sqrt(share) * loading_at(loadings, returns.columns[column].commodity,
                                          season.month % loadings.months, factor, position.months);
      }
    }
  }
  return product(root, transposed(root));
}

}  // namespace pathwise
