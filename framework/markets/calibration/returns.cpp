#include "markets/calibration/returns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include <limits>
#include <map>
#include <numeric>
#include <utility>

#include "markets/calibration/plausibility.hpp"
#include "markets/model/variant.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
constexpr double kYear = 365.25 * kDay;
constexpr int kFewestReturns = 5;
constexpr int kMaxColumns = 600;

using Days = std::vector<const History::Day*>;  // The same date in each history.

struct DatePair {
  Days from;
  Days to;
};

std::vector<Days> shared_days(const std::vector<History>& histories, Remarks& remarks) {
  std::map<Seconds, Days> by_date;
  for (const History& history : histories) {
    for (const History::Day& day : history.days) {
      by_date[day.date].push_back(&day);
    }
  }
  std::vector<Days> shared;
  for (auto& [date, days] : by_date) {
    if (days.size() == histories.size()) {
      shared.push_back(std::move(days));
    }
  }
  if (shared.size() < by_date.size()) {
    remarks.notes.push_back(
        fmt::format("dates left out since not every history has them: {}; returns run across them",
                    by_date.size() - shared.size()));
  }
  return shared;
}

// A return across a hole in the data would have the wrong time to delivery.
std::vector<DatePair> steps_between(const std::vector<Days>& days, Remarks& remarks) {
  std::vector<DatePair> steps;
  for (std::size_t day = 1; day < days.size(); ++day) {
    steps.push_back({days[day - 1], days[day]});
  }
  const auto length = [](const DatePair& step) { return step.to[0]->date - step.from[0]->date; };
  std::vector<Seconds> lengths(steps.size());
  std::ranges::transform(steps, lengths.begin(), length);
  std::ranges::sort(lengths);
  const Seconds longest = std::max(14 * kDay, steps.empty() ? 0 : 3 * lengths[steps.size() / 2]);
  if (const auto holes =
          std::erase_if(steps, [&](const DatePair& s) { return length(s) > longest; })) {
    remarks.notes.push_back(
        fmt::format("holes of more than {} days that are left out: {}", longest / kDay, holes));
  }
  return steps;
}

class ReturnsBuilder {
 public:
  ReturnsBuilder(const std::vector<History>& histories, const Value& options)
      : histories_(histories),
        setting_(options["history"]),
        steps_(steps_between(shared_days(histories, returns_.remarks), returns_.remarks)) {
    if (count_of(steps_) < kFewestReturns) {
      throw too_few();
    }
    double years = 0;
    for (const DatePair& step : steps_) {
      years += (step.to[0]->date - step.from[0]->date) / kYear;
    }
    returns_.per_year = count_of(steps_) / years;
    returns_.first_date = steps_.front().from[0]->date;
    returns_.last_date = steps_.back().to[0]->date;
  }

  void add_columns(int index, int commodity, int months) {
    const History& history = histories_[index];
    std::vector<std::vector<double>> columns;
    std::vector<int> counts;
    OutlierMoves outliers;
    for (int nearby = 1; nearby <= months; ++nearby) {
      std::vector<double>& column = columns.emplace_back(steps_.size(), kNone);
      int& count = counts.emplace_back();
      for (int row = 0; row < count_of(steps_); ++row) {
        const History::Day& to = *steps_[row].to[index];
        const int contract = to.front + nearby - 1;
        const double before = steps_[row].from[index]->price(contract);
        if (before != 0 && to.price(contract) != 0 && months_ahead(history, to, nearby) <= months &&
            !outliers.count_if_outlier(history, *steps_[row].from[index], to, contract)) {
          column[row] = history.unit > 0 ? to.price(contract) - before
                                         : std::log(to.price(contract) / before);
          ++count;
        }
      }
    }
    check_rolls(history, setting_[history.commodity]);
    returns_.remarks.add(
        outliers.remarks(std::reduce(counts.begin(), counts.end()), setting_[history.commodity]));
    const int most = std::ranges::max(counts);
    if (most < kFewestReturns) {
      throw setting_[history.commodity].error(fmt::format(
          "has fewer than {} returns of any nearby contract that delivers within {} months; give "
          "more dates, or raise \"history_months\"",
          kFewestReturns, months));
    }
    const int first = count_of(columns_);
    int rare = 0;
    for (int nearby = 1; nearby <= months; ++nearby) {
      if (counts[nearby - 1] < std::max(kFewestReturns, most / 10)) {
        rare += counts[nearby - 1];
        continue;
      }
      if (count_of(columns_) > first && is_stale(columns[nearby - 1], columns_[first])) {
        returns_.remarks.notes.push_back(
            fmt::format("{}: nearby {} often keeps its price while the front moves, so it and "
                        "later contracts are not fitted",
                        history.commodity, nearby));
        break;
      }
      returns_.columns.push_back({commodity, nearby, history.months, history.unit});
      owners_.push_back(index);
      columns_.push_back(std::move(columns[nearby - 1]));
    }
    if (rare > 0) {
      returns_.remarks.notes.push_back(
          fmt::format("{}: returns left out since their nearby number is rarely quoted: {}",
                      history.commodity, rare));
    }
  }

