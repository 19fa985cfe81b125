#include "host/verify/verify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "host/loading/failure.hpp"
#include "host/verify/checks.hpp"
#include "host/verify/derivatives.hpp"

namespace pathwise {
namespace {

// Prices are tested on at least this many maturities, and on all that a basis uses.
constexpr int kLeastMaturities = 24;

bool same_setting(const Value& a, const Value& b) {
  return a.type == b.type && a.boolean == b.boolean && a.number == b.number && a.text == b.text &&
         std::ranges::equal(a.items, b.items, [](const Value& x, const Value& y) {
           return x.name == y.name && same_setting(x, y);
         });
}

// The bases and LP backends that were built, each with given options once.
std::vector<const Part*> distinct_helpers(const WiredRun& run) {
  std::vector<const Part*> parts;
  for (const WiredMethod& method : run.methods) {
    for (const Part& part : method.parts) {
      const auto is_twin = [&](const Part* other) {
        return other->plugin == part.plugin && same_setting(other->options, part.options);
      };
      if (part.component && part.plugin->kind != Kind::method &&
          std::ranges::none_of(parts, is_twin)) {
        parts.push_back(&part);
      }
    }
  }
  return parts;
}

const Basis* as_basis(const Part& part) {
  return part.plugin->kind == Kind::basis ? static_cast<const Basis*>(part.component.get())
                                          : nullptr;
}

// True if all pass.
bool run_checks(const Part& part, const std::vector<Check>& checks, const Context& context,
                std::vector<Verdict>& verdicts) {
  bool sound = true;
  for (const Check& check : checks) {
    Verdict& verdict = verdicts.emplace_back(Verdict{part.key, part.plugin->name, check.promise});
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

std::vector<Verdict> verify(const WiredRun& run, std::uint64_t seed, Context& context) {
  const TestBed bed{run.problem, seed, context};
  const std::vector<const Part*> helpers = distinct_helpers(run);
  int maturities = kLeastMaturities;
  for (const Part* part : helpers) {
    if (const Basis* basis = as_basis(*part)) {
      maturities =
          std::max(maturities, std::min(basis->maturities(), run.problem.simulation.stages));
    }
  }

  std::vector<Verdict> verdicts;
  std::vector<Check> of_prices = price_checks(bed, maturities);
  if (find_capability<SpotSensitivity>(*run.problem.prices) != nullptr) {
    of_prices.push_back({"sensitivities are the derivatives of the spot prices",
                         [&] { return check_derivatives(bed, run); }});
  }
  const bool sound_prices = run_checks(run.prices, of_prices, context, verdicts);
  if (!sound_prices) {
    std::ranges::find(verdicts, false, &Verdict::passed)->detail +=
        "\nThe asset and the bases are not tested on faulty prices.";
  } else {
    run_checks(run.asset, asset_checks(bed), context, verdicts);
  }
  for (const Part* part : helpers) {
    if (const Basis* basis = as_basis(*part); basis == nullptr) {
      run_checks(*part, lp_checks(static_cast<const LpBackend&>(*part->component)), context,
                 verdicts);
    } else if (sound_prices) {
      run_checks(*part, basis_checks(bed, *basis), context, verdicts);
    }
  }
  const bool sound = std::ranges::all_of(verdicts, &Verdict::passed);
  for (const WiredMethod& method : run.methods) {
    const Part& part = method.parts.front();
    verdicts.push_back(
        {part.key, part.plugin->name, "it can be built", method.method != nullptr, method.error});
    if (method.method && sound) {
      run_checks(part, method_checks({*method.problem, seed, context}, *method.method), context,
                 verdicts);
    } else if (method.method) {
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
