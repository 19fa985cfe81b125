#include "host/sweep/fingerprint.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/json/json.hpp"
#include "base/machine/files.hpp"
#include "host/sweep/build_id.hpp"

namespace pathwise {
namespace {

// The file's name is kept, since a plugin may choose a format by the extension.
void replace_paths_by_contents(Value& value, const std::vector<DataFile>& files) {
  for (Value& item : value.items) {
    replace_paths_by_contents(item, files);
  }
  for (const DataFile& file : files) {
    if (value.text == file.path.native()) {
      value.text = file.path.filename().string() + " " + file.sha256;
    }
  }
}

// Only the top level is sorted. Deeper down, order can matter: it numbers the commodities.
std::string describe(Value table, const RunSettings& run) {
  std::ranges::sort(table.items, {}, &Value::name);
  replace_paths_by_contents(table, run.data_files);
  return fmt::format("{} {}\n", table.key, one_line(json_of(table)));
}

}  // namespace

std::string fingerprint(const RunSettings& run, const Value& method,
                        const std::vector<PluginUse>& plugins,
                        const std::filesystem::path& lp_folder) {
  std::string inputs = fmt::format("pathwise {} {}\n", PATHWISE_VERSION, build_id());
  for (const char* section : {"simulation", "asset", "prices"}) {
    inputs += describe(run.settings[section], run);
  }
  if (const Value* backtest = run.settings.find("backtest")) {
    inputs += describe(*backtest, run);
  }
  inputs += describe(method, run);
  for (const PluginUse& plugin : plugins) {
    inputs += fmt::format("{} {}\n", plugin.key, plugin.sha256);
    inputs += plugin.kind == Kind::lp ? (lp_folder / "").lexically_normal().native() : "";
  }
  const std::string own = sha256_of_text(inputs);
  return run.variant ? fingerprint_of_variant(own, *run.variant) : own;
}

std::string fingerprint_of_variant(const std::string& of_run, const NamedVariant& variant) {
  return sha256_of_text(of_run + variant.name);
}

}  // namespace pathwise
