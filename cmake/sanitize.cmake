# The build type Sanitize: AddressSanitizer and UBSan. CI builds it from scratch every time, so it
# is made to compile fast.

# UBSan's checks of each pointer use would add half to the time. ASan stops at a null one anyway.
set(sanitizers -fsanitize=address,undefined -fno-sanitize=null,alignment,vptr)
add_compile_options(-g1 ${sanitizers} -fno-sanitize-recover=all)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_link_options(${sanitizers})

# Half of the rest goes into parsing the same headers. One precompiled header serves every target
# only if programs and libraries have the same flags.
set(CMAKE_POSITION_INDEPENDENT_CODE OFF)
add_compile_options(-fPIC)

# The files of a folder are compiled as one, as they are linted. A Highway file includes itself.
function(pathwise_join_sources target)
  get_target_property(sources ${target} SOURCES)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_compile_options(${target} PRIVATE -Wno-subobject-linkage)
  foreach(source IN LISTS sources)
    if(source MATCHES "^/.*/([a-z_]+)/[a-z_]+\\.cpp$")
      set(folder ${CMAKE_MATCH_1})
      if(NOT source MATCHES "/kernels_|/main\\.cpp|^${PROJECT_BINARY_DIR}")
        set_source_files_properties(${source} TARGET_DIRECTORY ${target}
          PROPERTIES UNITY_GROUP ${folder})
      endif()
    endif()
  endforeach()
endfunction()

function(pathwise_share_precompiled_header folder)
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  list(REMOVE_ITEM targets pathwise_precompiled)
  foreach(target IN LISTS targets)
    get_target_property(type ${target} TYPE)
    if(NOT type MATCHES "INTERFACE_LIBRARY|UTILITY")
      target_compile_options(${target} PRIVATE -O0)
      pathwise_join_sources(${target})
      target_compile_definitions(${target} PRIVATE FMT_SHARED)
      if(target STREQUAL pathwise_numerics)
        # fmt's pragmas leave __OPTIMIZE__ defined, and Eigen's prefetches then fail to compile.
        target_compile_definitions(${target} PRIVATE EIGEN_DONT_VECTORIZE)
      endif()
      target_precompile_headers(${target} REUSE_FROM pathwise_precompiled)
    endif()
  endforeach()
  get_directory_property(folders DIRECTORY ${folder} SUBDIRECTORIES)
  foreach(inner IN LISTS folders)
    pathwise_share_precompiled_header(${inner})
  endforeach()
endfunction()

file(CONFIGURE OUTPUT precompiled.cpp CONTENT "")
add_library(pathwise_precompiled OBJECT ${PROJECT_BINARY_DIR}/precompiled.cpp)
target_link_libraries(pathwise_precompiled PRIVATE pathwise::interface fmt::fmt)
target_precompile_headers(pathwise_precompiled PRIVATE
  <chrono> <cmath> <filesystem> <fstream> <mutex> <ranges> <set> <sstream>
  <fmt/format.h> <pathwise/plugin.hpp>)
cmake_language(DEFER CALL pathwise_share_precompiled_header ${PROJECT_SOURCE_DIR})
