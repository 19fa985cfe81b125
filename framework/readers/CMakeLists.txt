pkg_check_modules(Zip REQUIRED IMPORTED_TARGET libzip)
find_package(pugixml REQUIRED)

pathwise_add_library(readers curves history loadings tables time)
target_link_libraries(pathwise_readers PRIVATE Boost::headers PkgConfig::Zip pugixml::pugixml)
