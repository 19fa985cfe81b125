find_package(date REQUIRED)
find_package(ICU REQUIRED COMPONENTS i18n uc)
find_package(pugixml REQUIRED)
pkg_check_modules(Zip REQUIRED IMPORTED_TARGET libzip)
find_path(PATHWISE_LBFGSPP_INCLUDE_DIR LBFGSpp/BFGSMat.h REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp ${PROJECT_SOURCE_DIR}/framework/base/*.cpp
  ${PROJECT_SOURCE_DIR}/framework/data/*.cpp)
add_library(pathwise_toolkit STATIC ${sources})
add_library(pathwise::toolkit ALIAS pathwise_toolkit)
target_include_directories(pathwise_toolkit SYSTEM PRIVATE ${PATHWISE_LBFGSPP_INCLUDE_DIR})
target_compile_definitions(pathwise_toolkit
  PUBLIC PATHWISE_VERSION="${PROJECT_VERSION}" PRIVATE EIGEN_DONT_PARALLELIZE)

# Once installed, pathwise-config.cmake finds the libraries that it links.
set(private pathwise_internal Boost::headers date::date-tz Eigen3::Eigen hwy::hwy ICU::i18n ICU::uc
  PkgConfig::OpenBLAS PkgConfig::Zip pugixml::pugixml)
list(TRANSFORM private REPLACE ".+" "$<BUILD_INTERFACE:\\0>")
target_link_libraries(pathwise_toolkit
  PUBLIC pathwise::interface $<BUILD_INTERFACE:fmt::fmt> PRIVATE ${private})
