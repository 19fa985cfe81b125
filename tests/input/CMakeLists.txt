pkg_check_modules(Zip REQUIRED IMPORTED_TARGET libzip)
add_test_program(input quick pathwise_framework pathwise_test_support PkgConfig::Zip)
add_subdirectory(capped)

pathwise_add_plugin(weekdays plugins/weekdays.cpp)
set_target_properties(weekdays PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/dated)
add_dependencies(input_tests weekdays)
