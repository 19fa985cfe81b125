add_test_program(loading quick pathwise_framework pathwise_test_support)
add_subdirectory(verify)

# Plugins that go wrong on request.
foreach(kind asset prices basis lp method values)
  pathwise_add_plugin(faulty_${kind} faulty/${kind}.cpp)
  target_compile_options(faulty_${kind} PRIVATE -O1)
  set_target_properties(faulty_${kind} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/faulty)
  add_dependencies(loading_tests faulty_${kind})
  add_dependencies(verify_tests faulty_${kind})
endforeach()
target_link_libraries(faulty_values PRIVATE pathwise::toolkit)
target_link_options(faulty_lp PRIVATE -ffast-math)
