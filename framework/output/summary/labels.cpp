// How a run is named.
#include <fmt/format.h>

#include "base/text/printable.hpp"
#include "output/summary/number_text.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {

std::string grid_text(const Json& value) {
  return value.is_string() ? text_in(value) : one_line(value);
}

std::string run_label(const Json& run) {
  std::vector<std::string> parts;
  if (!run["case"].is_null()) {
    parts.push_back(run["case"]);
  }
  for (const auto& entry : run["grid"].items()) {
    parts.push_back(entry.key() + " = " + grid_text(entry.value()));
  }
  if (const Json& replication = entry_of(run, "replication"); !replication.is_null()) {
    parts.push_back("replication " + replication.dump());
  }
  return printable(fmt::format("{}", fmt::join(parts, ", ")));
}

std::string subject_line(const Json& run) {
  const Json& settings = run["settings"];
  const Json& dates = entry_at(run, "market.dates");
  return fmt::format(
      "{} under {}: {}{}", text_in(settings["asset"]["plugin"]),
      text_in(settings["prices"]["plugin"]), counted(settings["simulation"]["stages"], "stage"),
      dates.is_null()
          ? ""
          : fmt::format(" from {} to {}", text_in(dates.front()), text_in(dates.back())));
}

}  // namespace pathwise
