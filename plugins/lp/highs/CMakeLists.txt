find_package(highs 1.10 CONFIG QUIET)
if(NOT highs_FOUND)
  message(STATUS "HiGHS was not found, so the LP backend highs is not built")
  return()
endif()
add_builtin_plugin(highs highs::highs)

# A HiGHS that is not the system's is looked for where it lies now. Such a plugin is of no use on
# another machine, so packages leave it out.
get_target_property(library highs::highs LOCATION)
cmake_path(GET library PARENT_PATH folder)
if(NOT folder IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
  set_target_properties(pathwise_plugin_highs PROPERTIES
    INSTALL_RPATH ${folder} PATHWISE_COMPONENT highs)
endif()
