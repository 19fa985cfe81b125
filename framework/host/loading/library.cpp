#include "host/loading/library.hpp"

#include <dlfcn.h>
#include <link.h>

#include <boost/dll/shared_library.hpp>
#include <cfenv>
#include <map>
#include <mutex>
#include <stdexcept>
#include <string>
#include <system_error>

namespace pathwise {
namespace {

constexpr const char* kEntryName = "pathwise_plugin";

// Objects and exceptions may outlive any owner of the library, so it is never unloaded. Symbols
// are bound at once, since a missing one would otherwise end the process at its first call.
constexpr auto kLoadMode = static_cast<boost::dll::load_mode::type>(RTLD_NOW | RTLD_NODELETE);

std::string loader_message(const std::error_code& error) {
  const char* message = dlerror();
  const std::string text = message != nullptr ? message : error.message();
  const std::size_t end = text.find(": cannot open shared object file");
  if (end == std::string::npos) {
    return "the dynamic loader refuses it: " + text;
  }
  return "it needs the library " + text.substr(0, end) + ", which is missing";
}

// The loader returns the code that it already has for a path, even if the file has since changed.
void check_unchanged_since_loaded(const std::filesystem::path& file, const std::string& sha256) {
  static std::mutex mutex;
  static std::map<std::filesystem::path, std::string> checksums;
  const std::scoped_lock lock(mutex);
  if (checksums.try_emplace(file, sha256).first->second != sha256) {
    throw std::runtime_error(
        "it has changed since this process loaded it, and a library cannot be loaded twice; start "
        "the program or the Python session again");
  }
}

}  // namespace

const PluginEntry& load_library(const std::filesystem::path& file, const std::string& sha256) {
  // A library linked with -ffast-math turns on flush-to-zero as it loads, for everyone's numbers.
  std::fenv_t arithmetic;
  std::fegetenv(&arithmetic);
  std::error_code error;
  const boost::dll::shared_library library(file, kLoadMode, error);
  std::fesetenv(&arithmetic);
  if (error) {
    throw std::runtime_error(loader_message(error));
  }
  check_unchanged_since_loaded(file, sha256);
  const PluginEntry* entry =
      library.has(kEntryName) ? library.get<const PluginEntry*()>(kEntryName)() : nullptr;
  if (entry == nullptr) {
    throw std::runtime_error(std::string("it does not export ") + kEntryName);
  }
  return *entry;
}

std::filesystem::path host_file() {
  Dl_info info;
  link_map* map = nullptr;
  const bool found =
      dladdr1(&kLoadMode, &info, reinterpret_cast<void**>(&map), RTLD_DL_LINKMAP) != 0;
  // The main program has no name in the link map, and its argv[0] may be anything.
  const bool in_library = found && map->l_name[0] != '\0';
  return std::filesystem::weakly_canonical(in_library ? map->l_name : "/proc/self/exe");
}

}  // namespace pathwise
