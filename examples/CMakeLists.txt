# A project of its own, which needs only an installed pathwise. Copy the folder to start yours.
cmake_minimum_required(VERSION 3.25)
project(pathwise_examples LANGUAGES CXX)

if(NOT COMMAND pathwise_add_plugin)
  find_package(pathwise REQUIRED)
endif()

pathwise_add_plugin(wind_farm wind_farm.cpp)
pathwise_add_plugin(normal_prices normal_prices.cpp)
pathwise_add_plugin(stochastic_volatility stochastic_volatility.cpp)
pathwise_add_plugin(normal_calls normal_calls.cpp)
pathwise_add_plugin(cross_check cross_check.cpp)
pathwise_add_plugin(lookahead lookahead.cpp)

if(pathwise_toolkit_FOUND OR TARGET pathwise_toolkit)
  foreach(name ridge_lsm po_momentum shifted_prices)
    pathwise_add_plugin(${name} ${name}.cpp)
    target_link_libraries(${name} PRIVATE pathwise::toolkit)
  endforeach()
endif()

add_executable(print_bounds print_bounds.cpp)
target_link_libraries(print_bounds PRIVATE pathwise::run)
