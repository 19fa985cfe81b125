// Chooses, among the columns that could say when, those of the delivery and of the trade date.
#include <cmath>

#include "data/infer/columns.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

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
  const Heading heading = candidate.heading;
  if (heading == Heading::delivery || heading == Heading::month || heading == Heading::begin) {
    return Claim::headed;
  }
  if (heading == Heading::trade ||
      (candidate.is_constant && (!candidate.is_span() || heading != Heading::contract))) {
    return candidate.has_times ? Claim::vague : Claim::none;
  }
  if (heading == Heading::expiry || heading == Heading::amount) {
    return candidate.is_span() ? Claim::vague : Claim::expiry;
  }
  if (candidate.example.lack == Period::Lack::day || heading == Heading::year ||
      heading == Heading::remark || (heading == Heading::end && !candidate.has_times)) {
    return Claim::vague;
  }
  return candidate.is_span()            ? Claim::named
         : heading == Heading::contract ? Claim::loosely_headed
         : is_of_time(heading)          ? Claim::dated
                                        : Claim::unheaded;
}

/// Whether in some reading of each, it holds on every row that both can read.
bool on_every_row(const Candidate& one, const Candidate& other, const auto& holds) {
  return std::ranges::any_of(one.readings, [&](const Candidate::Periods& first) {
    return std::ranges::any_of(other.readings, [&](const Candidate::Periods& second) {
      return std::ranges::equal(
          first, second, [&](const auto& a, const auto& b) { return !a || !b || holds(*a, *b); });
    });
  });
}

bool nests_in(const Candidate& inner, const Candidate& outer) {
  return on_every_row(inner, outer, [](Period small, Period large) {
    Period& undated = small.lack != Period::Lack::nothing ? small : large;
    if (undated.lack != Period::Lack::nothing) {
      undated = undated.years_later(date_of(std::max(small.begin, large.begin)).year -
                                    date_of(undated.begin).year);
    }
    return large.begin <= small.begin && small.begin <= std::max(large.after() - 1, large.begin) &&
           small.end <= large.after();
  });
}

bool are_close(const Candidate& one, const Candidate& other) {
  return on_every_row(one, other, [](const Period& a, const Period& b) {
    return std::abs(a.begin - b.begin) < 2 * kDay;
  });
}

// Of days and their months, the days. Of first days and their quarters, the quarters. Of the same
// times in UTC and on a local clock, the former. Dates that repeat are trade dates.
bool is_more_telling(const Candidate& other, const Candidate& best, const Draft& draft) {
  const auto repeats = [&](const Candidate& of) { return of.distinct < std::ssize(draft.sample); };
  const auto is_exact = [&](const Candidate& of) {
    return of.example.begin_offset || has_word(draft.header(of.first()), " utc gmt ");
  };
  if (other.has_times && are_close(other, best)) {
    if (!best.has_times || is_exact(other) != is_exact(best)) {
      return best.has_times ? is_exact(other) : repeats(best);
    }
    if (is_exact(best) || best.time.has(TimePart::slot) || other.time.has(TimePart::slot)) {
      return false;
    }
  }
  if (nests_in(other, best) && other.distinct > best.distinct) {
    return true;
  }
  if (nests_in(best, other)) {
    const bool is_window = best.time.has(TimePart::end) && best.example.whole_months() == 0;
    return other.distinct >= best.distinct && other.is_span() &&
           other.example.lack == Period::Lack::nothing && !best.has_times &&
           (!best.is_span() || best.example.lack != Period::Lack::nothing ||
            (is_window && other.example.whole_months() == 1));
  }
  const bool disagree =
      claim_of(other) == claim_of(best) && !nests_in(other, best) && !repeats(other);
  if (disagree && !repeats(best)) {
    throw draft.error(
        best.first(),
        "but column {} has {}, and either could say when the row delivers; {} or the other, "
        "or a list of a begin and its end",
        draft.table.column_name(other.first()), in_quotes(draft.sample[0].at(other.first())),
        draft.naming("delivery", best.first()));
  }
  return disagree;
}

