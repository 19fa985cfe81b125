pathwise_add_library(numerics inventory po ridge)
find_path(PATHWISE_LBFGSPP_INCLUDE_DIR LBFGSpp/BFGSMat.h REQUIRED)
target_include_directories(pathwise_numerics SYSTEM PRIVATE ${PATHWISE_LBFGSPP_INCLUDE_DIR})
target_link_libraries(pathwise_numerics PRIVATE Eigen3::Eigen hwy::hwy PkgConfig::OpenBLAS)
# The kernels keep arrays of vectors, which the scalable targets (SVE, RVV) do not allow.
target_compile_definitions(pathwise_numerics PUBLIC
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
target_compile_definitions(pathwise_numerics PRIVATE EIGEN_DONT_PARALLELIZE)
# Joined with the rest, these would link OpenBLAS into runexp, which must set its threads before
# it is loaded.
set_source_files_properties(lsm.cpp sample_moments.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
