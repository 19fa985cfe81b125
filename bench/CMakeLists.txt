find_package(benchmark REQUIRED)
if(NOT TARGET pathwise_test_support)
  add_subdirectory(${PROJECT_SOURCE_DIR}/tests/support support)
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(pathwise_bench ${sources} ${PROJECT_SOURCE_DIR}/tests/history/simulated.cpp)
target_link_libraries(pathwise_bench PRIVATE
  pathwise_framework pathwise_test_support benchmark::benchmark hwy::hwy
  PkgConfig::OpenBLAS)
target_include_directories(pathwise_bench PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/tests)
target_compile_definitions(pathwise_bench PRIVATE PATHWISE_PEERS="${CMAKE_CURRENT_SOURCE_DIR}/peers/")
set_target_properties(pathwise_bench PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# add_peer(NAME HEADER LIBRARY) builds peers/NAME.cpp, if that library is installed.
function(add_peer name header library)
  find_path(${name}_HEADERS ${header})
  find_library(${name}_LIBRARY ${library})
  if(${name}_HEADERS AND ${name}_LIBRARY)
    add_executable(${name} peers/${name}.cpp)
    target_link_libraries(${name} PRIVATE ${${name}_LIBRARY} Eigen3::Eigen fmt::fmt)
    # With hidden symbols the program would not share QuantLib's evaluation date.
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}
      CXX_VISIBILITY_PRESET default VISIBILITY_INLINES_HIDDEN OFF)
    add_dependencies(pathwise_bench ${name})
  endif()
endfunction()
add_peer(quantlib_put ql/quantlib.hpp QuantLib)
add_peer(quantlib_storage ql/quantlib.hpp QuantLib)
add_peer(stopt_storage StOpt/regression/LocalLinearRegression.h stopt)
