add_library(pathwise_test_model STATIC model.cpp)
target_link_libraries(pathwise_test_model PUBLIC pathwise_test_support pathwise_framework)
target_compile_definitions(pathwise_test_model PUBLIC
  PATHWISE_PLUGIN_DIR="${PATHWISE_PLUGIN_OUTPUT_DIRECTORY}")
target_compile_options(pathwise_test_model PRIVATE -O0)

add_test_program(numerics quick pathwise_test_model hwy::hwy)
