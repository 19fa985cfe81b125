#include "toolkit/readers/curves/column_choice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include "toolkit/readers/curves/layout.hpp"
#include "toolkit/readers/text/numbers.hpp"
#include "toolkit/readers/text/text.hpp"

namespace pathwise {
namespace {

using Unit = Period::Unit;
using Lack = Period::Lack;

/// How surely a column says when a row delivers; the surest first.
enum class Claim : std::uint8_t {
  headed,
  named,
  loosely_headed,
  dated,
  unheaded,
  vague,
  expiry,
  none
};

Claim claim_of(const TimeColumn& column) {
  const bool is_span = column.example.unit == Unit::span;
  const Heading heading = column.heading;
  if (heading == Heading::delivery || heading == Heading::month || heading == Heading::begin) {
    return Claim::headed;
  }
  if (heading == Heading::trade ||
      (column.is_constant && (!is_span || heading != Heading::contract))) {
    return Claim::none;
  }
  if (heading == Heading::expiry || heading == Heading::amount) {
    return is_span ? Claim::vague : Claim::expiry;
  }
  if (column.example.lack == Lack::day || heading == Heading::year ||
      (column.marks_ends && column.example.unit != Unit::time) || heading == Heading::remark) {
    return Claim::vague;
  }
  if (is_span || heading == Heading::contract) {
    return is_span ? Claim::named : Claim::loosely_headed;
  }
  return is_of_time(heading) ? Claim::dated : Claim::unheaded;
}

bool lies_within(const Period& inner, Period outer) {
  if (outer.lack != Lack::nothing) {
    outer = outer.years_later(date_of(inner.begin).year - date_of(outer.begin).year);
  }
  return outer.begin <= inner.begin && inner.begin < outer.after() && inner.end <= outer.after();
}

enum class Nesting : std::uint8_t { none, one_in_each, several };

Nesting nesting(const TimeColumn& inner, const TimeColumn& outer, const std::vector<Row>& sample) {
  for (const FieldOrder inner_order : inner.orders) {
    std::map<Seconds, Seconds> first_in;
    bool has_several = false;
    const auto fits = [&](const Row& row) {
      const std::optional<Label> small = inner.read(row, inner_order);
      const std::optional<Label> large = outer.read(row, outer.orders[0]);
      if (!small || !large) {
        return true;
      }
      const Seconds begin = small->period.begin;
      const Seconds key =
          large->period.lack == Lack::nothing ? large->period.begin : month_of(begin);
      has_several |= first_in.try_emplace(key, begin).first->second != begin;
      return lies_within(small->period, large->period) ||
             (small->period.lack != Lack::nothing && lies_within(large->period, small->period));
    };
    if (std::ranges::all_of(sample, fits)) {
      return has_several ? Nesting::several : Nesting::one_in_each;
    }
  }
  return Nesting::none;
}

// It says how long a delivery lasts, or in which year, and `other` does not.
bool says_more(const TimeColumn& column, const TimeColumn& other) {
  const bool is_window = other.columns.size() == 2 && other.example.whole_months() == 0;
  return column.example.unit == Unit::span && column.example.lack == Lack::nothing &&
         (other.example.unit != Unit::span || other.example.lack != Lack::nothing ||
          (is_window && column.example.whole_months() == 1));
}

class Chooser {
 public:
  Chooser(const Series& series, const Source& source, const Horizon& horizon)
      : series_(series),
        table_(series.table),
        source_(source),
        horizon_(horizon),
        sample_(sample_of(table_, series.price)),
        found_(find_time_columns(series, horizon.has_dates())) {}

  ColumnChoice run() && {
    if (const Value* key = source_.find("delivery")) {
      take_as_told(*key);
    } else {
      keep_own_block();
      std::ranges::stable_sort(found_.dated, {}, claim_of);
      choose();
    }
    if (choice_.dated) {
      check_zone(*choice_.dated);
    }
    for (int column = 0; column < table_.width(); ++column) {
      if (heading_at(column) == Heading::product && repeats(sample_, column) && !is_dated(column)) {
        choice_.products.push_back(column);
      }
    }
    return std::move(choice_);
  }

 private:
  [[nodiscard]] Heading heading_at(int column) const {
    return heading_of(table_.header.at(column));
  }

  [[nodiscard]] bool is_dated(int column) const { return dated_with(column) != nullptr; }

  [[nodiscard]] const TimeColumn* dated_with(int column) const {
    const auto found = std::ranges::find_if(found_.dated, [&](const TimeColumn& each) {
      return std::ranges::count(each.columns, column) > 0;
    });
    return found == found_.dated.end() ? nullptr : &*found;
  }

  [[nodiscard]] std::string choosing(int column) const {
    return source_.advice("delivery", table_.column_name(column));
  }

  void take(const TimeColumn& column) {
    choice_.dated = column;
    if (const TimeColumn* trade = trade_column(column)) {
      choice_.trade = *trade;
    }
  }

