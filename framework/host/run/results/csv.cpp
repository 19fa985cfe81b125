#include "host/run/results/csv.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/run/results/json.hpp"
#include "readers/tables/delimited.hpp"

namespace pathwise {
namespace {

// A spreadsheet runs a cell that starts like a formula, even in quotes; an apostrophe stops it.
std::string text_cell(std::string_view text) {
  if (text.empty()) {
    return "";
  }
  const std::size_t first = text.find_first_not_of(' ');
  const bool like_formula = first != std::string_view::npos &&
                            std::string_view("=+-@\t\r\n").find(text[first]) != std::string::npos;
  return quoted_cell((like_formula ? "'" : "") + std::string(text));
}

std::string number_cell(const std::optional<double>& number) {
  return number ? fmt::format("{}", *number) : "";
}

std::string bound_cells(const std::optional<Bound>& bound) {
  return bound ? fmt::format("{},{}", bound->mean, bound->se) : ",";
}

std::vector<std::string> grid_keys(const Spool& runs) {
  std::vector<std::string> keys;
  runs.for_each([&](std::string_view json) {
    if (keys.empty()) {  // Every run has the same keys, unless its settings could not be read.
      std::ranges::transform(read_run(json).grid, std::back_inserter(keys), &GridEntry::key);
    }
  });
  return keys;
}

std::string header_row(const std::vector<std::string>& keys) {
  std::string row = "run,case,";
  for (const std::string& key : keys) {
    const bool plain = key.find_first_of(",;\"\r\n") == std::string::npos;
    row += (plain ? key : text_cell(key)) + ",";
  }
  return row +
         "method,plugin,basis,lp,status,lower,lower_se,lower_plain,lower_plain_se,dual,dual_se,gap,"
         "objective,fit_seconds,evaluate_seconds,lp_seconds,error\n";
}

std::string run_cells(const RunSummary& run, std::size_t keys) {
  std::string cells = fmt::format("{},{},", run.number, text_cell(run.case_name.value_or("")));
  for (const GridEntry& entry : run.grid) {
    cells += (entry.is_number ? entry.value : text_cell(entry.value)) + ",";
  }
  return cells + std::string(keys - run.grid.size(), ',');
}

std::string method_cells(const MethodSummary& method) {
  const std::vector<std::string> cells{text_cell(method.name),
                                       text_cell(method.plugin),
                                       text_cell(method.basis),
                                       text_cell(method.lp),
                                       method.error ? "failed" : "ok",
                                       bound_cells(method.lower),
                                       bound_cells(method.lower_plain),
                                       bound_cells(method.dual),
                                       number_cell(gap_between(method.lower, method.dual)),
                                       number_cell(method.objective),
                                       number_cell(method.fit_seconds),
                                       number_cell(method.evaluate_seconds),
                                       number_cell(method.lp_seconds),
                                       text_cell(method.error.value_or(""))};
  return fmt::format("{}\n", fmt::join(cells, ","));
}

}  // namespace

void write_csv(const Spool& runs, const Sink& sink) {
  const std::vector<std::string> keys = grid_keys(runs);
  sink(header_row(keys));
  runs.for_each([&](std::string_view json) {
    RunSummary run = read_run(json);
    if (run.methods.empty()) {
      run.methods.emplace_back().error = run.error;
    }
    for (const MethodSummary& method : run.methods) {
      sink(run_cells(run, keys.size()) + method_cells(method));
    }
  });
}

}  // namespace pathwise
