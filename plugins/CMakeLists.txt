# add_builtin_plugin(NAME [LIBRARY...]) builds NAME.so from the sources of the current folder,
# just as a project outside would.
function(add_builtin_plugin name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  pathwise_add_plugin(pathwise_plugin_${name} ${sources})
  target_include_directories(pathwise_plugin_${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(pathwise_plugin_${name} PRIVATE pathwise::toolkit ${ARGN})
  set_target_properties(pathwise_plugin_${name} PROPERTIES
    PATHWISE_COMPONENT pathwise
    OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${PATHWISE_PLUGIN_OUTPUT_DIRECTORY})
  add_dependencies(pathwise_plugins pathwise_plugin_${name})
endfunction()

add_custom_target(pathwise_plugins)
file(GLOB lists CONFIGURE_DEPENDS */*/CMakeLists.txt)
foreach(list IN LISTS lists)
  cmake_path(GET list PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
