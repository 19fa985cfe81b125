// Each of these plugins is sound until its option `fault` names a way to go wrong.
#pragma once

#include <pathwise/plugin.hpp>

namespace pathwise::test {

inline Description faulty(std::vector<Option> options = {}) {
  options.push_back(Option::text("fault", "What goes wrong.").or_default("none"));
  return {"7.7", "Goes wrong on request.", std::move(options)};
}

inline std::string fault_of(const Setup& setup) {
  const std::string& fault = setup.options()["fault"].text;
  if (fault == "throw_at_start") {
    throw std::runtime_error("no start");
  }
  return fault;
}

}  // namespace pathwise::test
