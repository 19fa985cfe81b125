# The installed tree can be moved: programs find the plugins in ../lib/pathwise/plugins. So the
# layout is the same everywhere, and does not follow GNUInstallDirs.
include(CMakePackageConfigHelpers)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME pathwise)

set_target_properties(pathwise_interface PROPERTIES EXPORT_NAME interface)
set_target_properties(pathwise_run PROPERTIES EXPORT_NAME run)
set_target_properties(pathwise_toolkit PROPERTIES EXPORT_NAME toolkit)
install(TARGETS pathwise_interface pathwise_toolkit pathwise_run runexp EXPORT pathwise-targets
  RUNTIME DESTINATION bin LIBRARY DESTINATION lib ARCHIVE DESTINATION lib
  INCLUDES DESTINATION include)
get_property(plugins TARGET pathwise_plugins PROPERTY MANUALLY_ADDED_DEPENDENCIES)
foreach(plugin IN LISTS plugins)
  get_target_property(component ${plugin} PATHWISE_COMPONENT)
  install(TARGETS ${plugin} LIBRARY DESTINATION lib/pathwise/plugins COMPONENT ${component})
endforeach()

# All that is installed, which scripts/run builds.
add_custom_target(product)
add_dependencies(product runexp pathwise_run pathwise_plugins)
if(TARGET runexp-mpi)
  install(TARGETS runexp-mpi RUNTIME DESTINATION bin COMPONENT mpi)
  add_dependencies(product runexp-mpi)
endif()

install(DIRECTORY framework/include/pathwise DESTINATION include)
install(DIRECTORY experiments examples DESTINATION share/pathwise PATTERN build EXCLUDE)
install(DIRECTORY plugins DESTINATION share/pathwise FILES_MATCHING PATTERN *.?pp)
install(DIRECTORY docs DESTINATION share/doc/pathwise PATTERN *.in EXCLUDE)
install(FILES README.md CHANGELOG.md DESTINATION share/doc/pathwise OPTIONAL)
configure_file(docs/runexp.1.in runexp.1 @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/runexp.1 DESTINATION share/man/man1)

write_basic_package_version_file(pathwise-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT pathwise-targets NAMESPACE pathwise:: DESTINATION lib/cmake/pathwise)
install(FILES cmake/pathwise-config.cmake cmake/pathwise_add_plugin.cmake
  ${PROJECT_BINARY_DIR}/pathwise-config-version.cmake DESTINATION lib/cmake/pathwise)

# The programs embed Chart.js, whose licence asks for its notice to go with them.
install(FILES /usr/share/doc/libjs-chart.js/copyright DESTINATION share/doc/pathwise
  RENAME copyright.chart.js OPTIONAL)
