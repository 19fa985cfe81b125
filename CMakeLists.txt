cmake_minimum_required(VERSION 3.25)
project(pathwise VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Values energy assets, with a policy and a proof of how close to optimal it is")

option(PATHWISE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(PATHWISE_BENCH "Build the benchmarks" OFF)
option(PATHWISE_PYTHON "Build the core of the Python package" OFF)
option(PATHWISE_WERROR "Treat compiler warnings as errors" OFF)
option(PATHWISE_JOIN_SOURCES "Compile each folder as one file: faster from scratch, slower to edit" ON)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(PATHWISE_PLUGIN_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/pathwise/plugins)

# Designated initialisers leave fields at their defaults on purpose. GCC 12 reports overlaps that
# do not exist in std::string's operator+ (GCC bug 105329).
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict> $<$<BOOL:${PATHWISE_WERROR}>:-Werror>)
# A project that includes this one and sets no build type should not get it unoptimised.
add_compile_options("$<$<CONFIG:>:-O3;-DNDEBUG>")

include(cmake/join_sources.cmake)
if(CMAKE_BUILD_TYPE STREQUAL Sanitize)
  include(cmake/sanitize.cmake)
endif()
include(cmake/dependencies.cmake)
include(cmake/pathwise_add_plugin.cmake)

add_subdirectory(framework)
add_subdirectory(plugins)
add_library(pathwise::run ALIAS pathwise_run)
add_executable(pathwise::runexp ALIAS runexp)

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
  include(cmake/package.cmake)
  # Not built here, but known to editors and the linter.
  add_subdirectory(examples EXCLUDE_FROM_ALL)
endif()
if(PATHWISE_PYTHON)
  add_subdirectory(python)
endif()
if(PATHWISE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PATHWISE_BENCH AND EXISTS ${PROJECT_SOURCE_DIR}/bench)
  add_subdirectory(bench)
endif()
if(PATHWISE_CLANG_VERSION) # scripts/lint sets it.
  add_subdirectory(scripts)
endif()
