# `cpack` in the build folder makes a Debian package.

# Debian's maintainer is whoever builds the package.
if(NOT CPACK_PACKAGE_CONTACT)
  foreach(field name email)
    execute_process(COMMAND git config user.${field} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
      OUTPUT_VARIABLE git_${field} OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  endforeach()
  if(git_name AND git_email)
    set(CPACK_PACKAGE_CONTACT "${git_name} <${git_email}>")
  else()
    set(CPACK_PACKAGE_CONTACT "Local build <root@localhost>")
  endif()
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_DESCRIPTION
  "runexp values plants, storage and options by least squares Monte Carlo and
pathwise optimization, and brackets each value between two bounds. The package
also holds the headers, toolkit and CMake files for writing plugins.")
set(CPACK_PACKAGE_VENDOR "")
set(CPACK_STRIP_FILES ON)
# Without runexp-mpi, which belongs with a cluster's own MPI and would make everyone install one.
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};pathwise;pathwise;/")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS tzdata)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake (>= 3.25)" g++ libfmt-dev
  libhowardhinnant-date-dev libhwy-dev libicu-dev libopenblas-dev libpugixml-dev libzip-dev)
include(CPack)
