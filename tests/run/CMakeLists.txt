pathwise_add_plugin(run_tests_scripted fixtures/scripted.cpp)
set_target_properties(run_tests_scripted PROPERTIES
  OUTPUT_NAME scripted LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)
target_compile_options(run_tests_scripted PRIVATE -O0)

add_test_program(run quick pathwise_test_support pathwise_framework pathwise_run)
target_compile_definitions(run_tests PRIVATE SCRIPTED_PLUGIN="$<TARGET_FILE:run_tests_scripted>")
add_dependencies(run_tests run_tests_scripted)

# These need other programs, such as Chromium, and so run outside the sanitizers.
add_shell_tests(Run outside_test.sh)
add_shell_tests(Exports exports_test.sh)
get_property(shell_tests DIRECTORY PROPERTY TESTS)
set_tests_properties(${shell_tests} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 300)