  Returns finish(const ModelVariant& variant) && {
    if (count_of(columns_) > kMaxColumns) {
      throw setting_.error(
          fmt::format(R"(has {} contracts to fit; the limit is {}, so lower "history_months")",
                      columns_.size(), kMaxColumns));
    }
    returns_.values = Matrix(count_of(steps_), count_of(columns_));
    std::vector<Seconds> dates(steps_.size());
    std::ranges::transform(steps_, dates.begin(),
                           [](const DatePair& step) { return step.to[0]->date; });
    const std::vector<double> weights = resampling_weights(variant, dates);
    std::map<std::vector<int>, std::vector<int>> seasons;
    for (int row = 0; row < count_of(steps_); ++row) {
      for (int column = 0; column < count_of(columns_); ++column) {
        returns_.values[row][column] = std::sqrt(weights[row]) * columns_[column][row];
      }
      const int month = month_of(dates[row]);
      std::vector<int> key{month % 12};
      for (int index = 0; index < count_of(histories_); ++index) {
        key.push_back(histories_[index].deliveries[steps_[row].to[index]->front] - month);
      }
      seasons[key].push_back(row);
    }
    returns_.covariance = covariance_of(returns_.values, returns_.rows_of(-1), returns_.per_year);
    for (auto& [key, rows] : seasons) {
      add_season(key[0], std::move(rows));
    }
    return std::move(returns_);
  }

 private:
  static double months_ahead(const History& history, const History::Day& day, int nearby) {
    const std::vector<int>& months = history.deliveries;
    const bool is_monthly =
        months.back() - months.front() < count_of(months) && history.months == 1;
    return is_monthly
               ? nearby
               : months[day.front + nearby - 1] + (history.months - 1) / 2.0 - month_of(day.date);
  }

  [[nodiscard]] InputError too_few() const {
    std::string spans;
    for (const History& history : histories_) {
      spans += fmt::format("; {} has {} from {} to {}", in_quotes(history.commodity),
                           history.days.size(), date_text(history.days.front().date),
                           date_text(history.days.back().date));
    }
    return setting_.error(
        fmt::format("needs at least {} dates{} within its window{}", kFewestReturns + 1,
                    histories_.size() > 1 ? " that all commodities share" : "", spans));
  }

  void add_season(int month, std::vector<int> rows) {
    Returns::Season season{month, std::move(rows), std::vector<Returns::Position>(columns_.size())};
    double sum = 0;
    double squares = 0;
    for (const int row : season.rows) {
      const Seconds from = steps_[row].from[0]->date;
      const Seconds to = steps_[row].to[0]->date;
      const Seconds middle = (from + to + kDay) / 2;  // Prices settle in the middle of their day.
      const double time = (middle - begin_of_month(month_of(to))) / kYear;
      sum += time;
      squares += time * time + std::pow((to - from) / kYear, 2) / 12;
      for (int column = 0; column < count_of(columns_); ++column) {
        if (!std::isnan(columns_[column][row])) {
          add_position(column, *steps_[row].to[owners_[column]], middle, season.positions[column]);
        }
      }
    }
    const double count = count_of(season.rows);
    season.width = std::sqrt(12 * std::max(squares / count - std::pow(sum / count, 2), 0.0));
    returns_.seasons.push_back(std::move(season));
  }

