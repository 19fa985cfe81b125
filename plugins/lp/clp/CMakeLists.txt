pkg_check_modules(Clp REQUIRED IMPORTED_TARGET clp)
add_builtin_plugin(clp PkgConfig::Clp PkgConfig::OpenBLAS)
