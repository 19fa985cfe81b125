#include "host/report/report.hpp"

// Defined by the build: the page, with its style and scripts, on either side of the results.
namespace pathwise::report_page {
extern const std::string_view kBeforeResults;
extern const std::string_view kAfterResults;
}  // namespace pathwise::report_page

namespace pathwise {

void write_report(const Spool& runs, bool complete, const Sink& sink) {
  sink(report_page::kBeforeResults);
  // In JSON "<" occurs only inside strings. Once it is escaped, no name can end the script element.
  write_json(runs, complete, [&](std::string_view json) {
    for (std::size_t at = json.find('<'); at != std::string_view::npos; at = json.find('<')) {
      sink(json.substr(0, at));
      sink("\\u003c");
      json.remove_prefix(at + 1);
    }
    sink(json);
  });
  sink(report_page::kAfterResults);
}

}  // namespace pathwise
