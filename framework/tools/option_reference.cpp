// Prints docs/reference/options.md from the declarations of the built-in plugins.
#include <iostream>

#include "host/loading/describe.hpp"
#include "host/settings/labels.hpp"
#include "host/settings/simulation.hpp"
#include "host/settings/sweep.hpp"
#include "studies/backtest/backtest_settings.hpp"
#include "studies/decision/positions.hpp"
#include "studies/model_risk/variants.hpp"

int main() {
  using namespace pathwise;
  try {
    Registry registry({plugin_search_path({}).back()});
    const std::string plugins = option_reference(registry);
    for (const std::string& warning : registry.warnings()) {
      std::cerr << warning << '\n';
    }
    std::cout
        << "# Options\n\n"
           "`scripts/update-option-docs` writes this page from the plugins' declarations, "
           "which\n`runexp --describe PLUGIN` also prints. In a key, `NAME` is a name that "
           "you choose, and `[]` is\nan item of a list. [Experiment files](experiment-files.md) "
           "says where each table goes.\n\n## Title, units and reference\n\n"
        << option_table(label_options()) << "\n## Model risk\n\n"
        << option_table({model_risk_option()}) << "\n## Backtests and positions\n\n"
        << option_table({backtest_option(), positions_option()}) << "\n## Simulation\n\n"
        << option_table(simulation_options()) << "\n## Sweep\n\n"
        << option_table(comparison_options()) << plugins;
    return registry.warnings().empty() ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
