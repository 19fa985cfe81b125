pkg_check_modules(Nettle REQUIRED IMPORTED_TARGET nettle)
find_package(date REQUIRED)

pathwise_add_library(settings)
target_link_libraries(pathwise_settings
  PUBLIC pathwise_readers
  PRIVATE toml11::toml11 PkgConfig::Nettle date::date-tz
    $<TARGET_NAME_IF_EXISTS:pathwise_loading> $<TARGET_NAME_IF_EXISTS:pathwise_evaluation>)
