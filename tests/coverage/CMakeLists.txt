add_library(pathwise_coverage_study STATIC exact.cpp problems.cpp study.cpp)
target_link_libraries(pathwise_coverage_study PUBLIC pathwise_test_model)

add_executable(pathwise_coverage main.cpp)
target_link_libraries(pathwise_coverage PRIVATE pathwise_coverage_study TBB::tbb)
set_target_properties(pathwise_coverage PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

add_test_program(coverage slow pathwise_coverage_study)
