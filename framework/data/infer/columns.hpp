// Finds every column of a table that could say when a row is for, under any header, and those that
// say it together.
#pragma once

#include <optional>
#include <vector>

#include "data/infer/draft.hpp"

namespace pathwise {

/// One way to give the rows a time, as the sample shows it.
struct Candidate {
  using Readings = std::vector<std::optional<Period>>;  ///< By row of the sample.

  TimeColumns time;
  Heading heading = Heading::unknown;
  std::vector<Readings> readings;  ///< In each order of day and month that reads most rows.
  Period example;
  bool is_constant = false;
  bool has_times = false;  ///< Of day, which differ from row to row.

  [[nodiscard]] int first() const { return time.first(); }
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
/// used, and their headers need not say so.
std::vector<Candidate> joined_candidates(const Survey& survey, const Draft& draft,
                                         const std::vector<int>& stated = {});

}  // namespace pathwise
