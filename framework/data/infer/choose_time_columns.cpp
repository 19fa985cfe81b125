// Chooses the columns of the delivery and of the trade date among the candidates.
#include <cmath>

#include "data/infer/columns.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

/// The evidence that a candidate is the delivery, from the strongest to the weakest.
enum class DeliveryEvidence : std::uint8_t {
  delivery_header,
  period_cells,
  contract_header,
  dated,
  unknown_header,
  vague,
  expiry,
  none
};

DeliveryEvidence evidence_of(const TimeCandidate& candidate) {
  const ColumnKind kind = candidate.kind;
  if (kind == ColumnKind::delivery || kind == ColumnKind::month || kind == ColumnKind::begin) {
    return DeliveryEvidence::delivery_header;
  }
  if (kind == ColumnKind::trade ||
      (candidate.is_constant && (!candidate.is_span() || kind != ColumnKind::contract))) {
    return candidate.is_intraday ? DeliveryEvidence::vague : DeliveryEvidence::none;
  }
  if (kind == ColumnKind::expiry || kind == ColumnKind::amount) {
    return candidate.is_span() ? DeliveryEvidence::vague : DeliveryEvidence::expiry;
  }
  if (candidate.example.missing == Period::Missing::day || kind == ColumnKind::year ||
      kind == ColumnKind::remark || (kind == ColumnKind::end && !candidate.is_intraday)) {
    return DeliveryEvidence::vague;
  }
  return candidate.is_span()            ? DeliveryEvidence::period_cells
         : kind == ColumnKind::contract ? DeliveryEvidence::contract_header
         : is_of_time(kind)             ? DeliveryEvidence::dated
                                        : DeliveryEvidence::unknown_header;
}

/// Whether, for some date order of each candidate, `holds` is true on every row that both can read.
bool on_every_row(const TimeCandidate& one, const TimeCandidate& other, const auto& holds) {
  return std::ranges::any_of(one.readings, [&](const TimeCandidate::Periods& first) {
    return std::ranges::any_of(other.readings, [&](const TimeCandidate::Periods& second) {
      return std::ranges::equal(
          first, second, [&](const auto& a, const auto& b) { return !a || !b || holds(*a, *b); });
    });
  });
}

bool nests_in(const TimeCandidate& inner, const TimeCandidate& outer) {
  return on_every_row(inner, outer, [](Period small, Period large) {
    Period& undated = small.missing != Period::Missing::nothing ? small : large;
    if (undated.missing != Period::Missing::nothing) {
      undated = undated.years_later(date_of(std::max(small.begin, large.begin)).year -
                                    date_of(undated.begin).year);
    }
    return large.begin <= small.begin && small.begin <= std::max(large.after() - 1, large.begin) &&
           small.end <= large.after();
  });
}

bool are_close(const TimeCandidate& one, const TimeCandidate& other) {
  return on_every_row(one, other, [](const Period& a, const Period& b) {
    return std::abs(a.begin - b.begin) < 2 * kDay;
  });
}

