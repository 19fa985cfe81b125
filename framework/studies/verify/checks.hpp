// The checks of each kind of plugin.
#pragma once

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "pathwise/plugin.hpp"

namespace pathwise {

/// The problem, seed and context on which plugins are tested. It outlives the checks.
struct TestBed {
  const Problem& problem;
  std::uint64_t seed;
  Context& context;
};

struct Check {
  std::string promise;
  /// It fails by throwing. Otherwise it returns a note on how much it tested, which may be empty.
  std::function<std::string()> run;
  /// If it fails, the plugin's later checks are left out: they would only fail for the same cause.
  bool essential = false;
};

/// Martingales are tested on the nearest `maturities` contracts of each stage.
std::vector<Check> price_checks(const TestBed& bed, int maturities);
std::vector<Check> asset_checks(const TestBed& bed);
std::vector<Check> basis_checks(const TestBed& bed, const Basis& basis);
std::vector<Check> lp_checks(const LpBackend& backend);
/// The first check fits the method, as a run would, and the others test that fit.
std::vector<Check> method_checks(const TestBed& bed, const Method& method);

}  // namespace pathwise
