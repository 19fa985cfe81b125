// Chooses, among the columns that could say when, those of the delivery and of the trade date.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text/numbers.hpp"
#include "base/text/toml_text.hpp"
#include "data/infer/columns.hpp"
#include "data/infer/numbering.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

using Unit = Period::Unit;
using Lack = Period::Lack;

/// How surely a candidate says when a row delivers; the surest first.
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

Claim claim_of(const Candidate& candidate) {
  const bool is_span = candidate.example.unit == Unit::span;
  const Heading heading = candidate.heading;
  if (heading == Heading::delivery || heading == Heading::month || heading == Heading::begin) {
    return Claim::headed;
  }
  if (heading == Heading::trade) {
    return candidate.has_times ? Claim::vague : Claim::none;
  }
  if (candidate.is_constant && (!is_span || heading != Heading::contract)) {
    return Claim::none;
  }
  if (heading == Heading::expiry || heading == Heading::amount) {
    return is_span ? Claim::vague : Claim::expiry;
  }
  if (candidate.example.lack == Lack::day || heading == Heading::year ||
      heading == Heading::remark || (heading == Heading::end && !candidate.has_times)) {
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
  return outer.begin <= inner.begin && inner.begin < std::max(outer.after(), outer.begin + 1) &&
         inner.end <= outer.after();
}

/// Whether in some reading of each, it holds on every row that both can read.
bool on_every_row(const Candidate& one, const Candidate& other, const auto& holds) {
  return std::ranges::any_of(one.readings, [&](const Candidate::Readings& first) {
    return std::ranges::any_of(other.readings, [&](const Candidate::Readings& second) {
      return std::ranges::equal(
          first, second, [&](const auto& a, const auto& b) { return !a || !b || holds(*a, *b); });
    });
  });
}

bool nests_in(const Candidate& inner, const Candidate& outer) {
  return on_every_row(inner, outer, [](const Period& small, const Period& large) {
    return lies_within(small, large) || (small.lack != Lack::nothing && lies_within(large, small));
  });
}

bool is_within_a_day_of(const Candidate& one, const Candidate& other) {
  return on_every_row(one, other, [](const Period& a, const Period& b) {
    return std::abs(a.begin - b.begin) < 2 * kDay;
  });
}

std::size_t count_of_times(const Candidate& candidate) {
  std::map<Seconds, bool> times;
  for (const std::optional<Period>& period : candidate.readings[0]) {
    times[period ? period->begin : 0];
  }
  return times.size();
}

// It says how long a delivery lasts, or in which year, and `other` does not.
bool says_more(const Candidate& candidate, const Candidate& other) {
  const bool is_window = other.time.has(TimePart::end) && other.example.whole_months() == 0;
  return candidate.example.unit == Unit::span && candidate.example.lack == Lack::nothing &&
         (other.example.unit != Unit::span || other.example.lack != Lack::nothing ||
          (is_window && candidate.example.whole_months() == 1));
}

class TimeChoice {
 public:
  explicit TimeChoice(Draft& draft)
      : draft_(draft),
        table_(draft.table),
        schema_(draft.schema),
        source_(draft.source),
        purpose_(draft.wanted.purpose),
        survey_(survey_columns(draft)),
        candidates_(joined_candidates(survey_, draft)) {}

  void run() {
    const bool has_contracts = purpose_ == Purpose::history || purpose_ == Purpose::expiries;
    if (const Value* key = source_.find("delivery");
        key != nullptr && !(has_contracts && source_.is_false("delivery"))) {
      take_stated(*key);
    } else if (!has_contracts || !take_contracts_without_deliveries()) {
      choose();
    }
    if (const Value* months = source_.find("months_to_delivery")) {
      if (!delivery_ || delivery_->example.unit == Unit::span) {
        throw months->error(
            "has no effect, since " + table_.name() +
            (delivery_ ? " names the deliveries"
                       : " has no expiries; it may belong among the keys of \"expiries\""));
      }
      schema_.months_to_delivery = months->as_int();
    }
    if (const Value* expiries = source_.find("expiries");
        expiries != nullptr && !schema_.delivery.has(TimePart::nearby)) {
      throw expiries->error("has no effect, since " + table_.name() +
                            " names each price's contract");
    }
    if (const Value* format = source_.find("time_format");
        format != nullptr && schema_.delivery.format.empty()) {
      throw format->error(fmt::format("does not fit the deliveries of {}, such as {}",
                                      table_.name(),
                                      in_quotes(draft_.sample[0].at(schema_.delivery.first()))));
    }
    choose_trade_date();
  }

 private:
  void take(const Candidate& candidate) {
    delivery_ = candidate;
    schema_.delivery = candidate.time;
    if (candidate.time.has(TimePart::slot)) {
      number_slots(draft_);
    }
  }

  /// A single header stands for all the columns that go with it.
  std::optional<Candidate> stated_candidate(const Value& key,
                                            const std::vector<Candidate>& known) const {
    std::vector<int> columns;
    for (const Value& item : key.type == Value::Type::list ? key.items : std::vector{key}) {
      columns.push_back(table_.column_of(item));
    }
    if (columns.empty()) {
      throw key.error("is empty; it needs a column's header");
    }
    TimeColumns text{.format = source_.text("time_format"), .is_one_text = true};
    std::ranges::transform(columns, std::back_inserter(text.columns), [](int column) {
      return TimeColumns::Column{TimePart::label, column};
    });
    if (std::optional<Candidate> formatted = columns.size() > 1 && !text.format.empty()
                                                 ? judged(text, Heading::delivery, draft_)
                                                 : std::nullopt) {
      return formatted;
    }
    for (const Candidate& candidate :
         key.type == Value::Type::list ? joined_candidates(survey_, draft_, columns) : known) {
      if (std::ranges::all_of(columns, [&](int column) {
            return std::ranges::count(candidate.time.columns, column, &TimeColumns::Column::index) >
                   0;
          })) {
        return candidate;
      }
    }
    if (columns.size() > 1) {
      throw key.error(
          fmt::format("names columns of {} that do not make up a time. They may be a year, a month "
                      "and a day; a date, an hour and an "
                      "interval; a begin and an end; or what \"time_format\" reads",
                      table_.name()));
    }
    return std::nullopt;
  }

  void take_stated(const Value& key) {
    if (source_.is_false("delivery")) {
      return require_no_blank_lines(draft_);
    }
    const std::optional<Candidate> stated = stated_candidate(key, candidates_);
    const int column = table_.column_of(key.type == Value::Type::list ? key.items[0] : key);
    if (purpose_ == Purpose::history && source_.find("expiries") != nullptr &&
        has_nearby_numbers(column)) {
      schema_.delivery = {{{TimePart::nearby, column}}};
    } else if (stated) {
      take(*stated);
    } else if (mostly(draft_.sample, column,
                      [](std::string_view cell) { return read_count(cell); })) {
      number_rows(draft_, column, usual_trade_date() != nullptr);
      for (const Candidate& dates : candidates_) {
        if (claim_of(dates) < Claim::vague) {
          require_dates_of_stages(draft_, column, dates);
        }
      }
    } else {
      throw not_understood(column);
    }
  }

  [[nodiscard]] bool has_nearby_numbers(int column) const {
    return mostly(draft_.sample, column, nearby_number) &&
           count_in(table_.rows, column,
                    [](std::string_view cell) { return nearby_number(cell) == 1; }) > 0;
  }

  [[nodiscard]] const Candidate* expiry_column() const {
    const auto is_one = [&](const Candidate& each) {
      return each.heading == Heading::expiry && each.example.unit != Unit::span &&
             !has_word(table_.header.at(each.first()), " notice ");
    };
    const Value* key = purpose_ == Purpose::expiries ? source_.find("column") : nullptr;
    const auto found = key != nullptr ? std::ranges::find(survey_.single, table_.column_of(*key),
                                                          &Candidate::first)
                                      : std::ranges::find_if(survey_.single, is_one);
    return found != survey_.single.end() &&
                   (key != nullptr || std::ranges::count_if(survey_.single, is_one) == 1)
               ? &*found
               : nullptr;
  }

  /// For histories and expiries: a contract may be known by its nearby number, its expiry or its
  /// file. False if a column names it.
  bool take_contracts_without_deliveries() {
    const Candidate* expiry = expiry_column();
    if (purpose_ == Purpose::expiries && expiry == nullptr) {
      throw InputError(
          fmt::format("{}: one column must have the last trading days, as dates, and the headers "
                      "are {}; to name it, {}",
                      table_.place(table_.header), quoted_list(table_.header.cells()),
                      source_.advice("column", "\"ITS HEADER\"")));
    }
    const bool has_nearby_columns =
        table_.is_transposed && table_.header.at(table_.width() - 2) == "nearby";
    const bool is_by_expiry = expiry != nullptr && source_.find("months_to_delivery") != nullptr &&
                              purpose_ == Purpose::expiries;
    if (!has_nearby_columns && !is_by_expiry && !source_.is_false("delivery") &&
        std::ranges::any_of(candidates_, [&](const Candidate& each) {
          return claim_of(each) <= Claim::loosely_headed || each.example.whole_months() > 0;
        })) {
      return false;
    }
    std::vector<int> numbered =
        has_nearby_columns ? std::vector{table_.width() - 2} : survey_.counts;
    numbered.insert(numbered.end(), survey_.unclear.begin(), survey_.unclear.end());
    const auto nearby = std::ranges::find_if(
        numbered, [&](int column) { return has_nearby_columns || has_nearby_numbers(column); });
    if (purpose_ == Purpose::history && source_.files() != std::vector{source_.file()} &&
        !has_nearby_columns && source_.find("expiries") == nullptr) {
      require_contracts_in_names(table_);
      schema_.delivery = {{{TimePart::file_name, 0}}};
    } else if (purpose_ == Purpose::history && nearby != numbered.end()) {
      if (source_.find("expiries") == nullptr) {
        throw draft_.error(*nearby,
                           "which numbers the contracts from the nearest. That number passes to "
                           "the next contract at every expiry, so a "
                           "return taken down it would cross a roll; to give the expiry dates, " +
                               source_.advice("expiries", "\"FILE.csv\""));
      }
      schema_.delivery = {{{TimePart::nearby, *nearby}}};
    } else if (expiry != nullptr && source_.find("months_to_delivery") != nullptr) {
      take(*expiry);
    } else if (expiry != nullptr) {
      throw draft_.error(expiry->first(), advice_on_expiry(source_));
    } else if (survey_.single.size() < 2 && survey_.unclear.empty()) {
      throw InputError(
          table_.place(table_.header) +
          ": no column says which contract each price is of. A history needs that, since one "
          "series across contracts jumps at every roll; give each price its delivery");
    } else {
      return false;
    }
    return true;
  }

  void choose() {
    keep_own_block();
    std::ranges::stable_sort(candidates_, {}, claim_of);
    const Claim best = candidates_.empty() ? Claim::none : claim_of(candidates_[0]);
    const int counts = survey_.counts.empty() ? -1 : survey_.counts[0];
    const bool has_stages = counts >= 0 && draft_.headings[counts] == Heading::stage;
    if (!has_stages) {
      refuse_unclear_columns(best);
    }
    const bool counts_contracts =
        counts >= 0 && best >= Claim::dated && !is_number(draft_.sample[0].at(counts)) &&
        !candidates_.empty() && !candidates_[0].has_times && draft_.repeats(candidates_[0].first());
    if (counts_contracts || (counts >= 0 && best >= Claim::vague &&
                             (best == Claim::none || !candidates_[0].has_times))) {
      number_rows(draft_, counts, usual_trade_date() != nullptr);
    } else if (best != Claim::none) {
      take(most_telling());
      if (has_stages) {
        require_order_of_stages(draft_, counts, *delivery_);
      }
      if (best == Claim::expiry && draft_.horizon.has_dates()) {
        throw draft_.error(delivery_->first(),
                           "which is an expiry, and does not say which month the contract delivers "
                           "in; add a column "
                           "that does, or if it is the month of that date, " +
                               choosing(delivery_->first()));
      }
      schema_.gives_only_order = best == Claim::expiry;
    } else if (const auto trade = std::ranges::find(candidates_, false, &Candidate::is_constant);
               trade != candidates_.end() && draft_.sample.size() > 1) {
      throw draft_.error(trade->first(),
                         "which is a day of trading, and no column says when the rows deliver; add "
                         "one, or if this is it, " +
                             choosing(trade->first()));
    } else {
      require_no_blank_lines(draft_);
    }
  }

  // Curves may stand side by side, each after its own column of deliveries.
  void keep_own_block() {
    const auto begins_block = [&](int column) {
      const auto found = std::ranges::find(candidates_, column, &Candidate::first);
      return found != candidates_.end() && claim_of(*found) < Claim::vague;
    };
    int first = 0;
    int end = table_.width();
    int opened = -1;  // A column of time, before any price has followed it.
    bool has_block = false;
    for (int column = 0; column < end; ++column) {
      const Heading heading = draft_.headings[column];
      if (begins_block(column)) {
        opened = opened < 0 ? column : opened;
      } else if (opened >= 0 && is_price(draft_.sample[0].at(column)) &&
                 (column == schema_.value || heading == Heading::unknown ||
                  heading == Heading::price || heading == Heading::settlement)) {
        if (std::exchange(has_block, true)) {
          (opened < schema_.value ? first : end) = opened;
        }
        opened = -1;
      }
    }
    std::erase_if(candidates_, [&](const Candidate& each) {
      return claim_of(each) < Claim::vague && (each.first() < first || each.first() >= end);
    });
  }

  // Beside dates under a neutral header, such a column may be the delivery, and they the trade
  // dates.
  void refuse_unclear_columns(Claim best) const {
    for (const int column : survey_.unclear) {
      const Heading heading = draft_.headings[column];
      const bool is_taken =
          !candidates_.empty() &&
          std::ranges::count(candidates_[0].time.columns, column, &TimeColumns::Column::index) > 0;
      const bool says_delivery = !is_number(draft_.sample[0].at(column)) &&
                                 (heading == Heading::contract || heading == Heading::month ||
                                  heading == Heading::delivery || heading == Heading::begin);
      if (!is_taken && best >= Claim::dated &&
          (says_delivery || (best >= Claim::vague && survey_.counts.empty() &&
                             (best == Claim::none || !candidates_[0].has_times)))) {
        throw not_understood(column);
      }
    }
  }

  [[nodiscard]] std::string choosing(int column) const {
    return source_.advice("delivery", table_, column);
  }

  [[nodiscard]] InputError not_understood(int column) const {
    const auto row = std::ranges::find_if(
        draft_.sample, [&](const Row& each) { return !is_period(each.at(column), false); });
    const Row& shown = row != draft_.sample.end() ? *row : draft_.sample[0];
    const bool may_be_unix =
        read_number(shown.at(column)).as_decimal() > 3e8 && source_.find("time_format") == nullptr;
    return InputError{table_.about(
        shown, column,
        fmt::format(
            "which could say when the row delivers, but is no stage number, date, month, quarter, "
            "season, year or contract code; {}",
            may_be_unix
                ? "if it counts from 1970, " + source_.advice("time_format", R"("unix")") +
                      R"(. If another column says when, name that as delivery = "ITS HEADER")"
                : R"(write it as 2025-01, Q1-25 or Nov25-Mar26, or give its "time_format". If another column says when, )" +
                      source_.advice("delivery", "\"ITS HEADER\"") +
                      "; if the rows are the stages in order, make that false"))};
  }

  [[nodiscard]] bool is_exact(const Candidate& candidate) const {
    const std::vector<std::string> zones = zones_in(table_.header.at(candidate.first()), true);
    return candidate.example.begin_offset || (!zones.empty() && zones[0].starts_with("UTC"));
  }

  // Of days and their months, the days. Of first days and their quarters, the quarters. Of the same
  // times in UTC and on a local clock, the former. Dates that repeat are trade dates.
  [[nodiscard]] const Candidate& most_telling() const {
    const Candidate* best = candidates_.data();
    const auto repeats = [&](const Candidate& of) {
      return !of.time.has(TimePart::slot) && count_of_times(of) < draft_.sample.size();
    };
    for (const Candidate& other : std::span(candidates_).subspan(1)) {
      if (claim_of(other) >= Claim::vague) {
        break;
      }
      const bool is_inside = nests_in(other, *best);
      const bool is_around = nests_in(*best, other);
      const bool are_alike = other.has_times && is_within_a_day_of(other, *best);
      if (are_alike && best->has_times &&
          (is_exact(other) || is_exact(*best) || best->time.has(TimePart::slot) ||
           other.time.has(TimePart::slot))) {
        best = is_exact(other) && !is_exact(*best) ? &other : best;
      } else if ((are_alike && !best->has_times && repeats(*best)) ||
                 (is_inside && count_of_times(other) > count_of_times(*best) && repeats(*best)) ||
                 (is_around && says_more(other, *best) &&
                  count_of_times(other) >= count_of_times(*best) && !best->has_times)) {
        best = &other;
      } else if (!is_inside && !is_around && claim_of(other) == claim_of(*best) &&
                 !repeats(other)) {
        if (!repeats(*best)) {
          throw draft_.error(
              best->first(),
              fmt::format("but column {} has {}, and either could say when the row delivers; to "
                          "choose, {} or the other, "
                          "or if they are its begin and its end, a list of both",
                          table_.column_name(other.first()),
                          in_quotes(draft_.sample[0].at(other.first())), choosing(best->first())));
        }
        best = &other;
      }
    }
    return *best;
  }

  /// Dates under a neutral header are trade dates only if they are no part of the delivery.
  [[nodiscard]] const Candidate* usual_trade_date() const {
    const auto rank = [](const Candidate& of) {
      return std::pair(of.is_constant, of.heading == Heading::trade  ? 0
                                       : of.heading == Heading::date ? 1
                                                                     : 2);
    };
    const Candidate* best = nullptr;
    for (const Candidate& dates : survey_.single) {
      const bool is_named = dates.heading == Heading::trade || dates.heading == Heading::date ||
                            dates.heading == Heading::day;
      const bool may_be =
          is_named || (dates.heading == Heading::unknown &&
                       (dates.first() == 0 || dates.is_constant || purpose_ == Purpose::history));
      const bool is_free = schema_.delivery.has(TimePart::file_name) ||
                           std::ranges::count(schema_.delivery.columns, dates.first(),
                                              &TimeColumns::Column::index) == 0;
      const bool is_apart = dates.heading == Heading::trade || purpose_ == Purpose::history ||
                            !delivery_ ||
                            (!nests_in(dates, *delivery_) &&
                             (dates.is_constant || !is_within_a_day_of(dates, *delivery_)) &&
                             (dates.is_constant || is_one_day_or_repeats(dates)));
      if (may_be && is_free && dates.example.unit != Unit::span &&
          dates.example.lack == Lack::nothing && is_apart &&
          (best == nullptr || rank(dates) < rank(*best))) {
        best = &dates;
      }
    }
    return best;
  }

  // Some exports date each contract's own last trade. Dates that spread further may be anything.
  [[nodiscard]] bool is_one_day_or_repeats(const Candidate& dates) const {
    const int column = delivery_->first();
    return distinct_cells(table_.rows, column, table_.rows.size()).size() + 2 <
               table_.rows.size() ||
           draft_.repeats(column) || std::ranges::all_of(dates.readings[0], [&](const auto& day) {
             return !day || std::abs(day->begin - dates.example.begin) <= 10 * kDay;
           });
  }

  void choose_trade_date() {
    const Value* key = source_.find("trade_date");
    if (key != nullptr && !source_.is_false("trade_date")) {
      const std::optional<Candidate> stated = stated_candidate(*key, survey_.single);
      if (!stated || stated->example.unit == Unit::span || stated->example.lack != Lack::nothing) {
        throw key->error("names a column of " + table_.name() +
                         " that has no dates such as 2025-01-31");
      }
      schema_.trade_date = stated->time;
    } else if (const Candidate* dates = purpose_ == Purpose::expiries ? expiry_column()
                                        : key == nullptr && purpose_ != Purpose::term
                                            ? usual_trade_date()
                                            : nullptr) {
      schema_.trade_date = dates->time;
    } else if (purpose_ == Purpose::history || purpose_ == Purpose::expiries) {
      throw InputError(fmt::format(
          R"({}: no column has trade dates, which a history needs. It has a row per date, in a column headed "date" or the one that "trade_date" names)",
          table_.place(table_.header)));
    }
  }

  Draft& draft_;
  const Table& table_;
  Schema& schema_;
  const Source& source_;
  Purpose purpose_;
  Survey survey_;
  std::vector<Candidate> candidates_;
  std::optional<Candidate> delivery_;
};

}  // namespace

void choose_time_columns(Draft& draft) { TimeChoice(draft).run(); }

}  // namespace pathwise