// Whether `other` describes the delivery better than `best`. Days beat the months that contain
// them, quarters beat their first days, and UTC beats the same times on a local clock. Dates that
// repeat lose, since they are probably trade dates.
bool is_better_delivery(const TimeCandidate& other, const TimeCandidate& best,
                        const SchemaInference& inference) {
  const auto repeats = [&](const TimeCandidate& of) {
    return of.distinct < std::ssize(inference.sample);
  };
  const auto is_exact = [&](const TimeCandidate& of) {
    return of.example.begin_offset || has_word(inference.header(of.first()), " utc gmt ");
  };
  if (other.is_intraday && are_close(other, best)) {
    if (!best.is_intraday || is_exact(other) != is_exact(best)) {
      return best.is_intraday ? is_exact(other) : repeats(best);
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
           other.example.missing == Period::Missing::nothing && !best.is_intraday &&
           (!best.is_span() || best.example.missing != Period::Missing::nothing ||
            (is_window && other.example.whole_months() == 1));
  }
  const bool disagree =
      evidence_of(other) == evidence_of(best) && !nests_in(other, best) && !repeats(other);
  if (disagree && !repeats(best)) {
    throw inference.error(
        best.first(),
        "but column {} has {}, and either could say when the row delivers; {} or the other, "
        "or a list of a begin and its end",
        inference.table.column_name(other.first()),
        in_quotes(inference.sample[0].at(other.first())),
        inference.advice_to_name("delivery", best.first()));
  }
  return disagree;
}

// Curves may stand side by side, each after its own column of deliveries.
void keep_own_block(std::vector<TimeCandidate>& candidates, const SchemaInference& inference) {
  std::vector<int> begins;  // Where each block's prices begin, after its column of times.
  int opened = -1;
  for (int column = 0; column < inference.table.width(); ++column) {
    const auto dated = std::ranges::find(candidates, column, &TimeCandidate::first);
    const ColumnKind kind = inference.column_kinds[column];
    if (dated != candidates.end() && evidence_of(*dated) < DeliveryEvidence::vague) {
      opened = opened < 0 ? column : opened;
    } else if (opened >= 0 && is_price(inference.sample[0].at(column)) &&
               (inference.has_prices(column) || kind == ColumnKind::unknown ||
                kind == ColumnKind::price || kind == ColumnKind::settlement)) {
      begins.push_back(std::exchange(opened, -1));
    }
  }
  const auto block_of = [&](int column) {
    return std::max(std::ranges::upper_bound(begins, column) - begins.begin(), 1L);
  };
  std::erase_if(candidates, [&](const TimeCandidate& each) {
    return evidence_of(each) < DeliveryEvidence::vague &&
           block_of(each.first()) != block_of(inference.schema.value);
  });
}

/// Dates under a neutral header are trade dates only if they are no part of the delivery.
const TimeCandidate* likeliest_trade_date(const ColumnSurvey& survey, const TimeCandidate* delivery,
                                          const SchemaInference& inference) {
  const auto rank = [](const TimeCandidate& of) {
    return std::pair(of.is_constant, of.kind == ColumnKind::trade  ? 0
                                     : of.kind == ColumnKind::date ? 1
                                                                   : 2);
  };
  const auto is_apart = [&](const TimeCandidate& dates) {
    const std::size_t rows = inference.table.rows.size();
    return !nests_in(dates, *delivery) &&
           (dates.is_constant ||
            (!are_close(dates, *delivery) &&
             (inference.repeats(delivery->first()) ||
              inference.table.distinct_cells(delivery->first(), rows).size() + 2 < rows)));
  };
  const TimeCandidate* best = nullptr;
  for (const TimeCandidate& dates : survey.dated) {
    const ColumnKind kind = dates.kind;
    const bool is_sure = kind == ColumnKind::trade || inference.is_for(Purpose::history);
    const bool may_be =
        kind == ColumnKind::trade || kind == ColumnKind::date || kind == ColumnKind::day ||
        (kind == ColumnKind::unknown && (dates.first() == 0 || dates.is_constant || is_sure));
    if (may_be && !dates.is_span() && dates.example.missing == Period::Missing::nothing &&
        !inference.schema.delivery.uses(dates.first()) &&
        (best == nullptr || rank(dates) < rank(*best)) &&
        (is_sure || delivery == nullptr || is_apart(dates))) {
      best = &dates;
    }
  }
  return best;
}

InputError unreadable_delivery_error(int column, const SchemaInference& inference) {
  const auto unread = std::ranges::find_if(
      inference.sample, [&](const Row& row) { return !is_period(row.at(column), false); });
  const Row& row = unread != inference.sample.end() ? *unread : inference.sample[0];
  return inference.table.error(
      row, column,
      "which could say when the row delivers, but is no stage number, date or period; {}. If "
      R"(another column says when, name it as delivery = "ITS HEADER"; if the rows are the )"
      "stages in order, make that false",
      read_number(row.at(column)).as_decimal() > 3e8
          ? "if it counts from 1970, " + inference.source.advice("time_format", "unix")
          : R"(write it as 2025-01, Q1-25 or NGF25, or give its "time_format")");
}

/// The candidate that the key `delivery` or `trade_date` names. A single header selects the
/// candidate in `known` that uses its column. Empty if that column has no dates.
std::optional<TimeCandidate> stated_candidate(const Value& key,
                                              const std::vector<TimeCandidate>& known,
                                              const ColumnSurvey& survey,
                                              const SchemaInference& inference) {
  std::vector<int> columns;
  TimeColumns text{.format = inference.source.text("time_format"), .joins_cells = true};
  for (const Value& item : one_or_all(key)) {
    text.columns.emplace_back(TimePart::label,
                              columns.emplace_back(inference.table.column_of(item)));
  }
  if (auto formatted = columns.size() > 1 && !text.format.empty()
                           ? read_candidate(text, ColumnKind::delivery, inference)
                           : std::nullopt) {
    return formatted;
  }
  for (const TimeCandidate& candidate :
       key.type == Value::Type::list ? joined_candidates(survey, inference, columns) : known) {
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
        inference.table.name()));
  }
  return std::nullopt;
}

