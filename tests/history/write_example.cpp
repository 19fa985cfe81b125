// Prints experiments/data/simulated_gas_history.csv.
#include <iostream>

#include "history/simulated.hpp"

int main() { std::cout << pathwise::test::example_history(); }
