# The build type Sanitize: AddressSanitizer and UBSan. CI builds it from scratch every time, so it
# is made to compile fast. Clang takes little more than half of GCC's time.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  message(FATAL_ERROR "The build type Sanitize needs Clang; set CC and CXX")
endif()

# UBSan's checks of each pointer use would add half to the time. ASan stops at a null one anyway.
set(sanitizers -fsanitize=address,undefined -fno-sanitize=null,alignment,vptr,function)
add_compile_options(-g1 ${sanitizers} -fno-sanitize-recover=all
  -fsanitize-address-use-after-return=never)
add_compile_definitions(_GLIBCXX_ASSERTIONS PATHWISE_SANITIZED)
# Plugins may have no undefined symbols, so the sanitizers' runtime must be a shared library.
execute_process(COMMAND ${CMAKE_CXX_COMPILER} --print-runtime-dir
  OUTPUT_VARIABLE runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
add_link_options(${sanitizers} -shared-libsan LINKER:-rpath,${runtime} -fuse-ld=lld)

# Half of the rest goes into parsing the same headers. One precompiled header serves every target
# only if programs and libraries have the same flags.
set(CMAKE_POSITION_INDEPENDENT_CODE OFF)
add_compile_options(-fPIC)

function(pathwise_share_precompiled_header target)
  if(target STREQUAL pathwise_precompiled)
    return()
  endif()
  target_compile_options(${target} PRIVATE -O0)
  target_compile_definitions(${target} PRIVATE FMT_SHARED)
  target_precompile_headers(${target} REUSE_FROM pathwise_precompiled)

  # Unoptimised vector kernels would take half of the tests' time.
  get_target_property(kernels ${target} SOURCES)
  list(FILTER kernels INCLUDE REGEX "^/.*(/kernels/[a-z_]+|_kernels|/polynomial/products)\\.cpp$")
  if(kernels)
    set_source_files_properties(${kernels} TARGET_DIRECTORY ${target}
      PROPERTIES COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)
  endif()
endfunction()

file(CONFIGURE OUTPUT precompiled.cpp CONTENT "")
add_library(pathwise_precompiled OBJECT ${PROJECT_BINARY_DIR}/precompiled.cpp)
target_link_libraries(pathwise_precompiled PRIVATE pathwise::interface fmt::fmt)
target_precompile_headers(pathwise_precompiled PRIVATE
  <chrono> <cmath> <filesystem> <fstream> <mutex> <ranges> <set> <sstream>
  <fmt/format.h> <nlohmann/json.hpp> <pathwise/plugin.hpp>)
cmake_language(DEFER CALL
  pathwise_for_each_target ${PROJECT_SOURCE_DIR} pathwise_share_precompiled_header)