// A blank line in a table of one column, or in a workbook, may be a stage without a price.
void take_rows_in_order(SchemaInference& inference) {
  const Table& table = inference.table;
  const bool is_workbook = table.origin().separator == 0;
  const auto follows_blank = [](const Row& row) {
    return row.index() > 0 && row.line() > row.grid()[row.index() - 1].line() + 1;
  };
  const auto rows =
      std::span(table.rows)
          .first(std::min<std::size_t>(table.rows.size(), inference.horizon.stages()));
  const auto row = std::ranges::find_if(rows.subspan(is_workbook ? 0 : 1), follows_blank);
  if ((table.width() == 1 || is_workbook) && row != rows.end() &&
      (rows.size() <= 2 || !std::ranges::all_of(rows.subspan(1), follows_blank))) {
    throw table.error(
        *row, inference.schema.value,
        "after a blank line, so stage {} may have no price; fill that line or remove it, or "
        R"(add a column "stage")",
        row - rows.begin());
  }
  inference.schema.delivery_kind = DeliveryKind::stages;
}

std::optional<TimeCandidate> inferred_delivery(std::vector<TimeCandidate> candidates,
                                               const ColumnSurvey& survey,
                                               SchemaInference& inference) {
  keep_own_block(candidates, inference);
  std::ranges::stable_sort(candidates, {}, evidence_of);
  const TimeCandidate none{.is_constant = true};
  const TimeCandidate* best = candidates.empty() ? &none : candidates.data();
  const DeliveryEvidence evidence = evidence_of(*best);
  const bool is_weak = evidence >= DeliveryEvidence::vague && !best->is_intraday;
  const int number_column = survey.numbered.empty() ? -1 : survey.numbered[0];
  const bool has_stages =
      number_column >= 0 && inference.column_kinds[number_column] == ColumnKind::stage;
  // If the best dates have a neutral header, they may be trade dates, and a column that could not
  // be read may be the real delivery.
  for (const int column : evidence >= DeliveryEvidence::dated && !has_stages ? survey.unreadable
                                                                             : std::vector<int>()) {
    const bool says_delivery = inference.column_kinds[column] >= ColumnKind::delivery &&
                               inference.column_kinds[column] <= ColumnKind::contract;
    if (!best->time.uses(column) &&
        ((is_weak && number_column < 0) ||
         ((says_delivery || inference.column_kinds[column] == ColumnKind::month) &&
          !is_number(inference.sample[0].at(column))))) {
      throw unreadable_delivery_error(column, inference);
    }
  }
  if (number_column >= 0 && (is_weak || (evidence >= DeliveryEvidence::dated &&
                                         !best->is_intraday && inference.repeats(best->first()) &&
                                         !is_number(inference.sample[0].at(number_column))))) {
    use_row_numbers(inference, number_column,
                    likeliest_trade_date(survey, nullptr, inference) != nullptr);
    return std::nullopt;
  }
  // The quotes of one contract on several days all have the same delivery.
  if (evidence == DeliveryEvidence::none &&
      (!best->is_span() || inference.schema.trade_date.first() < 0)) {
    if (const auto trade = std::ranges::find(candidates, false, &TimeCandidate::is_constant);
        trade != candidates.end() && inference.sample.size() > 1) {
      if (inference.is_for(Purpose::spot)) {  // A spot price is for the day on which it is quoted.
        return *trade;
      }
      throw inference.error(
          trade->first(),
          "which is a day of trading, and no column says when the rows deliver; add one, or "
          "if this is it, {}",
          inference.advice_to_name("delivery", trade->first()));
    }
    take_rows_in_order(inference);
    return std::nullopt;
  }
  for (const TimeCandidate& other : std::span(candidates).subspan(1)) {
    best =
        evidence_of(other) < DeliveryEvidence::vague && is_better_delivery(other, *best, inference)
            ? &other
            : best;
  }
  if (evidence == DeliveryEvidence::expiry && inference.horizon.has_dates()) {
    throw inference.error(
        best->first(),
        "which is an expiry, and does not say which month the contract delivers in; add a "
        "column that does, or if it is the month of that date, {}",
        inference.advice_to_name("delivery", best->first()));
  }
  if (has_stages) {
    require_dates_of_stages(inference, number_column, *best);
  }
  return *best;
}

