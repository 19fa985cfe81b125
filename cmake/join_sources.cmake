# Compiles the files of each folder as one, as they are linted. Most of the time of a build from
# scratch otherwise goes into the same headers and templates, again and again.

# pathwise_for_each_target(FOLDER FUNCTION) calls FUNCTION with each target that has sources.
function(pathwise_for_each_target folder function)
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(type ${target} TYPE)
    if(NOT type MATCHES "INTERFACE_LIBRARY|UTILITY")
      cmake_language(CALL ${function} ${target})
    endif()
  endforeach()
  get_directory_property(folders DIRECTORY ${folder} SUBDIRECTORIES)
  foreach(inner IN LISTS folders)
    pathwise_for_each_target(${inner} ${function})
  endforeach()
endfunction()

# A Highway file includes itself, and so stays apart.
function(pathwise_join_sources target)
  get_target_property(sources ${target} SOURCES)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  foreach(source IN LISTS sources)
    string(FIND ${source} ${PROJECT_BINARY_DIR}/ generated)
    if(NOT generated EQUAL 0 AND NOT source MATCHES "(/kernels/[a-z_]+|_kernels|/main)\\.cpp$"
        AND source MATCHES "^/.*/([a-z_]+)/[a-z_]+\\.cpp$")
      set_source_files_properties(${source} TARGET_DIRECTORY ${target}
        PROPERTIES UNITY_GROUP ${CMAKE_MATCH_1})
    endif()
  endforeach()
endfunction()

if(PATHWISE_JOIN_SOURCES)
  cmake_language(DEFER CALL pathwise_for_each_target ${PROJECT_SOURCE_DIR} pathwise_join_sources)
endif()
