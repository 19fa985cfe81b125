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

# A Highway file includes itself, and so stays apart. CMake's own unity builds include by absolute
# paths, which keep a compiler's cache from serving a copy of the project.
function(pathwise_join_sources target)
  get_target_property(sources ${target} SOURCES)
  get_target_property(folder ${target} BINARY_DIR)
  file(REAL_PATH ${folder} real_folder)
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  set(groups "")
  foreach(source IN LISTS sources)
    string(FIND ${source} ${PROJECT_BINARY_DIR}/ generated)
    if(NOT generated EQUAL 0 AND NOT source MATCHES "(/kernels/[a-z_]+|_kernels|/polynomial/products|/main)\\.cpp$"
        AND source MATCHES "^/.*/([a-z_]+)/[a-z_]+\\.cpp$")
      list(APPEND groups ${CMAKE_MATCH_1})
      file(RELATIVE_PATH relative ${real_folder} ${source})
      string(APPEND includes_${CMAKE_MATCH_1} "#include \"${relative}\"\n")
      set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES HEADER_FILE_ONLY ON)
    endif()
  endforeach()
  list(REMOVE_DUPLICATES groups)
  foreach(group IN LISTS groups)
    set(joined ${folder}/${target}_${group}.cpp)
    file(CONFIGURE OUTPUT ${joined} CONTENT "${includes_${group}}" @ONLY)
    target_sources(${target} PRIVATE ${joined})
  endforeach()
endfunction()

if(PATHWISE_JOIN_SOURCES)
  cmake_language(DEFER CALL pathwise_for_each_target ${PROJECT_SOURCE_DIR} pathwise_join_sources)
endif()
