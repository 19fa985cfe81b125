# libFuzzer targets, run by hand; docs/files-and-limits.md has the commands.
option(PATHWISE_FUZZ "Build the fuzzers, with Clang" OFF)
if(NOT PATHWISE_FUZZ)
  return()
endif()

foreach(name readers settings)
  add_executable(fuzz_${name} ${name}_fuzzer.cpp)
  target_link_libraries(fuzz_${name} PRIVATE pathwise_${name})
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_compile_options(pathwise_${name} PRIVATE -fsanitize=fuzzer-no-link)
endforeach()
target_link_libraries(fuzz_settings PRIVATE pathwise_loading)