// Curves may stand side by side, each after its own column of deliveries.
void keep_own_block(std::vector<Candidate>& candidates, const Draft& draft) {
  std::vector<int> begins;  // Of the blocks: a column of time, and then prices.
  int opened = -1;
  for (int column = 0; column < draft.table.width(); ++column) {
    const auto dated = std::ranges::find(candidates, column, &Candidate::first);
    const Heading heading = draft.headings[column];
    if (dated != candidates.end() && claim_of(*dated) < Claim::vague) {
      opened = opened < 0 ? column : opened;
    } else if (opened >= 0 && is_price(draft.sample[0].at(column)) &&
               (draft.has_prices(column) || heading == Heading::unknown ||
                heading == Heading::price || heading == Heading::settlement)) {
      begins.push_back(std::exchange(opened, -1));
    }
  }
  const auto block_of = [&](int column) {
    return std::max(std::ranges::upper_bound(begins, column) - begins.begin(), 1L);
  };
  std::erase_if(candidates, [&](const Candidate& each) {
    return claim_of(each) < Claim::vague && block_of(each.first()) != block_of(draft.schema.value);
  });
}

/// Dates under a neutral header are trade dates only if they are no part of the delivery.
const Candidate* usual_trade_date(const Survey& survey, const Candidate* delivery,
                                  const Draft& draft) {
  const auto rank = [](const Candidate& of) {
    return std::pair(of.is_constant, of.heading == Heading::trade  ? 0
                                     : of.heading == Heading::date ? 1
                                                                   : 2);
  };
  const auto is_apart = [&](const Candidate& dates) {
    const std::size_t rows = draft.table.rows.size();
    return !nests_in(dates, *delivery) &&
           (dates.is_constant ||
            (!are_close(dates, *delivery) &&
             (draft.repeats(delivery->first()) ||
              draft.table.distinct_cells(delivery->first(), rows).size() + 2 < rows)));
  };
  const Candidate* best = nullptr;
  for (const Candidate& dates : survey.single) {
    const Heading heading = dates.heading;
    const bool is_sure = heading == Heading::trade || draft.is_for(Purpose::history);
    const bool may_be =
        heading == Heading::trade || heading == Heading::date || heading == Heading::day ||
        (heading == Heading::unknown && (dates.first() == 0 || dates.is_constant || is_sure));
    if (may_be && !dates.is_span() && dates.example.lack == Period::Lack::nothing &&
        !draft.schema.delivery.uses(dates.first()) &&
        (best == nullptr || rank(dates) < rank(*best)) &&
        (is_sure || delivery == nullptr || is_apart(dates))) {
      best = &dates;
    }
  }
  return best;
}

InputError not_understood(int column, const Draft& draft) {
  const auto unread = std::ranges::find_if(
      draft.sample, [&](const Row& row) { return !is_period(row.at(column), false); });
  const Row& row = unread != draft.sample.end() ? *unread : draft.sample[0];
  return draft.table.error(
      row, column,
      "which could say when the row delivers, but is no stage number, date or period; {}. If "
      R"(another column says when, name it as delivery = "ITS HEADER"; if the rows are the )"
      "stages in order, make that false",
      read_number(row.at(column)).as_decimal() > 3e8
          ? "if it counts from 1970, " + draft.source.advice("time_format", "unix")
          : R"(write it as 2025-01, Q1-25 or NGF25, or give its "time_format")");
}

/// For the key `delivery` or `trade_date`. A single header stands for the candidate among `known`
/// that has it. Empty if that one has no dates.
std::optional<Candidate> stated_candidate(const Value& key, const std::vector<Candidate>& known,
                                          const Survey& survey, const Draft& draft) {
  std::vector<int> columns;
  TimeColumns text{.format = draft.source.text("time_format"), .is_one_text = true};
  for (const Value& item : one_or_all(key)) {
    text.columns.emplace_back(TimePart::label, columns.emplace_back(draft.table.column_of(item)));
  }
  if (auto formatted = columns.size() > 1 && !text.format.empty()
                           ? judged(text, Heading::delivery, draft)
                           : std::nullopt) {
    return formatted;
  }
  for (const Candidate& candidate :
       key.type == Value::Type::list ? joined_candidates(survey, draft, columns) : known) {
    if (!columns.empty() &&
        std::ranges::all_of(columns, [&](int column) { return candidate.time.uses(column); })) {
      return candidate;
    }
  }
  if (columns.size() != 1 || key.name == "trade_date") {
    throw key.error(fmt::format(
        "names columns of {} that do not make up a time. They may be a date; a year, a month "
        "and a day; a date, an hour and an interval; a begin and an end; or what "
        R"("time_format" reads)",
        draft.table.name()));
  }
  return std::nullopt;
}

