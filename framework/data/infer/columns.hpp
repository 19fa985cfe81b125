// Every column of a table that could say when a row is for, under any header.
#pragma once

#include <optional>
#include <vector>

#include "data/infer/draft.hpp"

namespace pathwise {

/// One way to give the rows a time, as the sample shows it.
struct Candidate {
  using Periods = std::vector<std::optional<Period>>;  ///< By row of the sample.

  TimeColumns time;
  Heading heading = Heading::unknown;
  std::vector<Periods> readings;  ///< In each order of day and month that reads most rows.
  Period example;
  int distinct = 0;  ///< How many different times it gives.
  bool is_constant = false;
  bool has_times = false;  ///< Of day, which differ from row to row.

  [[nodiscard]] int first() const { return time.first(); }
  [[nodiscard]] bool is_span() const { return example.unit == Period::Unit::span; }
};

struct Survey {
  std::vector<Candidate> single;  ///< Each column of dates, times or periods by itself.
  std::vector<int> counts;        ///< Columns that number the rows, the likeliest first.
  std::vector<int> unclear;       ///< Those that could say when, but cannot be read. Likewise.
};

Survey survey_columns(const Draft& draft);

/// Empty unless most of the sample can be read so.
std::optional<Candidate> judged(TimeColumns time, Heading heading, const Draft& draft);

/// The candidates, where each has taken in the other columns that complete it: a year and a month,
/// a date and an hour, a begin and an end. If the user has `stated` the columns, only those are
/// used, and their headers need not say so. In joins.cpp.
std::vector<Candidate> joined_candidates(const Survey& survey, const Draft& draft,
                                         const std::vector<int>& stated = {});

/// For histories and expiries, where a contract may be known by its nearby number, its expiry or
/// its file. False if a column names it. In contracts.cpp, like the next.
bool take_indirect_contracts(Draft& draft, const Survey& survey, bool names_deliveries);

/// About a column that has expiries, where deliveries are needed.
InputError only_expiries(const Draft& draft, int column);

// In numbering.cpp.

/// Takes a column such as 0, 1, 2, or M+1, M+2, or "Week 1", "Week 2", for the delivery.
void number_rows(Draft& draft, int column, bool has_trade_date);

/// For a delivery that has a slot: infers `resolution`, `times` and `hours`.
void number_slots(Draft& draft);

/// Dates beside stage numbers must be in their order. If the numbers are the delivery, they must be
/// those of the calendar's stages.
void require_dates_of_stages(const Draft& draft, int column, const Candidate& dates);

/// The lengths in the key `resolution`, the longest first. In infer_resolution.cpp.
std::vector<Length> stated_resolution(const Source& source);

}  // namespace pathwise
