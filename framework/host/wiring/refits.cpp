#include "host/wiring/refits.hpp"

#include <utility>

#include "base/calendar/later_calendar.hpp"
#include "host/wiring/method_plugin.hpp"
#include "pathwise/calibration.hpp"

namespace pathwise {
namespace {

// A model's memory is in proportion to its stages and past prices. So many take about 0.2 GB.
constexpr double kMaxKeptSteps = 2e6;

double steps_of(const PriceModel& model, int stages) {
  double steps = stages;
  if (const auto* calibrated = find_capability<Calibrated>(model)) {
    for (const SpotWindow& window : calibrated->calibration().spot_windows) {
      steps += window.prices;
    }
  }
  return steps;
}

}  // namespace

Refits::LaterModel Refits::calibrate(const Restart& restart) {
  if (const auto known = kept_.find(restart.stage);
      known != kept_.end() && known->second.settings.later_start == restart.market) {
    return known->second;
  }
  LaterModel model{settings_};
  model.settings.simulation.stages -= restart.stage;
  model.settings.calendar = std::make_shared<LaterCalendar>(*settings_.calendar, restart.stage);
  model.settings.later_start = restart.market;
  model.prices = rebuild_prices(run_, model.settings, run_.prices.options);
  if (run_.methods.size() > 1 && kept_steps_ < kMaxKeptSteps) {
    kept_steps_ += steps_of(*model.prices, model.settings.simulation.stages);
    kept_.emplace(restart.stage, model);
  }
  return model;
}

std::shared_ptr<const BuiltMethod> Refits::build(int method, const Restart& restart,
                                                 const FitSettings& sizes) {
  const LaterModel model = calibrate(restart);
  const auto rest = std::make_shared<WiredRun>(model.settings.calendar, run_.prices, run_.asset);
  rest->prices.component = model.prices;
  rest->asset.component = rest_of_asset(std::static_pointer_cast<const Asset>(run_.asset.component),
                                        restart.stage, restart.state);
  rest->methods.push_back(run_.methods[method]);
  rest->methods[0].lp_files = std::make_shared<LpFiles>();
  return MethodPlugin(model.settings, rest, 0, threads_).build(sizes);
}

}  // namespace pathwise
