// Finds the columns that could give a row's delivery or trade date, whatever their headers.
#pragma once

#include <optional>
#include <vector>

#include "data/infer/schema_inference.hpp"

namespace pathwise {

/// One or more columns that together could give each row a time, with what they give on the sample.
struct TimeCandidate {
  using Periods = std::vector<std::optional<Period>>;  ///< By row of the sample.

  TimeColumns time;
  ColumnKind kind = ColumnKind::unknown;
  std::vector<Periods> readings;  ///< One for each order of day and month that reads the most rows.
  Period example;
  int distinct = 0;  ///< How many different times it gives.
  bool is_constant = false;
  bool is_intraday = false;  ///< Whether the time of day differs from row to row.

  [[nodiscard]] int first() const { return time.first(); }
  [[nodiscard]] bool is_span() const { return example.unit == Period::Unit::span; }
};

/// The columns that could give a time, grouped by what they hold.
struct ColumnSurvey {
  std::vector<TimeCandidate> dated;  ///< One for each column of dates, times or periods.
  std::vector<int> numbered;         ///< Columns that number the rows, the likeliest first.
  /// Columns that may hold times but cannot be read, the likeliest first.
  std::vector<int> unreadable;
};

ColumnSurvey survey_columns(const SchemaInference& inference);

/// Reads the sample's times from these columns. Empty unless most rows can be read.
std::optional<TimeCandidate> read_candidate(TimeColumns time, ColumnKind kind,
                                            const SchemaInference& inference);

/// Extends each candidate with the columns that complete it, as a month completes a year, an hour a
/// date, or an end a beginning. If the user has `stated` the columns, only those are used, whatever
/// their headers. Defined in joins.cpp.
std::vector<TimeCandidate> joined_candidates(const ColumnSurvey& survey,
                                             const SchemaInference& inference,
                                             const std::vector<int>& stated = {});

/// In a history or a table of expiries, a contract may be identified by its nearby number, its
/// expiry or its file's name. Sets the delivery from one of those and returns true, or returns
/// false if a column names the delivery. Defined in contracts.cpp.
bool infer_unnamed_contracts(SchemaInference& inference, const ColumnSurvey& survey,
                             bool names_deliveries);

/// The error for a column that has expiries where deliveries are needed. Defined in contracts.cpp.
InputError expiry_column_error(const SchemaInference& inference, int column);

// The next three are defined in numbering.cpp.

/// Takes a column such as 0, 1, 2, or M+1, M+2, or "Week 1", "Week 2", for the delivery.
void use_row_numbers(SchemaInference& inference, int column, bool has_trade_date);

/// Infers `resolution`, `times` and `hours` where a column numbers the slots (parts) of a day.
void infer_slots(SchemaInference& inference);

/// Throws InputError unless the dates are in the same order as the stage numbers in `column`. If
/// those numbers are the delivery, the dates must also match the calendar's stages.
void require_dates_of_stages(const SchemaInference& inference, int column,
                             const TimeCandidate& dates);

/// The lengths in the key `resolution`, the longest first. Defined in infer_resolution.cpp.
std::vector<DeliveryLength> stated_resolution(const Source& source);

}  // namespace pathwise
