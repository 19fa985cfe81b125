#include "host/cli/program.hpp"
#include "host/cli/signals.hpp"

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  return pathwise::run_interruptibly([&] { return pathwise::run_program(arguments); });
}
