// The description of the results: each field that a table shows is declared here, once. The CSV
// files, Python's frames, the terminal and the report all follow these lists.
//
// To add a field, write it into the JSON where it is computed, and add a line to fields.cpp.
#pragma once

#include <span>

namespace pathwise {

struct Field {
  enum class Kind {
    text,  ///< The user's or a plugin's own words.
    word,  ///< Text that the program chose, such as a status.
    number,
    bound,       ///< A mean and its standard error. In CSV it has two columns: NAME and NAME_se.
    difference,  ///< A bound that has been tested against zero. It adds NAME_p and
                 ///< NAME_significant.
    share,       ///< A fraction, which people read as a percentage.
    seconds,
    verdict,  ///< Whether a check was passed.
  };

  const char* path = nullptr;  ///< Where it is in the JSON, such as "seconds.fit".
  Kind kind = Kind::number;
  const char* column = nullptr;  ///< Its name in CSV files and data frames. Null if they omit it.
  /// Its name in the terminal and the report. Null if they omit it.
  const char* heading = nullptr;
};

/// The fields of a method, which make up results.csv and the table of methods.
std::span<const Field> method_fields();

/// The fields of a run, which make up answer.csv.
std::span<const Field> answer_fields();

/// The fields of a method over its replications, which make up summary.csv.
std::span<const Field> summary_fields();

/// The sums of a method's backtest, which make up backtest_summary.csv. Their means over the starts
/// make up backtest_means.csv.
std::span<const Field> backtest_fields();

/// The fields of a checkpoint, which make up trace.csv.
std::span<const Field> trace_fields();

}  // namespace pathwise
