// The table [sweep]: every case, at every point of the grid, in every replication.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/text/mistakes.hpp"
#include "host/settings/layers.hpp"
#include "pathwise/option.hpp"

namespace pathwise {

/// The keys of [sweep] beside `cases` and `grid`.
std::vector<Option> comparison_options();

/// Runs are numbered from 0. Cases vary slowest, then the grid's keys, and replications fastest.
class Sweep {
 public:
  struct Case {
    std::string name;
    Layer changes;                ///< They are applied after the experiment's own settings.
    std::vector<Layer> instance;  ///< An instance's layers, which are applied before those.
  };

  /// Takes the changes under `sweep` out of `layers`, and reads any instances. Throws InputError.
  explicit Sweep(std::vector<Layer>& layers);

  [[nodiscard]] int run_count() const { return run_count_; }
  [[nodiscard]] int replications() const { return replications_; }
  /// Whether it has any of the comparison_options().
  [[nodiscard]] bool is_comparison() const { return !options_.items.empty(); }

  /// Null if there are no cases.
  [[nodiscard]] const Case* case_of(int run) const;
  [[nodiscard]] Layer point_of(int run) const;
  /// Counted from 1. Empty without `replications`.
  [[nodiscard]] std::optional<int> replication_of(int run) const;

  /// The setting `baseline`, or null.
  [[nodiscard]] const Value* baseline_method() const { return options_.find("baseline"); }
  /// The baseline case's run at the same point of the grid, in the same replication. That is `run`
  /// itself in the baseline case, and empty if there is none.
  [[nodiscard]] std::optional<int> baseline_of(int run) const;
  /// The run to start after `started` others. The baseline case goes first, since the rest need it.
  [[nodiscard]] int next_to_start(int started) const;

  /// The names of the methods whose settings some case or the grid changes.
  [[nodiscard]] std::vector<std::string> method_names() const;

 private:
  void add(const Change& change, Mistakes& mistakes);
  void add_option(Value value, const Option& option, Mistakes& mistakes);
  void add_table(const Change& change, Mistakes& mistakes);
  void add_axis(Change axis, Mistakes& mistakes);
  Case& case_named(const std::string& name);
  void add_instances(const std::vector<Layer>& study,
                     const std::vector<std::filesystem::path>& files);
  void find_baseline_case();
  void count_runs();
  [[nodiscard]] int runs_per_case() const;

  std::vector<Case> cases_;
  Layer axes_;     // Each change's value is the list of values to try.
  Value options_;  // A table of the comparison_options() that are given.
  std::optional<int> baseline_case_;
  std::string place_;
  int replications_ = 1;
  int run_count_ = 1;
};

}  // namespace pathwise
