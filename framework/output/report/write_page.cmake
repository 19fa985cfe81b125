# cmake -DCHART_JS=FILE -DOUTPUT=FILE.cpp -P write_page.cmake puts the style and the scripts into
# page.html, and writes the result as C++ strings.
cmake_minimum_required(VERSION 3.25)
file(READ ${CHART_JS} chart_js)
file(READ ${CMAKE_CURRENT_LIST_DIR}/style.css style)
set(script "")
foreach(name elements numbers charts stages answer action_map policy methods market backtest one_run
    sweep_values comparison across_runs main)
  file(READ ${CMAKE_CURRENT_LIST_DIR}/${name}.js part)
  string(APPEND script "${part}\n")
endforeach()
set(results ")page\"sv;\nextern const std::string_view kBeforeSummaries = R\"page(")
set(summaries ")page\"sv;\nextern const std::string_view kAfterSummaries = R\"page(")
file(READ ${CMAKE_CURRENT_LIST_DIR}/page.html page)
string(CONFIGURE "${page}" page @ONLY)
file(WRITE ${OUTPUT} "#include <string_view>
namespace pathwise::report_page {
using namespace std::literals;
extern const std::string_view kBeforeResults = R\"page(${page})page\"sv;
}
")
