#include "support/runexp.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace pathwise::test {
namespace {

namespace fs = std::filesystem;

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) {
    pointers.push_back(word.data());
  }
  pointers.push_back(nullptr);
  return pointers;
}

std::vector<std::string> environment_with(const std::vector<std::string>& additions) {
  std::vector<std::string> variables = additions;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view variable = *entry;
    const std::string_view name = variable.substr(0, variable.find('=') + 1);
    if (!name.starts_with("PATHWISE_") && std::ranges::none_of(additions, [&](const auto& added) {
          return added.starts_with(name);
        })) {
      variables.emplace_back(variable);
    }
  }
  return variables;
}

/// A child's peak memory starts from its parent's. This lowers ours to what we hold now; see
/// proc(5).
void forget_peak_memory() { std::ofstream("/proc/self/clear_refs") << 5; }

std::optional<fs::path> data_folder(const char* name, const char* content) {
  for (const char* parent : {PATHWISE_SOURCE_DIR "/data", PATHWISE_SOURCE_DIR "/../shared/data"}) {
    if (fs::exists(fs::path(parent) / name / content)) {
      return fs::path(parent) / name;
    }
  }
  return std::nullopt;
}

}  // namespace

TempFolder::TempFolder() {
  std::string name = fs::temp_directory_path() / "pathwise-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) {
    throw std::system_error(errno, std::generic_category(), name);
  }
  path_ = fs::canonical(name);
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path TempFolder::write(const fs::path& name, const std::string& bytes) const {
  fs::path file = path_ / name;
  fs::create_directories(file.parent_path());
  if (!(std::ofstream(file, std::ios::binary) << bytes << std::flush)) {
    throw std::runtime_error("cannot write " + file.string());
  }
  return file;
}

std::string read_file(const fs::path& file) {
  const std::ifstream stream(file, std::ios::binary);
  if (!stream) {
    throw std::runtime_error("cannot read " + file.string());
  }
  std::ostringstream bytes;
  bytes << stream.rdbuf();
  return bytes.str();
}

nlohmann::json Outcome::json() const {
  nlohmann::json parsed = nlohmann::json::parse(out, nullptr, false);
  if (parsed.is_discarded()) {
    throw std::runtime_error("no JSON; exit status " + std::to_string(status) + "\n" + err + out);
  }
  return parsed;
}

nlohmann::json Outcome::method(const std::string& name, int run) const {
  const nlohmann::json document = json();
  for (const nlohmann::json& method : document.at("runs").at(run).at("methods")) {
    if (method.at("name") == name) {
      return method;
    }
  }
  throw std::runtime_error("the results have no method " + name);
}

Process::Process(const Arguments& command, const Surroundings& surroundings) {
  forget_peak_memory();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 1, (streams_ / "out").c_str(), O_WRONLY | O_CREAT,
                                   0600);
  posix_spawn_file_actions_addopen(&actions, 2, (streams_ / "err").c_str(), O_WRONLY | O_CREAT,
                                   0600);
  if (!surroundings.folder.empty()) {
    posix_spawn_file_actions_addchdir_np(&actions, surroundings.folder.c_str());
  }
  Arguments words = command;
  std::vector<std::string> variables = environment_with(surroundings.environment);
  const int error = posix_spawnp(&id_, words[0].c_str(), &actions, nullptr,
                                 pointers_to(words).data(), pointers_to(variables).data());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw std::system_error(error, std::generic_category(), "cannot start " + command[0]);
  }
}

Process::~Process() {
  if (id_ != 0) {
    send(SIGKILL);
    waitpid(id_, nullptr, 0);
  }
}

void Process::send(int signal) const {
  if (id_ != 0) {
    kill(id_, signal);
  }
}

Outcome Process::wait() {
  int status = 0;
  rusage usage{};
  wait4(std::exchange(id_, 0), &status, 0, &usage);
  return {.status = WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status),
          .out = read_file(streams_ / "out"),
          .err = read_file(streams_ / "err"),
          .peak_bytes = 1024.0 * usage.ru_maxrss};
}

fs::path runexp_file() { return PATHWISE_RUNEXP; }

Outcome runexp(const Arguments& arguments, const Surroundings& surroundings) {
  Arguments command{runexp_file()};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return Process(command, surroundings).wait();
}

std::string experiment(const std::string& name) {
  return fs::path(PATHWISE_SOURCE_DIR) / "experiments" / name;
}

std::optional<fs::path> published_data() {
  return data_folder("ethanol-2011", "priceModelCalibInputFile.txt");
}

std::optional<fs::path> futures_data() { return data_folder("futures", "eex"); }

}  // namespace pathwise::test
