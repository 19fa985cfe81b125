// Prints experiments/data/simulated_gas_history.csv, or with any argument simulated_gas_spot.csv.
#include <iostream>

#include "history/simulated.hpp"

int main(int count, char** /*arguments*/) {
  std::cout << (count > 1 ? pathwise::test::example_spot_history()
                          : pathwise::test::example_history());
}
