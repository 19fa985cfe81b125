find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 REQUIRED)

Python_add_library(pathwise_python MODULE WITH_SOABI core.cpp)
target_link_libraries(pathwise_python PRIVATE pathwise_framework pybind11::headers)
target_compile_options(pathwise_python PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
target_link_options(pathwise_python PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
set_target_properties(pathwise_python PROPERTIES OUTPUT_NAME _core)
add_dependencies(pathwise_python pathwise_plugins)

# The package's folder is the prefix, so the core finds its plugins as libpathwise_run.so does.
get_property(plugins TARGET pathwise_plugins PROPERTY MANUALLY_ADDED_DEPENDENCIES)
install(TARGETS pathwise_python LIBRARY DESTINATION lib COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS ${plugins}
  LIBRARY DESTINATION lib/pathwise/plugins COMPONENT python EXCLUDE_FROM_ALL)
install(FILES /usr/share/doc/libjs-chart.js/copyright DESTINATION lib RENAME copyright.chart.js
  COMPONENT python EXCLUDE_FROM_ALL OPTIONAL)
