#include "run/workbench.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

namespace pathwise::test {

namespace fs = std::filesystem;

void Workbench::write_experiment(const std::string& more) const {
  folder.write("experiment.toml", read_file(PATHWISE_SOURCE_DIR "/tests/run/fixtures/small.toml") +
                                      "[methods.scripted]\nplugin = 'scripted'\nlog = 'log'\n" +
                                      more);
}

Arguments Workbench::command(const Arguments& more) const {
  Arguments words{runexp_file(), "experiment.toml"};
  words.insert(words.end(), more.begin(), more.end());
  words.insert(words.end(), {"--plugin-path", fs::path(SCRIPTED_PLUGIN).parent_path()});
  return words;
}

Process Workbench::start(const Arguments& more) const {
  return Process(command(more), {.folder = folder.path()});
}

int Workbench::fits() const {
  return exists("log") ? static_cast<int>(std::ranges::count(read("log"), '\n')) : 0;
}

void Workbench::wait_for_fits(int count) const {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (fits() < count) {
    if (std::chrono::steady_clock::now() > deadline) {
      throw std::runtime_error("the scripted method never started");
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

bool Workbench::exists(const std::string& name) const { return fs::exists(folder / name); }

json without_times(const std::string& document) {
  json results = json::parse(document);
  for (json& run : results["runs"]) {
    for (json& method : run["methods"]) {
      method.erase("seconds");
    }
  }
  return results;
}

}  // namespace pathwise::test
