#include "host/storage/export.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <utility>

#include "host/machine/files.hpp"
#include "host/settings/toml_writer.hpp"
#include "toolkit/markets/calibrated.hpp"

namespace pathwise {

void export_run(const WiredRun& run, const std::filesystem::path& folder) {
  MarketExport market{run.settings["prices"]};
  std::string heading;
  if (const auto* model = find_capability<Calibrated>(*run.problem.prices)) {
    market = model->exported();
    const Window& window = model->calibration().window;
    heading = fmt::format(
        "# The market was fitted to futures prices from {} to {}.\n"
        "# Its files have a row per stage, so they hold only for this start and step.\n\n",
        window.first_date, window.last_date);
  }
  Value whole = run.settings;
  std::ranges::find(whole.items, "prices", &Value::name)->items = std::move(market.prices.items);
  market.files.emplace_back("experiment.toml", heading + experiment_toml(whole));

  std::error_code error;
  if (std::filesystem::create_directories(folder, error); error) {
    throw InputError(fmt::format("--out: {} cannot be used: {}", folder.string(), error.message()));
  }
  std::deque<PendingFile> files;
  for (const auto& [name, text] : market.files) {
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
