add_library(pathwise_interface INTERFACE)
add_library(pathwise::interface ALIAS pathwise_interface)
target_include_directories(pathwise_interface INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(pathwise_interface INTERFACE cxx_std_20)

include(${PROJECT_SOURCE_DIR}/cmake/add_layer.cmake)
foreach(folder base data markets state fitting bounds studies output)
  add_subdirectory(${folder})
endforeach()

# What plugins link: the layers that have public headers, in one archive. They get none of its
# private headers. Once it is installed, pathwise-config.cmake finds the libraries that it needs.
add_library(pathwise_toolkit STATIC)
add_library(pathwise::toolkit ALIAS pathwise_toolkit)
foreach(layer base data markets state fitting)
  target_link_libraries(pathwise_toolkit PRIVATE $<BUILD_INTERFACE:pathwise_${layer}_objects>)
endforeach()
target_link_libraries(pathwise_toolkit PUBLIC pathwise::interface $<BUILD_INTERFACE:fmt::fmt>)
target_compile_definitions(pathwise_toolkit PUBLIC PATHWISE_VERSION="${PROJECT_VERSION}")

add_subdirectory(host)
add_subdirectory(tools)