  void take_as_told(const Value& key) {
    if (key.type == Value::Type::boolean) {
      if (key.boolean) {
        throw key.error("must be a column's header, or false");
      }
      return;
    }
    const int column = column_named(table_, key, key.text);
    if (const TimeColumn* dated = dated_with(column)) {
      take(*dated);
    } else if (std::ranges::count(found_.counts, column) > 0) {
      choice_.counts = column;
    } else {
      throw not_understood(column);
    }
  }

  // Curves may stand side by side, each after its own column of deliveries.
  void keep_own_block() {
    const auto begins_block = [&](int column) {
      const TimeColumn* dated = dated_with(column);
      return dated != nullptr && claim_of(*dated) < Claim::vague;
    };
    int first = 0;
    int end = table_.width();
    int opened = -1;  // A column of time, before any price has followed it.
    bool has_block = false;
    for (int column = 0; column < table_.width() && column < end; ++column) {
      const Heading heading = heading_at(column);
      if (begins_block(column)) {
        opened = opened < 0 ? column : opened;
      } else if (opened >= 0 && is_price(sample_[0].at(column)) &&
                 (column == series_.price || heading == Heading::unknown ||
                  heading == Heading::price || heading == Heading::settlement)) {
        if (has_block) {
          (opened < series_.price ? first : end) = opened;
        }
        has_block = true;
        opened = -1;
      }
    }
    std::erase_if(found_.dated, [&](const TimeColumn& each) {
      return claim_of(each) < Claim::vague && (each.columns[0] < first || each.columns[0] >= end);
    });
  }

  void choose() {
    const Claim best = found_.dated.empty() ? Claim::none : claim_of(found_.dated[0]);
    const bool has_stages =
        !found_.counts.empty() && heading_at(found_.counts[0]) == Heading::stage;
    if (!has_stages) {
      refuse_puzzling_columns(best);
    }
    if (best < Claim::vague || (best != Claim::none && found_.counts.empty())) {
      take(most_telling());
      choice_.counts = has_stages ? std::optional(found_.counts[0]) : std::nullopt;
      if (best == Claim::expiry) {
        take_as_order(choice_.dated->columns[0]);
      } else if (best >= Claim::dated && !has_stages) {
        refuse_nearby_history(choice_.dated->columns.back());
      }
    } else if (!found_.counts.empty()) {
      choice_.counts = found_.counts[0];
    } else if (const auto trade = std::ranges::find(found_.dated, false, &TimeColumn::is_constant);
               trade != found_.dated.end() && sample_.size() > 1) {
      throw InputError(table_.about(sample_[0], trade->columns[0],
                                    "which is a day of trading, and no column says when the rows "
                                    "deliver; add one, or if this "
                                    "is it, " +
                                        choosing(trade->columns[0])));
    }
  }

  // Beside dates under a neutral header, such a column may be the delivery, and they the trade
  // dates.
  void refuse_puzzling_columns(Claim best) const {
    for (const int column : found_.puzzling) {
      const Heading heading = heading_at(column);
      const bool has_labels = !is_number(sample_[0].at(column));
      const bool says_delivery = heading == Heading::contract || heading == Heading::month ||
                                 heading == Heading::delivery || heading == Heading::begin;
      if (best >= Claim::vague
              ? found_.counts.empty() || (says_delivery && has_labels)
              : best >= Claim::dated && has_labels &&
                    (says_delivery ||
                     (is_of_time(heading) && repeats(sample_, found_.dated[0].columns.back())))) {
        throw not_understood(column);
      }
    }
  }

  void refuse_nearby_history(int dates) const {
    for (const int column : found_.counts) {
      if (choice_.dated->columns.size() == 1 && choice_.dated->example.is_day() &&
          repeats(sample_, dates) && is_of_time(heading_at(column)) &&
          heading_at(column) != Heading::hour) {
        throw InputError(table_.about(
            sample_[0], column,
            fmt::format(
                "which only counts, and there are several dates; give each row its delivery, or "
                "to keep one date, {}",
                source_.advice_on_rows(table_, dates, sample_.back().at(dates)))));
      }
    }
  }

  void take_as_order(int column) {
    if (horizon_.has_dates()) {
      throw InputError(table_.about(
          sample_[0], column,
          "which is an expiry, and does not say which month the contract delivers in; add a column "
          "that does, or if it is the month of that date, " +
              choosing(column)));
    }
    choice_.gives_only_order = true;
  }

  [[nodiscard]] InputError not_understood(int column) const {
    const auto row = std::ranges::find_if(sample_, [&](const Row& each) {
      return !is_cash_label(each.at(column)) && !is_period(each.at(column), false);
    });
    return InputError{table_.about(
        row != sample_.end() ? *row : sample_[0], column,
        fmt::format("which could say when the row delivers, but is no stage number, date, month, "
                    "quarter, season, year or contract code; write it as 2025-01, Q1-25 or NGF25. "
                    "If another column says when, {}; if the rows are the stages in order, make "
                    "that false",
                    source_.advice("delivery", "\"ITS HEADER\"")))};
  }

