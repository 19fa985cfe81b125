// Any experiment file and any --set give checked settings or an InputError. Lines that begin with
// "!" are arguments of --set, and the others are the file. Plugins come from PATHWISE_PLUGIN_PATH.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <fstream>
#include <sstream>
#include <string>

#include "host/settings/experiment.hpp"
#include "host/wiring/wiring.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static pathwise::Registry registry(pathwise::plugin_search_path({}));
  static const std::string path = "/proc/self/fd/" + std::to_string(memfd_create("experiment", 0));

  pathwise::ExperimentSource source{.file = path};
  std::istringstream lines(std::string(data, data + size));
  std::ofstream file(path, std::ios::binary);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with('!')) {
      source.assignments.push_back(line.substr(1));
    } else {
      file << line << (lines.eof() ? "" : "\n");
    }
  }
  file.close();

  try {
    const pathwise::Experiment experiment(source);
    const pathwise::RunSettings run = experiment.run(experiment.run_count() - 1, registry);
    if (run.simulation.stages <= 400) {  // Larger ones are only slow.
      pathwise::wire(run, registry, {.with_methods = false});
    }
  } catch (const pathwise::InputError&) {
    // A refusal is a right answer. Any other exception ends the process.
  }
  return 0;
}
