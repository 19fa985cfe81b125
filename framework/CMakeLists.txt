add_library(pathwise_interface INTERFACE)
add_library(pathwise::interface ALIAS pathwise_interface)
target_include_directories(pathwise_interface INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(pathwise_interface INTERFACE cxx_std_20)

# The private headers, as in "toolkit/graph/nodes.hpp". No plugin gets them.
add_library(pathwise_internal INTERFACE)
target_include_directories(pathwise_internal INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
# The kernels keep arrays of vectors, which the scalable targets (SVE, RVV) do not allow.
target_compile_definitions(pathwise_internal INTERFACE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

add_subdirectory(toolkit)
add_subdirectory(host)
add_subdirectory(tools)
