// Checks settings against the options that were declared for them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/text/mistakes.hpp"
#include "host/loading/registry.hpp"
#include "host/settings/data_files.hpp"
#include "pathwise/option.hpp"

namespace pathwise {

/// Each function completes the value in place, as Value promises to plugins, and adds what is
/// wrong to `mistakes`.
class Checker {
 public:
  /// Settings that are not `in_use` need neither their plugins nor their files to exist.
  Checker(Registry& registry, const DataFinder& finder, Mistakes& mistakes, bool in_use)
      : registry_(registry), finder_(finder), mistakes_(mistakes), in_use_(in_use) {}

  void check(Value& value, const Option& option);

  /// Checks a table that has `plugin` and that plugin's options.
  void check_plugin(Value& table, Kind kind);

  [[nodiscard]] const std::vector<DataFile>& data_files() const { return data_files_; }
  [[nodiscard]] const std::vector<TermTable>& term_tables() const { return term_tables_; }
  /// The keys that it has filled in with their defaults.
  [[nodiscard]] const std::vector<std::string>& defaults() const { return defaults_; }

 private:
  void check_form(Value& value, const Option& one_of);
  void check_choice(const Value& value, const Option& option);
  void check_file(Value& value, bool takes_folder);
  void check_nested_plugin(Value& value, const Option& option);
  void check_items(Value& value, const Option& option);
  void check_record(Value& table, const std::vector<Option>& fields,
                    std::optional<Kind> of_plugin = {});
  std::string advice_on_plugins(const std::string& option, Kind kind);

  Registry& registry_;
  const DataFinder& finder_;
  Mistakes& mistakes_;
  bool in_use_;
  std::vector<DataFile> data_files_;
  std::vector<TermTable> term_tables_;
  std::vector<std::string> defaults_;
};

/// Whether the value has a TOML type that the option accepts.
bool accepts_type(const Option& option, const Value& value);

/// Checks a number against its declaration, and gives it that type.
void check_number(Value& value, const Option& option, Mistakes& mistakes);

/// The message for an entry whose name is not among `known`.
std::string unknown_key(const Value& entry, const std::vector<std::string>& known);

}  // namespace pathwise