std::optional<TimeCandidate> stated_delivery(const std::vector<TimeCandidate>& candidates,
                                             const ColumnSurvey& survey,
                                             SchemaInference& inference) {
  const Value& key = *inference.source.find("delivery");
  if (inference.source.is_false("delivery")) {
    take_rows_in_order(inference);
    return std::nullopt;
  }
  if (std::optional<TimeCandidate> stated = stated_candidate(key, candidates, survey, inference)) {
    return stated;
  }
  const int column = inference.table.column_of(one_or_all(key)[0]);
  if (!inference.mostly(column, [](std::string_view cell) { return read_period_number(cell); })) {
    throw unreadable_delivery_error(column, inference);
  }
  use_row_numbers(inference, column, likeliest_trade_date(survey, nullptr, inference) != nullptr);
  for (const TimeCandidate& dates : candidates) {
    if (evidence_of(dates) < DeliveryEvidence::vague &&
        inference.schema.delivery_kind == DeliveryKind::stages) {
      require_dates_of_stages(inference, column, dates);
    }
  }
  return std::nullopt;
}

void infer_columns_key(const char* key, const TimeColumns& time, SchemaInference& inference) {
  std::vector<Value> names;
  names.reserve(time.columns.size());
  for (const auto& [part, column] : time.columns) {
    names.push_back(inference.table.column_key(column));
  }
  inference.infer(key, time.first() < 0 ? setting_of(false) : one_or_list(names));
}

}  // namespace

void choose_time_columns(SchemaInference& inference) {
  Schema& schema = inference.schema;
  const Source& source = inference.source;
  const ColumnSurvey survey = survey_columns(inference);
  const bool has_trade_key = source.has("trade_date") && !source.is_false("trade_date");
  if (has_trade_key) {
    schema.trade_date =
        stated_candidate(*source.find("trade_date"), survey.dated, survey, inference)
            .value_or(TimeCandidate())
            .time;
  }
  std::vector<TimeCandidate> candidates = joined_candidates(survey, inference);
  std::erase_if(candidates,
                [&](const TimeCandidate& each) { return schema.trade_date.uses(each.first()); });
  const bool names_deliveries = std::ranges::any_of(candidates, [](const TimeCandidate& each) {
    return evidence_of(each) <= DeliveryEvidence::contract_header ||
           each.example.whole_months() > 0;
  });
  const bool has_contracts =
      inference.is_for(Purpose::history) || inference.is_for(Purpose::expiries);
  const std::optional<TimeCandidate> delivery =
      has_contracts && infer_unnamed_contracts(inference, survey, names_deliveries) ? std::nullopt
      : source.has("delivery") ? stated_delivery(candidates, survey, inference)
                               : inferred_delivery(candidates, survey, inference);
  if (delivery) {
    schema.delivery = delivery->time;
    schema.delivery_kind = evidence_of(*delivery) == DeliveryEvidence::expiry &&
                                   !inference.horizon.has_dates() && !source.has("delivery")
                               ? DeliveryKind::order
                               : DeliveryKind::dates;
  }
  if (const Value* months = source.find("months_to_delivery")) {
    if (!schema.delivery.has(TimePart::label) || (delivery && delivery->is_span())) {
      throw months->error("has no effect, since the contracts of " + inference.table.name() +
                          " are not known by their expiries");
    }
    schema.months_to_delivery = months->as_int();
  }
  if (source.has("time_format") && schema.delivery.format.empty()) {
    throw source.find("time_format")
        ->error("does not fit the deliveries of " + inference.table.name() + ", such as " +
                in_quotes(inference.sample[0].at(schema.delivery.first())));
  }
  if (!inference.table.is_transposed && schema.delivery_kind != DeliveryKind::order) {
    infer_columns_key("delivery", schema.delivery, inference);
  }
  inference.stated_or_inferred("time_format", [&] { return schema.delivery.format; });
  if (schema.delivery.has(TimePart::slot)) {
    infer_slots(inference);
  }

  if (!source.has("trade_date") &&
      (inference.is_for(Purpose::curve) || inference.is_for(Purpose::history))) {
    if (const TimeCandidate* dates =
            likeliest_trade_date(survey, delivery ? &*delivery : nullptr, inference)) {
      infer_columns_key("trade_date", schema.trade_date = dates->time, inference);
    }
  }
  if (has_contracts && schema.trade_date.columns.empty()) {
    throw inference.table.error(
        R"(no column has trade dates, which a history needs: a row per date, under "date" or )"
        R"(the header that "trade_date" names)");
  }
}

}  // namespace pathwise
