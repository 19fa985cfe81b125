find_file(PATHWISE_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED
  DOC "Chart.js 3, which is embedded in reports (Debian: libjs-chart.js)")

add_layer(output USES base LIBRARIES Boost::headers)
pathwise_optimise_lightly(pathwise_output_objects)

file(GLOB page CONFIGURE_DEPENDS report/*.html report/*.css report/*.js report/*.cmake)
add_custom_command(OUTPUT report_page.cpp VERBATIM
  COMMAND ${CMAKE_COMMAND} -DCHART_JS=${PATHWISE_CHART_JS} -DOUTPUT=report_page.cpp
    -P ${CMAKE_CURRENT_SOURCE_DIR}/report/write_page.cmake
  DEPENDS ${page} ${PATHWISE_CHART_JS})
set_source_files_properties(report_page.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
target_sources(pathwise_output_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/report_page.cpp)
