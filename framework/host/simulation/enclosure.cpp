#include "host/simulation/enclosure.hpp"

#include <algorithm>

namespace pathwise {
namespace {

// The whole horizon, and some more for a plugin that forgets where it ends.
int margin_of(const Problem& problem) {
  return (problem.simulation.stages + 32) * problem.commodities;
}

}  // namespace

Enclosure::Enclosure(const Problem& problem, double filler)
    : filler_(filler), margin_(margin_of(problem)), rows_(2 * margin_, kBatch) {
  std::ranges::fill(rows_.all(), filler);
}

double Enclosure::memory_bytes(const Problem& problem) {
  return 2.0 * margin_of(problem) * kBatch * sizeof(double);
}

Curves Enclosure::show(const Curves& curves) {
  const int count = curves.prices().rows();
  const Rows<double> window = rows_.view().slice(margin_, count);
  std::ranges::copy(curves.prices().all(), window.data());
  std::ranges::fill(rows_.view().slice(margin_ + count, std::max(shown_ - count, 0)).all(),
                    filler_);
  shown_ = count;
  return {curves.stage(), curves.commodities(), window};
}

int maturities_of(const Fit& fit) {
  return std::max({fit.policy ? fit.policy->maturities() : 1,
                   fit.values ? fit.values->maturities() : 1,
                   fit.penalty ? fit.penalty->maturities() : 1});
}

}  // namespace pathwise
