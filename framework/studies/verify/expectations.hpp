// Compares the expectations that a basis claims with simulation, function by function.
#pragma once

#include <string>
#include <vector>

#include "studies/verify/checks.hpp"

namespace pathwise {

/// Stands for the expectations of the functions of `stage`, given the prices at the earlier `from`.
struct StagePair {
  int stage = 0;
  int from = 0;
};

/// Simulates `maturities` contracts per stage. Throws std::runtime_error naming the functions whose
/// expectations are wrong; otherwise says how much was tested.
std::string test_expectations(const TestBed& bed, const Basis& basis,
                              const std::vector<StagePair>& steps, int maturities);

}  // namespace pathwise
