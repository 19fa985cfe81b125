#include "host/cli/export.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "base/machine/files.hpp"
#include "base/settings/keys.hpp"
#include "base/text/mistakes.hpp"
#include "base/text/text.hpp"
#include "base/text/toml_writer.hpp"
#include "data/files/folder.hpp"
#include "pathwise/calibration.hpp"

namespace pathwise {
namespace {

namespace fs = std::filesystem;

// Copies the user's data files into the export, so that it refers to no path on this machine.
class DataExport {
 public:
  DataExport(const std::vector<DataFile>& data_files, MarketExport& market)
      : data_files_(data_files), market_(market) {}

  /// Adds the files that `value` names to the export, and points `value` at those copies.
  void take_files_of(Value& value) {
    const auto file = std::ranges::find(data_files_, fs::path(value.text), &DataFile::path);
    if (file != data_files_.end()) {
      value.text = add(*file);
    }
    for (Value& item : value.items) {
      take_files_of(item);
    }
  }

 private:
  fs::path add(const DataFile& file) {
    fs::path name = "data" / file.path.filename();
    for (int number = 2; added_.contains(name) && added_[name] != file.sha256; ++number) {
      name = fmt::format("data-{}", number) / file.path.filename();
    }
    if (!added_.emplace(name, file.sha256).second) {
      return name;
    }
    if (!fs::is_directory(file.path)) {
      market_.files.emplace_back(name, read_bytes(file.path, kLargestDataFile));
      return name;
    }
    for (const fs::path& member : data_files_in(file.path)) {
      market_.files.emplace_back(name / member.filename(), read_bytes(member, kLargestDataFile));
    }
    return name;
  }

  const std::vector<DataFile>& data_files_;
  MarketExport& market_;
  std::map<fs::path, std::string> added_;  // The checksums, by the name in the export.
};

std::string heading_of(const Calibration& calibration) {
  std::string text;
  if (!calibration.contracts.empty()) {
    text = fmt::format("# The market was fitted to futures prices from {} to {}.\n",
                       calibration.window.first_date, calibration.window.last_date);
  }
  for (const SpotWindow& window : calibration.spot_windows) {
    text += fmt::format("# {} was fitted to spot prices from {} to {}.\n",
                        in_quotes(window.commodity), window.first_date, window.last_date);
  }
  return text + '\n';
}

}  // namespace

void export_run(const WiredRun& run, const RunSettings& settings, const fs::path& folder) {
  MarketExport market{run.settings["prices"]};
  std::string heading;
  if (const auto* model = find_capability<Calibrated>(*run.problem.prices)) {
    market = model->exported();
    heading = heading_of(model->calibration());
  }
  Value whole = run.settings;
  std::erase_if(whole.items, [](const Value& table) {  // These need the history.
    return table.name == "model_risk" || table.name == "backtest";
  });
  std::ranges::find(whole.items, "prices", &Value::name)->items = std::move(market.prices.items);
  if (settings.plan.accuracy) {  // A size that is written out would no longer be chosen for it.
    for (Value& method : find_by_key(whole, "methods")->items) {
      std::erase_if(method.items, [&](const Value& entry) {
        return std::ranges::count(settings.defaults, entry.key) > 0;
      });
    }
  }
  DataExport(settings.data_files, market).take_files_of(whole);
  market.files.emplace_back("experiment.toml", heading + experiment_toml(whole));

  std::deque<PendingFile> files;
  for (const auto& [name, text] : market.files) {
    std::error_code error;
    if (fs::create_directories((folder / name).parent_path(), error); error) {
      throw InputError(
          fmt::format("--out: {} cannot be used: {}", folder.string(), error.message()));
    }
    PendingFile& file = files.emplace_back(folder / name);
    file.write(text);
    file.close();
    if (file.differs_from_existing()) {
      throw InputError(
          fmt::format("--out: {} is there already, with other contents; move it away, "
                      "or name another folder",
                      (folder / name).string()));
    }
  }
  std::ranges::for_each(files, &PendingFile::commit);
}

}  // namespace pathwise
