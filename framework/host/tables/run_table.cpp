#include <fmt/format.h>

#include <algorithm>

#include "host/tables/columns.hpp"
#include "host/tables/numbers.hpp"
#include "host/tables/tables.hpp"

namespace pathwise {
namespace {

std::string sample_sizes(const RunSummary& run) {
  if (run.training_paths > 0 && run.evaluation_paths > 0) {
    return fmt::format("{} training and {} evaluation paths", format_count(run.training_paths),
                       format_count(run.evaluation_paths));
  }
  if (run.training_paths > 0 || run.evaluation_paths > 0) {
    return fmt::format("{} {} paths", format_count(run.training_paths + run.evaluation_paths),
                       run.training_paths > 0 ? "training" : "evaluation");
  }
  return "paths chosen for the accuracy";
}

std::string heading(const RunSummary& run, int run_count) {
  std::vector<std::string> parts;
  if (run.case_name) {
    parts.push_back(*run.case_name);
  }
  for (const GridEntry& entry : run.grid) {
    parts.push_back(entry.key + " = " + entry.value);
  }
  std::string text = run.title.empty() ? "" : printable(run.title) + '\n';
  if (run_count > 1 || !parts.empty()) {
    text +=
        printable(fmt::format("Run {} of {}: {}", run.number, run_count, fmt::join(parts, ", ")));
    text += '\n';
  }
  if (run.stages > 0) {
    const std::string dates =
        run.first_date.empty() ? "" : fmt::format(" from {} to {}", run.first_date, run.last_date);
    text += fmt::format("{} under {}: {}{}, {}, seed {}\n", run.asset, run.prices,
                        counted(run.stages, "stage"), dates, sample_sizes(run), run.seed);
  }
  return text;
}

std::string bounds(const RunSummary& run) {
  std::vector<Cells> rows{{"method", "lower (se)", "plain lower (se)", "dual (se)", "gap",
                           "penalties", "fit", "evaluate"}};
  for (const MethodSummary& method : run.methods) {
    const std::optional<bool>& passed = method.penalties_average_zero;
    rows.push_back({method.name, method.error ? "failed" : format_bound(method.lower),
                    format_bound(method.lower_plain), format_bound(method.dual),
                    format_gap(gap_between(method.lower, method.dual)),
                    passed ? (*passed ? "mean 0" : "BIASED") : "-",
                    format_seconds(method.fit_seconds), format_seconds(method.evaluate_seconds)});
  }
  return lay_out(rows, 1);
}

std::string objective_text(double objective) { return format_digits(objective, 6); }

std::string series(const std::vector<double>& values) {
  constexpr std::size_t kAtEachEnd = 3;
  std::vector<std::string> shown;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (k < kAtEachEnd || k + kAtEachEnd >= values.size()) {
      shown.push_back(objective_text(values[k]));
    } else if (k == kAtEachEnd) {
      shown.push_back(values.size() == 2 * kAtEachEnd + 1 ? objective_text(values[k]) : "...");
    }
  }
  return fmt::format("{}", fmt::join(shown, " > "));
}

std::string note_on(const MethodSummary& method) {
  if (method.error) {
    return "failed: " + *method.error;
  }
  const std::vector<double>& sweeps = method.objective_by_sweep;
  if (sweeps.size() > 1) {
    const bool is_last =
        !method.objective || objective_text(*method.objective) == objective_text(sweeps.back());
    return fmt::format("training objective over {}: {}{}", counted(std::ssize(sweeps) - 1, "sweep"),
                       series(sweeps),
                       is_last ? "" : "; kept " + objective_text(*method.objective));
  }
  if (method.objective) {
    return (method.dual && method.dual->se > 0 ? "training objective " : "objective ") +
           objective_text(*method.objective);
  }
  return "";
}

std::string gains_of(const MethodSummary& method) {
  std::vector<std::string> parts;
  for (auto [part, gain] : method.gains) {
    std::ranges::replace(part, '_', ' ');
    parts.push_back(part + " " + format_digits(gain, 3));
  }
  return parts.empty() || method.error
             ? ""
             : fmt::format("it was lowered by: {}", fmt::join(parts, ", "));
}

std::string possible_error_text(const MethodSummary& method) {
  return method.possible_error && !method.error
             ? fmt::format(
                   "wrong expectations in a plugin could move its bounds by up to {} unnoticed",
                   format_digits(*method.possible_error, 2))
             : "";
}

std::string notes(const RunSummary& run) {
  std::string text;
  for (const MethodSummary& method : run.methods) {
    for (const std::string& note :
         {method.accuracy && !method.error ? choices_text(*method.accuracy) : "", note_on(method),
          gains_of(method), possible_error_text(method)}) {
      text += note.empty() ? "" : printable(method.name + ": " + note) + '\n';
    }
  }
  return text.empty() ? "" : '\n' + text;
}

}  // namespace

std::string run_table(const RunSummary& run, int run_count) {
  if (run.error) {
    return fmt::format("{}\nThe run failed: {}\n", heading(run, run_count), printable(*run.error));
  }
  return fmt::format("{}\n{}\n{}{}", heading(run, run_count), answer_text(run), bounds(run),
                     notes(run));
}

}  // namespace pathwise
