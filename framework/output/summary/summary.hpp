// What people read about a run, as finished text. The terminal and the report only lay it out, so
// the two always agree. The text includes the user's own names as they are.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "base/json/json.hpp"

namespace pathwise {

using Cells = std::vector<std::string>;

struct TextTable {
  std::string title;
  Cells headers;
  std::vector<Cells> rows;
  /// How many of the first columns hold text, and so are aligned left.
  std::size_t text_columns = 1;
};

/// A headline number, such as the value or its certified interval.
struct KeyFigure {
  std::string name;
  std::string amount;
  std::string unit;
  std::string explanation;
};

struct Remark {
  std::string text;
  bool is_problem = false;
};

/// What the best policy does today.
struct TodaysDecision {
  std::string action;  ///< Such as "inject 200 MWh". Empty if no method gave a policy.
  std::string trades;  ///< Such as ", which buys 202 MWh of gas". It may be empty.
  TextTable alternatives;
  std::vector<TextTable> cash_triggers;  ///< By commodity.
};

struct ComparisonTable {
  TextTable table;
  std::vector<std::size_t> first_rows;  ///< Where each case, or point of the grid, begins.
  std::vector<std::string> notes;

  /// Whether a rule or a blank line belongs above the row. None does if each case has one row.
  [[nodiscard]] bool is_set_apart(std::size_t row) const {
    return row > 0 && table.rows.size() > first_rows.size() &&
           std::ranges::binary_search(first_rows, row);
  }
};

/// A row per case, point of the grid and method. `summary` comes from summarise().
ComparisonTable comparison_table(const Json& summary);

/// A run's case, point of the grid and replication, such as "Jan, asset.strike = 2". It is safe to
/// print, and empty outside a sweep.
std::string run_label(const Json& run);
/// A value of the grid, as the user would write it.
std::string grid_text(const Json& value);
/// Returns a line such as "storage under two_factor: 12 stages from 2025-04-01 to 2026-03-01". The
/// run must have settings.
std::string subject_line(const Json& run);

// Here and below, `run` is an element of `runs` that has no error.

std::vector<KeyFigure> key_figures(const Json& run);
/// The caveats that a reader must know about the key figures.
std::vector<Remark> remarks_on(const Json& run);
TodaysDecision todays_decision(const Json& run);
/// The best policy's hedges, with a row per period. It has no rows if there are none.
TextTable hedge_table(const Json& run);
/// Likewise, the hedges less [positions]. It has no rows without that table.
TextTable open_trade_table(const Json& run);
/// A row per method, with the method_fields() that have a heading.
TextTable method_table(const Json& run);

/// The range of the value over the variants of the calibration. Empty without [model_risk].
std::optional<KeyFigure> model_risk_figure(const Json& run);
/// The value under each variant. It has no rows without [model_risk].
TextTable model_risk_table(const Json& run);
/// Says which variants have no value, or are no different, and why.
std::vector<Remark> model_risk_remarks(const Json& run);

/// What the best policy really earned. Empty without [backtest].
std::optional<KeyFigure> backtest_figure(const Json& run);
/// A row per method with a backtest, and what a reader needs to know beside it.
TextTable backtest_table(const Json& run);
std::vector<std::string> backtest_notes(const Json& run);
/// For a sweep: each start's backtests, and their means. `summary` comes from summarise().
std::vector<TextTable> backtest_tables(const Json& summary);

// Below, `check` is a run's `market.calibration.foresight`, which may be null.

std::optional<KeyFigure> foresight_figure(const Json& check);
/// Empty if the model is within the tolerance.
std::optional<Remark> foresight_remark(const Json& check);
/// Describes an entry of `market.calibration.spot`.
std::string spot_history_line(const std::string& commodity, const Json& history);

// Below, `accuracy` is the entry of that name in a run or a method.

/// Says whether the accuracy was reached, or why not. The caller adds "the" and a full stop.
std::string accuracy_text(const Json& accuracy);
/// Gives the width that a method reached, and the sizes it chose. Empty if it has only one bound.
std::string chosen_sizes_text(const Json& accuracy);

}  // namespace pathwise
