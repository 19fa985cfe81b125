# The build type Sanitize: AddressSanitizer and UBSan. CI builds it from scratch every time, so it
# is made to compile fast.

# UBSan's checks of each pointer use would add half to the time. ASan stops at a null one anyway.
set(sanitizers -fsanitize=address,undefined -fno-sanitize=null,alignment,vptr)
add_compile_options(-g1 ${sanitizers} -fno-sanitize-recover=all)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_link_options(${sanitizers})

# gold, which comes with Debian's binutils, links these large objects in half the time.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold PATHWISE_HAS_GOLD)
if(PATHWISE_HAS_GOLD)
  add_link_options(-fuse-ld=gold)
endif()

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
  if(target STREQUAL pathwise_base_objects)
    # fmt's pragmas leave __OPTIMIZE__ defined, and Eigen's prefetches then fail to compile.
    target_compile_definitions(${target} PRIVATE EIGEN_DONT_VECTORIZE)
  endif()
  target_precompile_headers(${target} REUSE_FROM pathwise_precompiled)
endfunction()

file(CONFIGURE OUTPUT precompiled.cpp CONTENT "")
add_library(pathwise_precompiled OBJECT ${PROJECT_BINARY_DIR}/precompiled.cpp)
target_link_libraries(pathwise_precompiled PRIVATE pathwise::interface fmt::fmt)
target_precompile_headers(pathwise_precompiled PRIVATE
  <chrono> <cmath> <filesystem> <fstream> <mutex> <ranges> <set> <sstream>
  <fmt/format.h> <pathwise/plugin.hpp>)
cmake_language(DEFER CALL
  pathwise_for_each_target ${PROJECT_SOURCE_DIR} pathwise_share_precompiled_header)
