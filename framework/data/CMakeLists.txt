find_package(pugixml REQUIRED)
pkg_check_modules(Zip REQUIRED IMPORTED_TARGET GLOBAL libzip)

add_layer(data USES base LIBRARIES PkgConfig::Zip pugixml::pugixml)
