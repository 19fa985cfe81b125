// Runs an experiment from another program: print_bounds FILE.toml [KEY=VALUE]...
#include <iostream>
#include <pathwise/run.hpp>

int main(int argc, char** argv) {
  if (argc < 2) {
    std::cerr << "usage: print_bounds FILE.toml [KEY=VALUE]...\n";
    return 2;
  }
  try {
    pathwise::Request request;
    request.file = argv[1];
    request.set.assign(argv + 2, argv + argc);
    const pathwise::Results results = pathwise::run_experiment(request);
    for (const pathwise::RunResult& run : results.runs) {
      if (run.lower && run.dual) {
        std::cout << "the value lies between " << run.lower->mean << " and " << run.dual->mean
                  << '\n';
      }
    }
    return results.ok ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
