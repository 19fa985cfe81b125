#include "host/run/cli/program.hpp"
#include "host/run/cli/signals.hpp"

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  return pathwise::run_interruptibly([&] { return pathwise::run_program(arguments); });
}
