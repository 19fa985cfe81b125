pkg_check_modules(Nettle REQUIRED IMPORTED_TARGET nettle)
find_file(PATHWISE_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED
  DOC "Chart.js 3, which is embedded in reports (Debian: libjs-chart.js)")

set(computing pathwise_settings pathwise_readers pathwise_loading pathwise_evaluation
  pathwise_numerics)
list(TRANSFORM computing REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE computing_files)
add_custom_command(OUTPUT build_id.cpp VERBATIM
  COMMAND ${CMAKE_COMMAND} "-DLIBRARIES=${computing_files}" -DOUTPUT=build_id.cpp
    -P ${CMAKE_CURRENT_SOURCE_DIR}/write_build_id.cmake
  DEPENDS ${computing} write_build_id.cmake)

file(GLOB page CONFIGURE_DEPENDS report/*.html report/*.css report/*.js report/*.cmake)
add_custom_command(OUTPUT report_page.cpp VERBATIM
  COMMAND ${CMAKE_COMMAND} -DCHART_JS=${PATHWISE_CHART_JS} -DOUTPUT=report_page.cpp
    -P ${CMAKE_CURRENT_SOURCE_DIR}/report/write_page.cmake
  DEPENDS ${page} ${PATHWISE_CHART_JS})
set_source_files_properties(report_page.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)

file(GLOB sources CONFIGURE_DEPENDS folder/*.cpp report/*.cpp results/*.cpp sweep/*.cpp text/*.cpp)
add_library(pathwise_sweep STATIC ${sources} build_id.cpp report_page.cpp)
target_link_libraries(pathwise_sweep
  PUBLIC pathwise_internal ${computing}
  PRIVATE nlohmann_json::nlohmann_json PkgConfig::Nettle)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp)
add_library(pathwise_cli STATIC ${sources})
target_link_libraries(pathwise_cli
  PUBLIC pathwise_sweep
  PRIVATE pathwise_verify Boost::program_options)

# None of this code is hot, and it compiles in half the time this way.
foreach(target pathwise_sweep pathwise_cli)
  target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
endforeach()

add_executable(runexp main.cpp)
target_link_libraries(runexp PRIVATE pathwise_cli)
add_dependencies(runexp pathwise_plugins)

add_library(pathwise_run SHARED library/run.cpp)
target_link_libraries(pathwise_run PUBLIC pathwise::interface PRIVATE pathwise_sweep)
target_link_options(pathwise_run PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(pathwise_run PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
add_dependencies(pathwise_run pathwise_plugins)

# -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON leaves it out.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(MPI_FOUND)
  file(GLOB sources CONFIGURE_DEPENDS mpi/*.cpp)
  add_executable(runexp-mpi ${sources})
  target_compile_definitions(runexp-mpi PRIVATE OMPI_SKIP_MPICXX)
  target_link_libraries(runexp-mpi PRIVATE pathwise_cli MPI::MPI_CXX)
  add_dependencies(runexp-mpi pathwise_plugins)
else()
  message(STATUS "MPI was not found, so runexp-mpi is not built")
endif()
