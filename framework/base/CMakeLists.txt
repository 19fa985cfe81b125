find_package(date REQUIRED)
find_package(ICU REQUIRED COMPONENTS i18n uc)
pkg_check_modules(Nettle REQUIRED IMPORTED_TARGET GLOBAL nettle)
find_path(PATHWISE_LBFGSPP_INCLUDE_DIR LBFGSpp/BFGSMat.h REQUIRED)

add_layer(base LIBRARIES Boost::headers date::date-tz Eigen3::Eigen hwy::hwy ICU::i18n ICU::uc
  PkgConfig::Nettle PkgConfig::OpenBLAS ${CMAKE_DL_LIBS})
target_include_directories(pathwise_base_objects SYSTEM PRIVATE ${PATHWISE_LBFGSPP_INCLUDE_DIR})
target_compile_definitions(pathwise_base_objects PRIVATE EIGEN_DONT_PARALLELIZE)
target_link_libraries(pathwise_base_headers INTERFACE fmt::fmt nlohmann_json::nlohmann_json)
# The kernels keep arrays of vectors, which the scalable targets (SVE, RVV) do not allow.
target_compile_definitions(pathwise_base_headers INTERFACE PATHWISE_VERSION="${PROJECT_VERSION}"
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
