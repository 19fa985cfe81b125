add_library(pathwise_interface INTERFACE)
add_library(pathwise::interface ALIAS pathwise_interface)
target_include_directories(pathwise_interface INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(pathwise_interface INTERFACE cxx_std_20)

# What the project's own code builds with: headers are included as "numerics/graph.hpp".
add_library(pathwise_internal INTERFACE)
target_include_directories(pathwise_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(pathwise_internal INTERFACE pathwise::interface fmt::fmt)
target_compile_definitions(pathwise_internal INTERFACE PATHWISE_VERSION="${PROJECT_VERSION}")

# pathwise_add_library(NAME [SUBFOLDER...]) builds the static library pathwise_NAME from the
# current folder.
function(pathwise_add_library name)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp ${patterns})
  add_library(pathwise_${name} STATIC ${sources})
  target_link_libraries(pathwise_${name} PUBLIC pathwise_internal)
endfunction()

foreach(folder numerics readers markets contracts host/evaluation host/loading host/settings
    host/verify host/run tools)
  add_subdirectory(${folder})
endforeach()
