pkg_check_modules(Nettle REQUIRED IMPORTED_TARGET nettle)
find_path(PATHWISE_RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
find_file(PATHWISE_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED
  DOC "Chart.js 3, which is embedded in reports (Debian: libjs-chart.js)")

# add_host_library(NAME FOLDER...) builds the static library pathwise_NAME.
function(add_host_library name)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(pathwise_${name} STATIC ${sources})
  target_link_libraries(pathwise_${name} PUBLIC pathwise_internal pathwise::toolkit)
endfunction()

# With the toolkit, all that can change a number. It must use nothing that calls OpenBLAS: runexp
# sets that library's threads before a plugin loads it.
add_host_library(engine machine loading settings simulation policies evaluation wiring accuracy)
target_include_directories(pathwise_engine SYSTEM PRIVATE ${PATHWISE_RANDOM123_INCLUDE_DIR})
target_compile_definitions(pathwise_engine PRIVATE BOOST_DLL_USE_STD_FS)
target_link_libraries(pathwise_engine
  PRIVATE Boost::headers PkgConfig::Nettle TBB::tbb toml11::toml11
  ${CMAKE_DL_LIBS})

add_custom_command(OUTPUT build_id.cpp VERBATIM
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=build_id.cpp
    "-DLIBRARIES=$<TARGET_FILE:pathwise_engine>;$<TARGET_FILE:pathwise_toolkit>"
    -P ${CMAKE_CURRENT_SOURCE_DIR}/results/write_build_id.cmake
  DEPENDS pathwise_engine pathwise_toolkit results/write_build_id.cmake)

file(GLOB page CONFIGURE_DEPENDS report/*.html report/*.css report/*.js report/*.cmake)
add_custom_command(OUTPUT report_page.cpp VERBATIM
  COMMAND ${CMAKE_COMMAND} -DCHART_JS=${PATHWISE_CHART_JS} -DOUTPUT=report_page.cpp
    -P ${CMAKE_CURRENT_SOURCE_DIR}/report/write_page.cmake
  DEPENDS ${page} ${PATHWISE_CHART_JS})
set_source_files_properties(report_page.cpp PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)

add_host_library(sweep results tables report storage sweep)
target_sources(pathwise_sweep PRIVATE build_id.cpp report_page.cpp)
target_link_libraries(pathwise_sweep PUBLIC pathwise_engine PRIVATE nlohmann_json::nlohmann_json)

add_host_library(verify verify)
target_link_libraries(pathwise_verify PUBLIC pathwise_engine)
target_compile_options(pathwise_verify PRIVATE -fopenmp-simd)

add_host_library(cli cli)
target_link_libraries(pathwise_cli
  PUBLIC pathwise_sweep PRIVATE pathwise_verify Boost::program_options)

# None of this code is hot, and it compiles in half the time this way.
foreach(target pathwise_sweep pathwise_cli)
  target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
endforeach()

add_executable(runexp cli/main.cpp)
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
