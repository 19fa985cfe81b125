// Calls plugins' constructors, and gives each the Setup through which it reads its settings.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "host/wiring/wiring.hpp"

namespace pathwise {

/// A fault of a plugin, and not of its settings. The message names the plugin.
class PluginFault : public std::runtime_error {
 public:
  PluginFault(const BuiltPlugin& part, std::string_view cause);
};

/// Builds plugins into one run: first its prices, then its asset, and then its methods.
class PluginBuilder {
 public:
  /// Gives the plugin that a table of settings names.
  using PluginFinder = std::function<const Plugin&(Kind kind, const Value& table)>;

  /// The arguments must outlive this object.
  PluginBuilder(const RunSettings& settings, PluginFinder find_plugin, WiredRun& run,
                const LoadedData* loaded_data = nullptr);

  /// Builds a price model or an asset. Throws InputError or PluginFault.
  BuiltPlugin build(Kind kind, const Value& table);

  /// Calls `use` with the Setup that a plugin with these settings would get.
  void with_setup(const Value& table, const std::function<void(const Setup&)>& use);

  /// Appends a method to the run, which must already have its problem. Throws InputError. A
  /// PluginFault becomes the method's own error.
  void add_method(const Value& table, std::shared_ptr<LpFiles> lp_files);

  /// The terms that the plugins have recorded through Transcript::term().
  [[nodiscard]] const TermChanges& terms() const { return terms_; }

 private:
  class PluginSetup;

  /// Appends the plugin of `table` to `parts`, and then the plugins that it asks for.
  BuiltPlugin build(Kind kind, const Value& table, std::vector<BuiltPlugin>& parts);
  /// Throws InputError, naming the method, if the asset lists no actions.
  const Problem& listed_problem();

  const RunSettings& settings_;
  PluginFinder find_plugin_;
  WiredRun& run_;
  const LoadedData* loaded_data_;
  TermChanges terms_;
  const Value* method_ = nullptr;            // The table of the method that is being built.
  const Problem* method_problem_ = nullptr;  // The problem that this method has asked for.
};

}  // namespace pathwise
