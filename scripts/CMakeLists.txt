# The plugin that scripts/lint loads into clang-tidy, which also supplies its symbols.
find_path(PATHWISE_CLANG_INCLUDE_DIR clang/AST/ASTContext.h
  PATHS /usr/lib/llvm-${PATHWISE_CLANG_VERSION}/include NO_DEFAULT_PATH REQUIRED)
add_library(tidy_own_code MODULE tidy_own_code.cpp)
target_include_directories(tidy_own_code SYSTEM PRIVATE ${PATHWISE_CLANG_INCLUDE_DIR})
target_compile_options(tidy_own_code PRIVATE -O0)
set_target_properties(tidy_own_code PROPERTIES PREFIX "" CXX_STANDARD 20)
