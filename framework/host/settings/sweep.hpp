// [sweep.cases] and [sweep.grid]: every case at every point of the grid.
#pragma once

#include <string>
#include <vector>

#include "base/text/mistakes.hpp"
#include "host/settings/layers.hpp"

namespace pathwise {

class Sweep {
 public:
  struct Case {
    std::string name;
    Layer changes;
  };

  /// Takes the changes under `sweep` out of `layers`. Throws InputError.
  explicit Sweep(std::vector<Layer>& layers);

  [[nodiscard]] int run_count() const { return run_count_; }

  /// Returns a run's case, or null. Cases vary slowest, and the grid's last key
  /// fastest.
  [[nodiscard]] const Case* case_of(int run) const;
  [[nodiscard]] Layer point_of(int run) const;

  /// The names of the methods whose settings some case or the grid changes.
  [[nodiscard]] std::vector<std::string> method_names() const;

 private:
  void add(const Change& change, Mistakes& mistakes);
  void add_table(const Change& change, Mistakes& mistakes);
  void add_axis(Change axis, Mistakes& mistakes);
  Case& case_named(const std::string& name);
  void count_runs();

  std::vector<Case> cases_;
  Layer axes_;  // Each change's value is the list of values to try.
  std::string place_;
  int run_count_ = 1;
};

}  // namespace pathwise
