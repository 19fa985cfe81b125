if(PATHWISE_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  add_test(NAME Layout COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider
    -c /dev/null ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(Layout PROPERTIES LABELS slow)
endif()
