// All the runs of a sweep in one table.
#include <fmt/format.h>

#include <utility>

#include "base/text/printable.hpp"
#include "output/summary/number_text.hpp"
#include "output/terminal/columns.hpp"
#include "output/terminal/terminal.hpp"

namespace pathwise {
namespace {

// The columns that tell the runs apart.
Cells name_headers(const Json& run) {
  Cells headers{run["case"].is_null() ? "run" : "case"};
  for (const auto& entry : run["grid"].items()) {
    headers.push_back(entry.key());
  }
  return headers;
}

Cells names_of(const Json& run, std::size_t columns) {
  Cells names{grid_text(run["case"].is_null() ? run["run"] : run["case"])};
  for (const Json& value : run["grid"]) {
    names.push_back(grid_text(value));
  }
  names.resize(columns);
  return names;
}

Cells joined(Cells left, const Cells& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

std::vector<Cells> rows_of(const Json& run, std::size_t name_columns) {
  const Cells names = names_of(run, name_columns);
  if (!run["error"].is_null()) {
    return {joined(names, {"-", "failed"})};
  }
  std::vector<Cells> rows;
  for (const Json& method : run["methods"]) {
    const double seconds =
        method["seconds"]["fit"].get<double>() + method["seconds"]["evaluate"].get<double>();
    rows.push_back(joined(
        names, {text_in(method["name"]),
                method["error"].is_null() ? format_bound(estimate_in(method["lower"])) : "failed",
                format_bound(estimate_in(method["dual"])), format_gap(number_in(method["gap"])),
                format_seconds(seconds)}));
  }
  const Json& best = run["best"];
  const auto bound = [&](const std::string& name) {
    return best[name].is_null() ? "-" : format_bound(Estimate{best[name], best[name + "_se"]});
  };
  if (rows.size() > 1) {
    rows.push_back(joined(
        names, {"(best)", bound("lower"), bound("dual"), format_gap(number_in(best["gap"]))}));
  }
  return rows;
}

}  // namespace

void write_comparison(const Spool& runs, const TextSink& sink) {
  Cells names;
  std::vector<int> rounded;
  std::string rounding;
  runs.for_each([&](std::string_view json) {
    const Json run = Json::parse(json);
    if (const Json& text = entry_at(run, "market.rounding"); !text.is_null()) {
      rounded.push_back(run["run"]);
      rounding = text_in(text);
    }
    if (Cells headers = name_headers(run); headers.size() > names.size()) {
      names = std::move(headers);
    }
  });
  const Cells headers = joined(names, {"method", "lower (se)", "dual (se)", "gap", "time"});
  Columns columns(names.size() + 1);
  columns.make_room_for(headers);
  runs.for_each([&](std::string_view json) {
    for (const Cells& row : rows_of(Json::parse(json), names.size())) {
      columns.make_room_for(row);
    }
  });
  sink("Comparison of " + counted(runs.size(), "run") + "\n\n" + columns.line(headers));
  runs.for_each([&](std::string_view json) {
    const std::vector<Cells> rows = rows_of(Json::parse(json), names.size());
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