// A blank line in a table of one column, or in a workbook, may be a stage without a price.
void take_rows_in_order(Draft& draft) {
  const Table& table = draft.table;
  const bool is_workbook = table.origin().separator == 0;
  const auto follows_blank = [](const Row& row) {
    return row.index() > 0 && row.line() > row.grid()[row.index() - 1].line() + 1;
  };
  const auto rows =
      std::span(table.rows).first(std::min<std::size_t>(table.rows.size(), draft.horizon.stages()));
  const auto row = std::ranges::find_if(rows.subspan(is_workbook ? 0 : 1), follows_blank);
  if ((table.width() == 1 || is_workbook) && row != rows.end() &&
      (rows.size() <= 2 || !std::ranges::all_of(rows.subspan(1), follows_blank))) {
    throw table.error(
        *row, draft.schema.value,
        "after a blank line, so stage {} may have no price; fill that line or remove it, or "
        R"(add a column "stage")",
        row - rows.begin());
  }
  draft.schema.dating = Dating::stages;
}

std::optional<Candidate> inferred_delivery(std::vector<Candidate> candidates, const Survey& survey,
                                           Draft& draft) {
  keep_own_block(candidates, draft);
  std::ranges::stable_sort(candidates, {}, claim_of);
  const Candidate none{.is_constant = true};
  const Candidate* best = candidates.empty() ? &none : candidates.data();
  const Claim claim = claim_of(*best);
  const bool is_weak = claim >= Claim::vague && !best->has_times;
  const int counts = survey.counts.empty() ? -1 : survey.counts[0];
  const bool has_stages = counts >= 0 && draft.headings[counts] == Heading::stage;
  // Beside dates under a neutral header, labels may be the delivery, and they the trade dates.
  for (const int column :
       claim >= Claim::dated && !has_stages ? survey.unclear : std::vector<int>()) {
    const bool says_delivery =
        draft.headings[column] >= Heading::delivery && draft.headings[column] <= Heading::contract;
    if (!best->time.uses(column) &&
        ((is_weak && counts < 0) || ((says_delivery || draft.headings[column] == Heading::month) &&
                                     !is_number(draft.sample[0].at(column))))) {
      throw not_understood(column, draft);
    }
  }
  if (counts >= 0 &&
      (is_weak || (claim >= Claim::dated && !best->has_times && draft.repeats(best->first()) &&
                   !is_number(draft.sample[0].at(counts))))) {
    number_rows(draft, counts, usual_trade_date(survey, nullptr, draft) != nullptr);
    return std::nullopt;
  }
  // The quotes of one contract on several days all have the same delivery.
  if (claim == Claim::none && (!best->is_span() || draft.schema.trade_date.first() < 0)) {
    if (const auto trade = std::ranges::find(candidates, false, &Candidate::is_constant);
        trade != candidates.end() && draft.sample.size() > 1) {
      throw draft.error(
          trade->first(),
          "which is a day of trading, and no column says when the rows deliver; add one, or "
          "if this is it, {}",
          draft.naming("delivery", trade->first()));
    }
    take_rows_in_order(draft);
    return std::nullopt;
  }
  for (const Candidate& other : std::span(candidates).subspan(1)) {
    best = claim_of(other) < Claim::vague && is_more_telling(other, *best, draft) ? &other : best;
  }
  if (claim == Claim::expiry && draft.horizon.has_dates()) {
    throw draft.error(
        best->first(),
        "which is an expiry, and does not say which month the contract delivers in; add a "
        "column that does, or if it is the month of that date, {}",
        draft.naming("delivery", best->first()));
  }
  if (has_stages) {
    require_dates_of_stages(draft, counts, *best);
  }
  return *best;
}

