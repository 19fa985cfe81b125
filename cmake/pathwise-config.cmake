# find_package(pathwise) gives pathwise_add_plugin() and the targets pathwise::interface (the
# headers), pathwise::run (the library behind pathwise/run.hpp) and pathwise::runexp.
include(${CMAKE_CURRENT_LIST_DIR}/pathwise-targets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/pathwise_add_plugin.cmake)
