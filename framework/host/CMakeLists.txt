add_layer(host USES base data markets state fitting bounds studies output EXCLUDE main mpi library
  LIBRARIES Boost::program_options toml11::toml11)
target_compile_definitions(pathwise_host_objects PRIVATE BOOST_DLL_USE_STD_FS)
pathwise_optimise_lightly(pathwise_host_objects)

# All of the framework, for its programs and its tests. Of the toolkit it must use nothing that calls
# OpenBLAS: runexp sets that library's threads before a plugin loads it.
add_library(pathwise_engine STATIC)
target_link_libraries(pathwise_engine PUBLIC pathwise_host_headers pathwise::toolkit
  PRIVATE pathwise_bounds_objects pathwise_studies_objects pathwise_output_objects pathwise_host_objects)

# The same with a checksum of itself, by which saved results are told apart.
add_custom_command(OUTPUT build_id.cpp VERBATIM
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=build_id.cpp
    "-DLIBRARIES=$<TARGET_FILE:pathwise_engine>;$<TARGET_FILE:pathwise_toolkit>"
    -P ${CMAKE_CURRENT_SOURCE_DIR}/sweep/write_build_id.cmake
  DEPENDS pathwise_engine pathwise_toolkit sweep/write_build_id.cmake)
add_library(pathwise_build_id OBJECT build_id.cpp)
add_library(pathwise_framework INTERFACE)
target_link_libraries(pathwise_framework INTERFACE $<TARGET_OBJECTS:pathwise_build_id> pathwise_engine)
add_dependencies(pathwise_framework pathwise_build_id)

add_executable(runexp main/main.cpp)
target_link_libraries(runexp PRIVATE pathwise_framework)
add_dependencies(runexp pathwise_plugins)

add_library(pathwise_run SHARED library/run.cpp)
target_link_libraries(pathwise_run PUBLIC pathwise::interface PRIVATE pathwise_framework)
target_link_options(pathwise_run PRIVATE LINKER:--exclude-libs,ALL)
pathwise_optimise_lightly(pathwise_run)
# Raise SOVERSION together with PATHWISE_INTERFACE_VERSION.
set_target_properties(pathwise_run PROPERTIES SOVERSION 2)
add_dependencies(pathwise_run pathwise_plugins)

# -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON leaves it out.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(MPI_FOUND)
  file(GLOB sources CONFIGURE_DEPENDS mpi/*.cpp)
  add_executable(runexp-mpi ${sources})
  target_compile_definitions(runexp-mpi PRIVATE OMPI_SKIP_MPICXX)
  target_link_libraries(runexp-mpi PRIVATE pathwise_framework MPI::MPI_CXX)
  add_dependencies(runexp-mpi pathwise_plugins)
else()
  message(STATUS "MPI was not found, so runexp-mpi is not built")
endif()