  void add_position(int index, const History::Day& day, Seconds time, Returns::Position& position) {
    Returns::Column& column = returns_.columns[index];
    const History& history = histories_[owners_[index]];
    position.delivery = history.deliveries[day.front + column.nearby - 1];
    position.months = months_ahead(history, day, column.nearby);
    const Period period = Period::months(position.delivery, history.months);
    const double years = (period.begin + period.end - 2 * time) / (2 * kYear);
    position.years += (years - position.years) / ++position.count;
    column.months += position.months / returns_.covariance.counts[index][index];
  }

  const std::vector<History>& histories_;
  const Value& setting_;
  Returns returns_;
  std::vector<DatePair> steps_;
  std::vector<std::vector<double>> columns_;
  std::vector<int> owners_;  // By column: the index of its history.
};

}  // namespace

Covariance covariance_of(Rows<const double> returns, std::span<const int> rows, double per_year) {
  const int size = returns.columns();
  Matrix moves(count_of(rows), size);
  Matrix squares = moves;
  Matrix known = moves;
  for (int row = 0; row < moves.rows(); ++row) {
    for (int column = 0; column < size; ++column) {
      if (const double move = returns[rows[row]][column]; !std::isnan(move)) {
        moves[row][column] = move;
        squares[row][column] = move * move;
        known[row][column] = 1;
      }
    }
  }
  Covariance result{product(transposed(moves), moves), product(transposed(known), known)};
  const Matrix shared = product(transposed(squares), known);
  const auto variance = [&](int of) { return per_year * shared[of][of] / result.counts[of][of]; };
  for (int a = 0; a < size; ++a) {
    for (int b = 0; b <= a; ++b) {
      const double both = shared[a][b] * shared[b][a];
      result.values[a][b] *= both > 0 ? std::sqrt(variance(a) * variance(b) / both) : 0;
      result.values[b][a] = result.values[a][b];
    }
  }
  return result;
}

Matrix Returns::relative_covariance() const {
  Matrix relative = covariance.values;
  for (int a = 0; a < relative.rows(); ++a) {
    for (int b = 0; b < relative.rows() && columns[a].unit > 0; ++b) {
      relative[a][b] /= columns[a].unit;
      relative[b][a] /= columns[a].unit;
    }
  }
  return relative;
}

std::pair<int, int> Returns::columns_of(int commodity) const {
  return {std::ranges::find(columns, commodity, &Column::commodity) - columns.begin(),
          std::ranges::count(columns, commodity, &Column::commodity)};
}

std::vector<int> Returns::rows_of(int month) const {
  std::vector<int> rows(month < 0 ? values.rows() : 0);
  std::iota(rows.begin(), rows.end(), 0);
  for (const Season& season : seasons) {
    if (season.month == month) {
      rows.insert(rows.end(), season.rows.begin(), season.rows.end());
    }
  }
  return rows;
}

Returns compute_returns(const std::vector<History>& histories,
                        const std::vector<std::string>& market, int months, const Value& options,
                        const ModelVariant& variant) {
  ReturnsBuilder builder(histories, options);
  const auto commodity_of = [&](const History& history) {
    return static_cast<int>(std::ranges::find(market, history.commodity) - market.begin());
  };
  for (int index = 0; index < count_of(histories); ++index) {
    builder.add_columns(index, commodity_of(histories[index]), months);
  }
  Returns returns = std::move(builder).finish(variant);
  for (const History& history : histories) {
    returns.remarks.add(warning_on_front(returns, commodity_of(history), history));
  }
  returns.remarks.add(warning_on_window(returns.values.rows(), returns.per_year, options));
  return returns;
}

}  // namespace pathwise
