// Runs the built programs as a user would. Link pathwise_test_support.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

namespace pathwise::test {

using Arguments = std::vector<std::string>;

/// A new folder, removed with all it holds when this object ends.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

  /// Writes a file, and any folders on the way to it. Returns its path.
  std::filesystem::path write(const std::filesystem::path& name, const std::string& bytes) const;

 private:
  std::filesystem::path path_;
};

/// Throws if it cannot be read.
std::string read_file(const std::filesystem::path& file);

struct Outcome {
  int status = 0;  ///< The exit status, or minus the signal that killed the process.
  std::string out;
  std::string err;
  double peak_bytes = 0;  ///< Resident memory.

  /// Standard output, parsed; include <nlohmann/json.hpp>. Throws, quoting `err`, if it is no JSON.
  [[nodiscard]] nlohmann::json json() const;

  /// The element of `methods` with this name. Throws if there is none.
  [[nodiscard]] nlohmann::json method(const std::string& name, int run = 0) const;
};

struct Surroundings {
  std::filesystem::path folder;  ///< The working folder, if not the test's own.
  /// NAME=VALUE. Variables that start with PATHWISE_ are not inherited.
  std::vector<std::string> environment;
};

/// A program that runs beside the test. It is killed if the test does not wait for it.
class Process {
 public:
  /// `command[0]` is looked for in PATH.
  explicit Process(const Arguments& command, const Surroundings& surroundings = {});
  ~Process();

  void send(int signal) const;
  Outcome wait();

 private:
  TempFolder streams_;
  pid_t id_ = 0;
};

/// The path of the built `runexp`.
std::filesystem::path runexp_file();

Outcome runexp(const Arguments& arguments, const Surroundings& surroundings = {});

/// The path of a file in experiments/, such as experiment("ethanol_jan.toml").
/// An absolute path stays as it is.
std::string experiment(const std::string& name);

/// The folder of the authors' data files. Without it a test should GTEST_SKIP() <<
/// kNoPublishedData.
std::optional<std::filesystem::path> published_data();
inline constexpr const char* kNoPublishedData =
    "the published data is absent; scripts/get-ethanol-data fetches it";

/// The folder of exchanges' real exports, which may not be passed on. Likewise.
std::optional<std::filesystem::path> futures_data();
inline constexpr const char* kNoFuturesData = "the exchanges' exports are absent from data/futures";

}  // namespace pathwise::test
