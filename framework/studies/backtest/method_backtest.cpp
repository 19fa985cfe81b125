#include "studies/backtest/method_backtest.hpp"

#include <system_error>
#include <utility>

#include "base/json/json.hpp"
#include "base/text/failure.hpp"

namespace pathwise {
namespace {

std::string with_backtest(Json method, BacktestServices services,
                          const std::function<Json(const BacktestServices&)>& run) {
  if (services.save) {
    services.save = [&method, save = std::move(services.save)](const Json& checkpoint) {
      save({{"method", method}, {"checkpoint", checkpoint}});
    };
  }
  services.monitor.warn = [&](std::string_view message) { method["warnings"].push_back(message); };
  try {
    Json backtest{{"promised", method["lower"]["mean"]}};
    backtest.update(run(services));
    method["backtest"] = std::move(backtest);
  } catch (const std::system_error&) {
    throw;
  } catch (...) {
    StopCheck{services.monitor.interrupted}();
    method.update({{"status", "failed"}, {"error", "its backtest failed: " + current_failure()}});
    for (const char* bound : {"lower", "lower_plain", "dual", "gap", "gap_se", "accuracy"}) {
      method[bound] = nullptr;
    }
  }
  return one_line(method);
}

}  // namespace

std::string add_backtest(const std::string& method, FittedPolicy policy,
                         const BacktestInputs& inputs, const ValuationSettings& settings,
                         BacktestServices services) {
  return with_backtest(Json::parse(method), std::move(services), [&](const BacktestServices& own) {
    return run_backtest(inputs, settings, own, std::move(policy));
  });
}

std::string resume_backtest_of(const std::string& unfinished, const BacktestInputs& inputs,
                               const ValuationSettings& settings, BacktestServices services) {
  const Json saved = Json::parse(unfinished);
  return with_backtest(saved["method"], std::move(services), [&](const BacktestServices& own) {
    return resume_backtest(inputs, settings, own, saved["checkpoint"]);
  });
}

}  // namespace pathwise
