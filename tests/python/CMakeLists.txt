if(PATHWISE_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  add_shell_tests(Python package_test.sh
    PATHWISE_PYTHON=${Python_EXECUTABLE} CMAKE_ARGS=-DPATHWISE_WERROR=${PATHWISE_WERROR})
endif()
