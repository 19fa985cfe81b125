# add_layer(NAME [USES LAYER...] [LIBRARIES TARGET...] [EXCLUDE FOLDER...])
# makes a target of the current folder, which is framework/NAME.
# Its sources can include the public headers, their own, and those of the layers that
# it uses. Any other include fails to compile. It defines:
#
#   pathwise_NAME_headers  lets a target include "NAME/...", and what those headers need
#   pathwise_NAME_objects  the compiled sources, but for those in the excluded folders
#
# The global property PATHWISE_LAYER_OBJECTS lists the second target of every layer.
function(add_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "USES;LIBRARIES;EXCLUDE")

  # A folder that holds only a link to this layer, so that includes can start with its name.
  set(view ${CMAKE_CURRENT_BINARY_DIR}/view)
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${view}/${name} SYMBOLIC)

  list(TRANSFORM layer_USES REPLACE ".+" "pathwise_\\0_headers")
  add_library(pathwise_${name}_headers INTERFACE)
  target_include_directories(pathwise_${name}_headers INTERFACE ${view})
  target_link_libraries(pathwise_${name}_headers INTERFACE pathwise::interface ${layer_USES})

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  foreach(folder IN LISTS layer_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX "/${name}/${folder}/[^/]+$")
  endforeach()
  add_library(pathwise_${name}_objects OBJECT ${sources})
  target_link_libraries(pathwise_${name}_objects PRIVATE pathwise_${name}_headers ${layer_LIBRARIES})
  set_property(GLOBAL APPEND PROPERTY PATHWISE_LAYER_OBJECTS pathwise_${name}_objects)
endfunction()

# For code that is not hot, which compiles in half the time this way.
function(pathwise_optimise_lightly target)
  target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
endfunction()
