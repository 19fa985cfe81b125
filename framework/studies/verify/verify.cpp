#include "studies/verify/verify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "base/text/failure.hpp"
#include "studies/verify/checks.hpp"
#include "studies/verify/derivatives.hpp"

namespace pathwise {
namespace {

// Prices are tested on at least this many maturities, and on all that a basis uses.
constexpr int kLeastMaturities = 24;

// Appends the verdicts, and returns whether all the checks passed.
bool run_checks(const PluginUnderTest& plugin, const std::vector<Check>& checks,
                const Context& context, std::vector<Verdict>& verdicts) {
  bool sound = true;
  for (const Check& check : checks) {
    Verdict& verdict = verdicts.emplace_back(Verdict{plugin.key, plugin.name, check.promise});
    try {
      verdict.detail = check.run();
      verdict.passed = true;
    } catch (...) {
      verdict.detail = current_failure();
    }
    if (context.interrupted()) {
      throw Interrupted();
    }
    sound = sound && verdict.passed;
    if (check.essential && !verdict.passed) {
      verdict.detail += "\nThis plugin's other checks wait until this one passes.";
      break;
    }
  }
  return sound;
}

}  // namespace

std::vector<Verdict> verify(const PluginsUnderTest& run, std::uint64_t seed, Context& context) {
  const TestBed bed{run.problem, seed, context};
  int maturities = kLeastMaturities;
  for (const PluginUnderTest& basis : run.bases) {
    const int used = static_cast<const Basis&>(*basis.component).maturities();
    maturities = std::max(maturities, std::min(used, run.problem.simulation.stages));
  }

  std::vector<Verdict> verdicts;
  std::vector<Check> of_prices = price_checks(bed, maturities);
  if (find_capability<SpotSensitivity>(*run.problem.prices) != nullptr) {
    of_prices.push_back({"sensitivities are the derivatives of the spot prices",
                         [&] { return check_derivatives(bed, run.price_recipe); }});
  }
  const bool sound_prices = run_checks(run.prices, of_prices, context, verdicts);
  if (!sound_prices) {
    std::ranges::find(verdicts, false, &Verdict::passed)->detail +=
        "\nThe asset and the bases are not tested on faulty prices.";
  } else {
    run_checks(run.asset, asset_checks(bed), context, verdicts);
  }
  for (const PluginUnderTest& basis :
       sound_prices ? std::span(run.bases) : std::span<const PluginUnderTest>()) {
    run_checks(basis, basis_checks(bed, static_cast<const Basis&>(*basis.component)), context,
               verdicts);
  }
  for (const PluginUnderTest& backend : run.backends) {
    run_checks(backend, lp_checks(static_cast<const LpBackend&>(*backend.component)), context,
               verdicts);
  }
  const bool sound = std::ranges::all_of(verdicts, &Verdict::passed);
  for (const PluginUnderTest& plugin : run.methods) {
    const auto* method = static_cast<const Method*>(plugin.component);
    verdicts.push_back(
        {plugin.key, plugin.name, "it can be built", method != nullptr, plugin.error});
    if (method != nullptr && sound) {
      run_checks(plugin, method_checks({*plugin.problem, seed, context}, *method), context,
                 verdicts);
    } else if (method != nullptr) {
      verdicts.back().detail = "Its fit is tested once the other plugins pass.";
    }
  }
  return verdicts;
}

std::string format_verdicts(const std::vector<Verdict>& verdicts) {
  std::string text;
  const Verdict* previous = nullptr;
  for (const Verdict& verdict : verdicts) {
    if (previous == nullptr || previous->key != verdict.key) {
      text += fmt::format("{} ({})\n", verdict.plugin, verdict.key);
    }
    previous = &verdict;
    text += fmt::format("  {:<8}{}\n", verdict.passed ? "ok" : "FAILED", verdict.check);
    std::istringstream lines(verdict.detail);
    for (std::string line; std::getline(lines, line);) {
      text += fmt::format("{:12}{}\n", "", line);
    }
  }
  const auto failed = std::ranges::count(verdicts, false, &Verdict::passed);
  return text + (failed == 0 ? fmt::format("\nAll {} checks passed.\n", verdicts.size())
                             : fmt::format("\n{} of {} checks failed.\n", failed, verdicts.size()));
}

}  // namespace pathwise
