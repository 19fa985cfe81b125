find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_custom_target(quick_tests)

# add_test_program(NAME LABEL [LIBRARY...]) builds NAME_tests from the current folder's *_test.cpp.
# Tests labelled "quick" also run under the sanitizers; the others are labelled "slow".
function(add_test_program name label)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(${name}_tests ${sources})
  target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(${name}_tests
    PRIVATE pathwise_host_headers pathwise::toolkit GTest::gmock_main ${ARGN})
  target_compile_definitions(${name}_tests PRIVATE
    PATHWISE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PATHWISE_BINARY_DIR="${PROJECT_BINARY_DIR}")
  # The tests' own code is not hot, and compiles several times faster this way.
  target_compile_options(${name}_tests PRIVATE -O0)
  set_target_properties(${name}_tests PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_dependencies(${name}_tests pathwise_plugins)
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${label})
  if(label STREQUAL quick)
    add_dependencies(quick_tests ${name}_tests)
  endif()
endfunction()

# add_shell_tests(SUITE SCRIPT [NAME=VALUE...]) makes a slow test of each of the script's functions
# in CamelCase, with those variables. Some take half a minute, so their COST starts them early, even
# in a new build folder, where CTest knows no times.
function(add_shell_tests suite script)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${script})
  file(STRINGS ${script} tests REGEX "^[A-Z][A-Za-z]+\\(\\)")
  list(TRANSFORM tests REPLACE "\\(.*" "")
  foreach(test IN LISTS tests)
    add_test(NAME ${suite}.${test} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${test})
    set_tests_properties(${suite}.${test} PROPERTIES LABELS slow COST 10)
    set_property(TEST ${suite}.${test} PROPERTY ENVIRONMENT
      PATHWISE_SOURCE_DIR=${PROJECT_SOURCE_DIR} PATHWISE_BINARY_DIR=${PROJECT_BINARY_DIR} ${ARGN})
  endforeach()
endfunction()

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
  cmake_path(GET list PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
