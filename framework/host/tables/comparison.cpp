#include <fmt/format.h>

#include <algorithm>

#include "host/results/json.hpp"
#include "host/tables/columns.hpp"
#include "host/tables/numbers.hpp"
#include "host/tables/tables.hpp"

namespace pathwise {
namespace {

// The columns that tell the runs apart.
Cells name_headers(const RunSummary& run) {
  Cells headers{run.case_name ? "case" : "run"};
  std::ranges::transform(run.grid, std::back_inserter(headers), &GridEntry::key);
  return headers;
}

Cells names_of(const RunSummary& run, std::size_t columns) {
  Cells names{run.case_name.value_or(std::to_string(run.number))};
  std::ranges::transform(run.grid, std::back_inserter(names), &GridEntry::value);
  names.resize(columns);
  return names;
}

Cells joined(Cells left, const Cells& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

std::vector<Cells> rows_of(const RunSummary& run, std::size_t name_columns) {
  const Cells names = names_of(run, name_columns);
  if (run.error) {
    return {joined(names, {"-", "failed"})};
  }
  std::vector<Cells> rows;
  rows.reserve(run.methods.size() + 1);
  for (const MethodSummary& method : run.methods) {
    rows.push_back(joined(
        names, {method.name, method.error ? "failed" : format_bound(method.lower),
                format_bound(method.dual), format_gap(gap_between(method.lower, method.dual)),
                format_seconds(method.fit_seconds + method.evaluate_seconds)}));
  }
  if (const Best best = best_of(run.methods); run.methods.size() > 1) {
    rows.push_back(joined(
        names, {"(best)", best.lower != nullptr ? format_bound(best.lower->lower) : "-",
                best.dual != nullptr ? format_bound(best.dual->dual) : "-", format_gap(best.gap)}));
  }
  return rows;
}

}  // namespace

void write_comparison(const Spool& runs, const Sink& sink) {
  Cells names;
  std::vector<int> rounded;
  std::string rounding;
  runs.for_each([&](std::string_view json) {
    const RunSummary run = read_run(json);
    if (run.rounding) {
      rounded.push_back(run.number);
      rounding = *run.rounding;
    }
    if (Cells headers = name_headers(run); headers.size() > names.size()) {
      names = std::move(headers);
    }
  });
  const Cells headers = joined(names, {"method", "lower (se)", "dual (se)", "gap", "time"});
  Columns columns(names.size() + 1);
  columns.make_room_for(headers);
  runs.for_each([&](std::string_view json) {
    for (const Cells& row : rows_of(read_run(json), names.size())) {
      columns.make_room_for(row);
    }
  });
  sink("Comparison of " + counted(runs.size(), "run") + "\n\n" + columns.line(headers));
  runs.for_each([&](std::string_view json) {
    const std::vector<Cells> rows = rows_of(read_run(json), names.size());
    std::string text = rows.size() > 1 ? "\n" : "";
    for (const Cells& row : rows) {
      text += columns.line(row);
    }
    sink(text);
  });
  if (!rounded.empty()) {
    sink(fmt::format("\nThe bounds of {} {} are for a rounded contract. {}\n",
                     rounded.size() == 1 ? "run" : "runs", fmt::join(rounded, ", "),
                     printable(rounding)));
  }
}

}  // namespace pathwise
