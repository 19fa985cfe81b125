pkg_check_modules(Zip REQUIRED IMPORTED_TARGET libzip)
add_test_program(tables quick pathwise_framework pathwise_test_support PkgConfig::Zip)