  // Of days and their months, the days. Of first days and their quarters, the quarters. Of the same
  // times in UTC and on a local clock, the former. Dates that repeat are trade dates.
  [[nodiscard]] const TimeColumn& most_telling() const {
    const TimeColumn* best = found_.dated.data();
    const auto is_exact = [](const TimeColumn& of) { return of.example.begin_offset.has_value(); };
    const auto is_hourly = [](const TimeColumn& of) {
      return !of.example.is_day() && of.example.end - of.example.begin < kDay && !of.is_constant;
    };
    for (const TimeColumn& other : std::span(found_.dated).subspan(1)) {
      if (claim_of(other) >= Claim::vague) {
        break;
      }
      const Nesting inside = nesting(other, *best, sample_);
      const Nesting around = nesting(*best, other, sample_);
      const bool disagree = inside == Nesting::none && around == Nesting::none &&
                            claim_of(other) == claim_of(*best) &&
                            !repeats(sample_, other.columns.back());
      if (is_hourly(other) && is_hourly(*best) && (is_exact(other) || is_exact(*best)) &&
          std::abs(other.example.begin - best->example.begin) < kDay) {
        best = is_exact(*best) ? best : &other;
      } else if (inside == Nesting::several ||
                 (around == Nesting::one_in_each && says_more(other, *best)) ||
                 (disagree && repeats(sample_, best->columns.back()))) {
        best = &other;
      } else if (disagree) {
        throw InputError(table_.about(
            sample_[0], best->columns[0],
            fmt::format("but column {} has {}, and either could say when the row delivers; to "
                        "choose, {} or the other",
                        table_.column_name(other.columns[0]),
                        in_quotes(sample_[0].at(other.columns[0])), choosing(best->columns[0]))));
      }
    }
    return *best;
  }

  [[nodiscard]] const TimeColumn* trade_column(const TimeColumn& delivery) const {
    const TimeColumn* best = nullptr;
    for (const TimeColumn& column : found_.dated) {
      const bool may_be =
          column.heading == Heading::trade || column.heading == Heading::date ||
          (column.heading == Heading::unknown && (column.columns[0] == 0 || column.is_constant));
      if (&column != &delivery && may_be && column.example.unit != Unit::span &&
          column.example.lack == Lack::nothing &&
          (column.heading == Heading::trade ||
           (nesting(column, delivery, sample_) == Nesting::none &&
            std::abs(column.example.begin - delivery.example.begin) >
                (column.is_constant || delivery.example.whole_months() > 0 ? -1 : kDay))) &&
          (best == nullptr || column.rank_as_trade_dates() < best->rank_as_trade_dates())) {
        best = &column;
      }
    }
    return best;
  }

  // "CET" often means the local clock, summer time included, so such a name is only compared.
  void check_zone(const TimeColumn& column) {
    if (!horizon_.has_zone() || column.example.begin_offset || column.example.is_day() ||
        column.example.end - column.example.begin >= kDay) {
      return;
    }
    const auto offset = [&](int months) {
      return horizon_.clock().offset(add_months(horizon_.time(0), months));
    };
    const auto [winter, summer] = std::minmax({offset(0), offset(4), offset(8)});
    for (int row = 0;
         row < table_.grid->size() && (*table_.grid)[row].line() <= table_.header.line(); ++row) {
      for (const std::string& cell : (*table_.grid)[row].cells()) {
        const std::string name(zone_in(cell));
        const std::optional<Period> zone = read_date("00:00 " + name, {});
        const bool is_summer = is_among(name, " CEST BST EDT CDT PDT ");
        if (!name.empty() && zone && zone->begin_offset != (is_summer ? summer : winter)) {
          choice_.remarks.warnings.push_back(
              fmt::format("{}: {} names another time zone than the calendar's, on whose clock the "
                          "times are read; "
                          "give them offsets, or give that zone as \"simulation.time_zone\"",
                          table_.place((*table_.grid)[row]), in_quotes(cell)));
        }
      }
    }
  }

  const Series& series_;
  const Table& table_;
  const Source& source_;
  const Horizon& horizon_;
  std::vector<Row> sample_;
  TimeColumns found_;
  ColumnChoice choice_;
};

}  // namespace

Option delivery_option() {
  return Option::one_of("delivery",
                        "The header of the column that says when a row delivers. For a curve, "
                        "false if the rows are the stages in order.",
                        {Option::text("", ""), Option::boolean("", "")})
      .optional();
}

ColumnChoice choose_columns(const Series& series, const Source& source, const Horizon& horizon) {
  if (series.table.rows.empty()) {
    return {};
  }
  return Chooser(series, source, horizon).run();
}

}  // namespace pathwise
