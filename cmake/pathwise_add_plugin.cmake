# pathwise_add_plugin(NAME SOURCE...) builds the target NAME as the plugin file NAME.so.
function(pathwise_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE pathwise::interface)
  # A missing symbol is then a link error, and not the end of the process at its first call.
  target_link_options(${name} PRIVATE LINKER:-z,defs LINKER:--as-needed)
  set_target_properties(${name} PROPERTIES
    PREFIX "" CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  # Where nobody chose, an unoptimised plugin would lose every comparison of times.
  if(NOT CMAKE_CXX_FLAGS MATCHES "(^| )-O")
    target_compile_options(${name} BEFORE PRIVATE $<$<CONFIG:>:-O2>)
  endif()
endfunction()
