// From an experiment file to the checked settings of each of its runs.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/machine/temporary_folder.hpp"
#include "bounds/accuracy/method_builder.hpp"
#include "host/loading/registry.hpp"
#include "host/settings/sweep.hpp"
#include "markets/model/later_start.hpp"
#include "pathwise/calendar.hpp"
#include "pathwise/problem.hpp"
#include "pathwise/value.hpp"
#include "studies/model_risk/variants.hpp"

namespace pathwise {

struct ExperimentSource {
  std::filesystem::path file;
  std::vector<std::string> assignments;  ///< The KEY=VALUE of each --set.
  std::vector<std::string> only;         ///< The names from --only. Empty means every method.
  std::vector<std::filesystem::path> data_path;  ///< These are searched before PATHWISE_DATA_PATH.
  /// If set, it replaces the contents of `file`. Neither it nor `overrides` needs places or keys.
  std::optional<Value> settings;
  Value overrides;  ///< A table by dotted key, which is applied after `assignments`.
};

/// A data file or a folder of them, as it was when the experiment first read it.
struct DataFile {
  std::string key;             ///< The setting that names it.
  std::filesystem::path path;  ///< The private copy, which plugins read.
  std::string sha256;          ///< The checksum of that copy.
  std::string written;         ///< The setting's own text.
  std::string name;            ///< What results call it. It is never an absolute path.
  std::filesystem::path original;
  std::shared_ptr<const TemporaryFolder> copy_owner;  ///< It keeps the copy from being deleted.
};

/// A term or a rate that is given as a table in a file.
struct TermTable {
  std::string key;
  Option one;  ///< The declaration of a single value.
};

/// One replication of one case, at one point of the grid.
struct RunSettings {
  std::optional<std::string> case_name;
  std::optional<int> replication;
  /// If set, this is one of the run's valuations for model risk.
  std::optional<NamedVariant> variant;
  /// If set, this is the rest of the run's horizon, for a refit in a backtest.
  std::optional<LaterStart> later_start;
  Value grid;  ///< A table whose entries are named by dotted key; empty without a grid.
  /// Any labels, such as `title`, and the tables `simulation`, `prices`, `asset` and `methods`
  /// (those chosen by --only), checked against the declarations and with defaults filled in. Every
  /// plugin, also a `basis` or an `lp`, is a table with `plugin`. Every file name is the path of
  /// one of `data_files`.
  Value settings;
  Simulation simulation;
  std::shared_ptr<const Calendar> calendar;  ///< Null without `simulation.start`.
  MeasurementPlan plan;
  int inventory_nodes = 0;            ///< 0 if left out.
  std::vector<std::string> defaults;  ///< The keys of `settings` that the user left out.
  std::vector<DataFile> data_files;
  std::vector<TermTable> term_tables;
  /// Their paths, as Value::place gives them.
  std::vector<std::filesystem::path> experiment_files;
};

class Experiment {
 public:
  /// Reads the file and those that it extends, and applies --set. Throws InputError.
  explicit Experiment(const ExperimentSource& source);
  ~Experiment();

  [[nodiscard]] const Sweep& sweep() const;
  [[nodiscard]] int run_count() const { return sweep().run_count(); }

  /// Builds a run's settings on demand, so that memory does not grow with the sweep. Throws
  /// InputError with all the mistakes that it finds. `variant` counts model_variants() from 1, and
  /// is 0 for the run itself.
  [[nodiscard]] RunSettings run(int index, Registry& registry, int variant = 0) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pathwise
