// The summary of a sweep as one table, with the notes that explain it.
#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "output/summary/number_text.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {
namespace {

struct Column {
  std::string header;
  std::function<std::string(const Json& method)> cell;
};

/// The first entry at `path` that any method has, or null.
Json first_in_methods(const Json& summary, std::string_view path) {
  for (const Json& entry : summary) {
    for (const Json& method : entry["methods"]) {
      if (const Json& found = entry_at(method, path); !found.is_null()) {
        return found;
      }
    }
  }
  return nullptr;
}

std::size_t most_replications(const Json& summary) {
  std::size_t most = 0;
  for (const Json& entry : summary) {
    most = std::max(most, entry["runs"].size());
  }
  return most;
}

std::string percent_text(const Json& share, const Json& error = {}) {
  constexpr double kRounding = 1e-10;
  const auto percent = [](double number) {
    return std::abs(number) < kRounding ? 0 : 100 * number;
  };
  return share.is_null()   ? "-"
         : error.is_null() ? format_digits(percent(share), 3)
                           : format_briefly({percent(share), percent(error)});
}

std::string gap_cell(const Json& method) {
  return percent_text(entry_at(method, "gap.mean"), entry_at(method, "gap.se"));
}

std::string seconds_cell(const Json& method) {
  const Json& seconds = method["seconds"];
  if (entry_of(seconds, "se").is_null()) {
    return seconds.is_null() ? "-" : format_digits(seconds["mean"], 3);
  }
  return format_briefly({seconds["mean"], seconds["se"]});
}

std::string difference_cell(const std::string& path, const Json& method) {
  const Json& difference = entry_at(method, path);
  if (difference.is_null()) {
    return "- ";
  }
  return fmt::format("{}{}{}", difference["mean"] > 0 ? "+" : "",
                     format_bound(estimate_in(difference)),
                     difference["significant"] == true ? "*" : " ");
}

std::vector<Column> figure_columns(const Json& summary) {
  std::vector<Column> columns{
      {"lower (se)",
       [](const Json& method) {
         return method["replications"] == 0 ? "failed" : format_bound(estimate_in(method["lower"]));
       }},
      {"dual (se)", [](const Json& method) { return format_bound(estimate_in(method["dual"])); }},
      {"gap, % (se)", gap_cell},
      {most_replications(summary) > 1 ? "seconds (se)" : "seconds", seconds_cell}};
  for (const std::string kind : {"paired", "paired_case"}) {
    const Json baseline = first_in_methods(summary, kind + ".baseline");
    for (const char* bound : {"lower", "dual"}) {
      if (const std::string path = kind + '.' + bound; !first_in_methods(summary, path).is_null()) {
        columns.push_back({fmt::format("{} vs {} ", bound, text_in(baseline)),
                           std::bind_front(difference_cell, path)});
      }
    }
  }
  if (!first_in_methods(summary, "reference").is_null()) {
    columns.push_back({"reference", [](const Json& method) {
                         const std::optional<double> value = number_in(method["reference"]);
                         return value ? format_digits(*value, 8) : "-";
                       }});
  }
  return columns;
}

// The columns that tell the entries apart. A run whose settings could not be read lacks them.
Cells name_headers(const Json& summary) {
  Cells longest;
  for (const Json& entry : summary) {
    Cells headers = entry["case"].is_null() ? Cells() : Cells{"case"};
    for (const auto& key : entry["grid"].items()) {
      headers.push_back(key.key());
    }
    longest = headers.size() > longest.size() ? headers : longest;
  }
  return longest;
}

Cells names_of(const Json& entry, std::size_t columns) {
  Cells names = entry["case"].is_null() ? Cells() : Cells{text_in(entry["case"])};
  for (const Json& value : entry["grid"]) {
    names.push_back(grid_text(value));
  }
  names.resize(columns);
  return names;
}

void add_rows(const Json& entry, const std::vector<Column>& columns, TextTable& table) {
  const auto add_row = [&](const Cells& cells) {
    Cells& row = table.rows.emplace_back(names_of(entry, table.text_columns - 1));
    row.insert(row.end(), cells.begin(), cells.end());
    row.resize(table.headers.size());
  };
  if (entry["methods"].empty()) {
    add_row({"-", "failed"});
  }
  for (const Json& method : entry["methods"]) {
    Cells cells{text_in(method["name"])};
    for (const Column& column : columns) {
      cells.push_back(column.cell(method));
    }
    add_row(cells);
  }
  const Json& best = entry["best"];
  const auto bound = [&](const std::string& name) {
    return best[name].is_null() ? "-" : format_bound(Estimate{best[name], best[name + "_se"]});
  };
  if (!best.is_null() && entry["methods"].size() > 1) {
    add_row({"(best)", bound("lower"), bound("dual"), percent_text(best["gap"])});
  }
}

std::vector<std::string> explanations(const Json& summary) {
  const bool is_replicated = most_replications(summary) > 1;
  std::vector<std::string> notes;
  if (is_replicated) {
    notes.emplace_back("Each figure is a mean over the replications, with its standard error.");
  }
  if (first_in_methods(summary, "paired").is_null() &&
      first_in_methods(summary, "paired_case").is_null()) {
    return notes;
  }
  notes.emplace_back(
      R"(A "vs" column is the bound less the baseline's, path by path. * is significant at 5%.)");
  if (!is_replicated) {
    notes.emplace_back(
        "The errors leave out the noise of training. Set sweep.replications to include it.");
  }
  return notes;
}

std::vector<std::string> caveats(const Json& entry, std::size_t replications) {
  const std::string label = run_label(entry);
  const std::string place = label.empty() ? "" : label + ": ";
  std::vector<std::string> notes;
  if (!entry["rounding"].is_null()) {
    notes.push_back(fmt::format("{}The bounds are for a rounded contract. {}", place,
                                text_in(entry["rounding"])));
  }
  for (const Json& method : entry["methods"]) {
    const std::string name = text_in(method["name"]);
    if (const std::size_t count = method["replications"]; count > 0 && count < replications) {
      notes.push_back(fmt::format(
          "{}{} has results from only {} of the replications{}.", place, name, count,
          count == 1 ? ", so its errors and stars leave out the noise of training" : ""));
    }
    if (const int cuts = method["cuts"]; cuts > 0) {
      notes.push_back(fmt::format("{}The time limit cut the paths or nodes of {}{}.", place, name,
                                  replications > 1 ? " in " + counted(cuts, "replication") : ""));
    }
    if (method["holds_reference"] == false) {
      notes.push_back(fmt::format("{}The bounds of {} exclude the reference value.", place, name));
    }
  }
  return notes;
}

}  // namespace

ComparisonTable comparison_table(const Json& summary) {
  const std::vector<Column> columns = figure_columns(summary);
  ComparisonTable comparison{.table = {.headers = name_headers(summary)},
                             .notes = explanations(summary)};
  TextTable& table = comparison.table;
  table.headers.emplace_back("method");
  table.text_columns = table.headers.size();
  std::ranges::transform(columns, std::back_inserter(table.headers), &Column::header);
  const std::size_t most = most_replications(summary);
  std::size_t runs = 0;
  for (const Json& entry : summary) {
    comparison.first_rows.push_back(table.rows.size());
    add_rows(entry, columns, table);
    std::ranges::copy(caveats(entry, most), std::back_inserter(comparison.notes));
    runs += entry["runs"].size();
  }
  table.title = "Comparison of " + counted(static_cast<int>(runs), "run");
  if (most > 1) {
    table.title +=
        fmt::format(", in {}{} replications", runs < most * summary.size() ? "up to " : "", most);
  }
  return comparison;
}

}  // namespace pathwise
