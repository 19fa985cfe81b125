// A folder with a tiny experiment, in which a test runs runexp.
#pragma once

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <string>

#include "support/runexp.hpp"

namespace pathwise::test {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

class Workbench : public testing::Test {
 protected:
  Workbench() { write_experiment(""); }

  /// Writes experiment.toml: a small plant with the methods `static`, `lsm` and `scripted`, and
  /// then `more`. `scripted` logs each of its fits.
  void write_experiment(const std::string& more) const;

  [[nodiscard]] Arguments command(const Arguments& more) const;
  [[nodiscard]] Process start(const Arguments& more) const;
  Outcome run(const Arguments& more = {}) const { return start(more).wait(); }

  [[nodiscard]] int fits() const;
  void wait_for_fits(int count) const;

  [[nodiscard]] std::string read(const std::string& name) const { return read_file(folder / name); }
  [[nodiscard]] bool exists(const std::string& name) const;

  TempFolder folder;
};

/// A document of results, less what differs from one time to the next.
json without_times(const std::string& document);

}  // namespace pathwise::test
