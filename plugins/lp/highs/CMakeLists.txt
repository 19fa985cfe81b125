# Debian's CMake and pkg-config files for HiGHS name folders that do not exist.
find_library(HIGHS_LIBRARY highs HINTS ${PATHWISE_HIGHS_PREFIX}/lib)
find_path(HIGHS_INCLUDE_DIR lp_data/HighsCallbackStruct.h
  HINTS ${PATHWISE_HIGHS_PREFIX}/include PATH_SUFFIXES highs)
if(NOT HIGHS_LIBRARY OR NOT HIGHS_INCLUDE_DIR)
  message(STATUS "HiGHS was not found, so the LP backend highs is not built")
  return()
endif()
add_builtin_plugin(highs ${HIGHS_LIBRARY})
target_include_directories(pathwise_plugin_highs SYSTEM PRIVATE ${HIGHS_INCLUDE_DIR})

# A HiGHS that is not the system's is looked for where it lies now. Such a plugin is of no use on
# another machine, so packages leave it out.
cmake_path(GET HIGHS_LIBRARY PARENT_PATH folder)
if(NOT folder IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
  set_target_properties(pathwise_plugin_highs PROPERTIES
    INSTALL_RPATH ${folder} PATHWISE_COMPONENT highs)
endif()