std::optional<Candidate> stated_delivery(const std::vector<Candidate>& candidates,
                                         const Survey& survey, Draft& draft) {
  const Value& key = *draft.source.find("delivery");
  if (draft.source.is_false("delivery")) {
    take_rows_in_order(draft);
    return std::nullopt;
  }
  if (std::optional<Candidate> stated = stated_candidate(key, candidates, survey, draft)) {
    return stated;
  }
  const int column = draft.table.column_of(one_or_all(key)[0]);
  if (!draft.mostly(column, [](std::string_view cell) { return read_count(cell); })) {
    throw not_understood(column, draft);
  }
  number_rows(draft, column, usual_trade_date(survey, nullptr, draft) != nullptr);
  for (const Candidate& dates : candidates) {
    if (claim_of(dates) < Claim::vague && draft.schema.dating == Dating::stages) {
      require_dates_of_stages(draft, column, dates);
    }
  }
  return std::nullopt;
}

void infer_columns_key(const char* key, const TimeColumns& time, Draft& draft) {
  std::vector<Value> names;
  names.reserve(time.columns.size());
  for (const auto& [part, column] : time.columns) {
    names.push_back(draft.table.column_key(column));
  }
  draft.infer(key, time.first() < 0 ? setting_of(false) : one_or_list(names));
}

}  // namespace

void choose_time_columns(Draft& draft) {
  Schema& schema = draft.schema;
  const Source& source = draft.source;
  const Survey survey = survey_columns(draft);
  const bool has_trade_key = source.has("trade_date") && !source.is_false("trade_date");
  if (has_trade_key) {
    schema.trade_date = stated_candidate(*source.find("trade_date"), survey.single, survey, draft)
                            .value_or(Candidate())
                            .time;
  }
  std::vector<Candidate> candidates = joined_candidates(survey, draft);
  std::erase_if(candidates,
                [&](const Candidate& each) { return schema.trade_date.uses(each.first()); });
  const bool names_deliveries = std::ranges::any_of(candidates, [](const Candidate& each) {
    return claim_of(each) <= Claim::loosely_headed || each.example.whole_months() > 0;
  });
  const bool has_contracts = draft.is_for(Purpose::history) || draft.is_for(Purpose::expiries);
  const std::optional<Candidate> delivery =
      has_contracts && take_indirect_contracts(draft, survey, names_deliveries) ? std::nullopt
      : source.has("delivery") ? stated_delivery(candidates, survey, draft)
                               : inferred_delivery(candidates, survey, draft);
  if (delivery) {
    schema.delivery = delivery->time;
    schema.dating = claim_of(*delivery) == Claim::expiry && !draft.horizon.has_dates() &&
                            !source.has("delivery")
                        ? Dating::order
                        : Dating::dates;
  }
  if (const Value* months = source.find("months_to_delivery")) {
    if (!schema.delivery.has(TimePart::label) || (delivery && delivery->is_span())) {
      throw months->error("has no effect, since the contracts of " + draft.table.name() +
                          " are not known by their expiries");
    }
    schema.months_to_delivery = months->as_int();
  }
  if (source.has("time_format") && schema.delivery.format.empty()) {
    throw source.find("time_format")
        ->error("does not fit the deliveries of " + draft.table.name() + ", such as " +
                in_quotes(draft.sample[0].at(schema.delivery.first())));
  }
  if (!draft.table.is_transposed && schema.dating != Dating::order) {
    infer_columns_key("delivery", schema.delivery, draft);
  }
  draft.settle("time_format", [&] { return schema.delivery.format; });
  if (schema.delivery.has(TimePart::slot)) {
    number_slots(draft);
  }

  if (!source.has("trade_date") &&
      (draft.is_for(Purpose::curve) || draft.is_for(Purpose::history))) {
    if (const Candidate* dates = usual_trade_date(survey, delivery ? &*delivery : nullptr, draft)) {
      infer_columns_key("trade_date", schema.trade_date = dates->time, draft);
    }
  }
  if (has_contracts && schema.trade_date.columns.empty()) {
    throw draft.table.error(
        R"(no column has trade dates, which a history needs: a row per date, under "date" or )"
        R"(the header that "trade_date" names)");
  }
}

}  // namespace pathwise
