file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(pathwise_test_support STATIC ${sources})
target_include_directories(pathwise_test_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(pathwise_test_support PUBLIC nlohmann_json::nlohmann_json)
target_compile_definitions(pathwise_test_support PRIVATE
  PATHWISE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PATHWISE_RUNEXP="$<TARGET_FILE:runexp>")
target_compile_options(pathwise_test_support PRIVATE -O0)
add_dependencies(pathwise_test_support runexp)
