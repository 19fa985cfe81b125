// From an experiment file to the checked settings of each of its runs.
#pragma once

#include <cmath>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/machine/temporary_folder.hpp"
#include "bounds/accuracy/method_builder.hpp"
#include "host/loading/registry.hpp"
#include "pathwise/calendar.hpp"
#include "pathwise/problem.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

struct ExperimentSource {
  std::filesystem::path file;
  std::vector<std::string> assignments;          ///< --set KEY=VALUE
  std::vector<std::string> only;                 ///< --only; empty means every method.
  std::vector<std::filesystem::path> data_path;  ///< --data-path; PATHWISE_DATA_PATH follows it.
  /// Stands in for the contents of `file`. Its values, like the next, need only types and names.
  std::optional<Value> settings;
  Value overrides;  ///< A table whose entries are named by dotted key. They follow `assignments`.
};

/// A data file or a folder of them, as it was when the experiment first read it.
struct DataFile {
  std::string key;             ///< The setting that names it.
  std::filesystem::path path;  ///< Of the private copy, which plugins read.
  std::string sha256;          ///< Of that copy.
  std::string written;         ///< The setting's own text.
  std::string name;            ///< What results call it. It is never an absolute path.
  std::filesystem::path original;
  std::shared_ptr<const TemporaryFolder> keeper;  ///< The copy lasts as long as this.
};

/// A term or a rate that is given as a table in a file.
struct TermTable {
  std::string key;
  Option one;  ///< The declaration of a single value.
};

/// One case at one point of the grid.
struct RunSettings {
  std::optional<std::string> case_name;
  Value grid;  ///< A table whose entries are named by dotted key; empty without a grid.
  /// Any `title` and `units`, and the tables `simulation`, `prices`, `asset` and `methods` (those
  /// chosen by --only), checked against the declarations and with defaults filled in. Every plugin,
  /// also a `basis` or an `lp`, is a table with `plugin`. Every file name is the path of one of
  /// `data_files`.
  Value settings;
  Simulation simulation;
  std::shared_ptr<const Calendar> calendar;  ///< Null without `simulation.start`.
  std::uint64_t seed = 0;
  int evaluation_paths = 0;
  int inventory_nodes = 0;  ///< 0 if left out.
  std::optional<AccuracyTarget> target;
  std::vector<std::string> defaults;  ///< The keys of `settings` that the user left out.
  std::vector<DataFile> data_files;
  std::vector<TermTable> term_tables;
  std::vector<std::filesystem::path> experiment_files;  ///< As the places of settings name them.
};

class Experiment {
 public:
  /// Reads the file and those that it extends, and applies --set. Throws InputError.
  explicit Experiment(const ExperimentSource& source);
  ~Experiment();

  [[nodiscard]] int run_count() const;

  /// Made on demand, so that memory does not grow with the sweep. Throws InputError with all the
  /// mistakes that it finds.
  [[nodiscard]] RunSettings run(int index, Registry& registry) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pathwise
