// A method's fit must not see the future.
#include <fmt/core.h>

#include "host/simulation/enclosure.hpp"
#include "host/verify/checks.hpp"

namespace pathwise {
namespace {

// In a run, a part is shown all that any part declares. Here each gets only its own.
std::string check_fit(const TestBed& bed, const Method& method) {
  const Fit fit = method.fit(bed.context);
  const Graph graph(bed.problem);
  std::string tested;
  const auto check = [&](const char* name, const Fit& part) {
    check_maturities(graph, part, bed.seed);
    tested +=
        fmt::format("{}its {} declares {}", tested.empty() ? "" : "; ", name, maturities_of(part));
  };
  if (fit.policy) {
    check("policy", {.policy = fit.policy});
  }
  if (fit.values) {
    check("value function", {.values = fit.values});
  }
  if (has_own_penalty(fit)) {
    check("penalty", {.penalty = fit.penalty});
  }
  return tested;
}

}  // namespace

std::vector<Check> method_checks(const TestBed& bed, const Method& method) {
  return {{"its fit reads no more maturities than it declares",
           [bed, &method] { return check_fit(bed, method); }}};
}

}  // namespace pathwise
