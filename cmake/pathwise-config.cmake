# find_package(pathwise) gives pathwise_add_plugin() and the targets pathwise::interface (the
# headers), pathwise::toolkit (the library behind pathwise/toolkit/), pathwise::run (that behind
# pathwise/run.hpp) and pathwise::runexp.
include(${CMAKE_CURRENT_LIST_DIR}/pathwise_add_plugin.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/pathwise-targets.cmake)

# Only the toolkit needs further libraries, so their absence stops no one else.
function(pathwise_complete_toolkit)
  set(names fmt hwy openblas pugixml zip)
  set(libraries "")
  set(missing "")
  foreach(name IN LISTS names)
    find_library(PATHWISE_${name}_LIBRARY ${name})
    if(PATHWISE_${name}_LIBRARY)
      list(APPEND libraries ${PATHWISE_${name}_LIBRARY})
    else()
      list(APPEND missing lib${name}-dev)
      list(APPEND libraries ${name})
    endif()
  endforeach()
  set_property(TARGET pathwise::toolkit PROPERTY
    INTERFACE_LINK_LIBRARIES pathwise::interface ${libraries} ${CMAKE_DL_LIBS})

  set(pathwise_toolkit_FOUND TRUE PARENT_SCOPE)
  if(missing)
    list(JOIN missing " " missing)
    set(cause "pathwise::toolkit needs more libraries; on Debian, install ${missing}")
    set(pathwise_toolkit_FOUND FALSE PARENT_SCOPE)
    if(pathwise_FIND_REQUIRED_toolkit)
      set(pathwise_FOUND FALSE PARENT_SCOPE)
      set(pathwise_NOT_FOUND_MESSAGE "${cause}" PARENT_SCOPE)
    elseif(NOT pathwise_FIND_QUIETLY)
      message(STATUS "${cause}")
    endif()
  endif()
endfunction()
pathwise_complete_toolkit()
