// A folder with a tiny experiment, in which a test runs runexp.
#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <chrono>
#include <nlohmann/json.hpp>
#include <string>
#include <thread>

#include "support/runexp.hpp"

namespace pathwise::test {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

class Workbench : public testing::Test {
 protected:
  Workbench() { write_experiment(""); }

  /// Writes experiment.toml: a small plant with the methods `static`, `lsm` and `scripted`, and
  /// then `more`. `scripted` logs each of its fits.
  void write_experiment(const std::string& more) const {
    folder.write("experiment.toml",
                 read_file(PATHWISE_SOURCE_DIR "/tests/run/fixtures/small.toml") +
                     "[methods.scripted]\nplugin = 'scripted'\nlog = 'log'\n" + more);
  }

  [[nodiscard]] Arguments command(const Arguments& more) const {
    Arguments words{runexp_file(), "experiment.toml"};
    words.insert(words.end(), more.begin(), more.end());
    words.insert(words.end(),
                 {"--plugin-path", std::filesystem::path(SCRIPTED_PLUGIN).parent_path()});
    return words;
  }

  [[nodiscard]] Process start(const Arguments& more) const {
    return Process(command(more), {.folder = folder.path()});
  }

  Outcome run(const Arguments& more = {}) const { return start(more).wait(); }

  [[nodiscard]] int fits() const {
    return exists("log") ? static_cast<int>(std::ranges::count(read("log"), '\n')) : 0;
  }

  void wait_for_fits(int count) const {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
    while (fits() < count) {
      if (std::chrono::steady_clock::now() > deadline) {
        throw std::runtime_error("the scripted method never started");
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
  }

  [[nodiscard]] std::string read(const std::string& name) const { return read_file(folder / name); }
  [[nodiscard]] bool exists(const std::string& name) const {
    return std::filesystem::exists(folder / name);
  }

  TempFolder folder;
};

/// A document of results, less what differs from one time to the next.
inline json without_times(const std::string& document) {
  json results = json::parse(document);
  for (json& run : results["runs"]) {
    for (json& method : run["methods"]) {
      method.erase("seconds");
    }
  }
  return results;
}

}  // namespace pathwise::test
