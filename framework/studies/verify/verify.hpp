// --verify: tests the plugins of a run against what their interfaces promise.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "pathwise/plugin.hpp"

namespace pathwise {

struct PluginUnderTest {
  std::string key;  ///< The table of settings that names it, such as "methods.po.basis".
  std::string name;
  const Component* component = nullptr;  ///< Null if it could not be built.
  std::string error;                     ///< Why it could not be built.
  const Problem* problem = nullptr;      ///< For a method, the problem that it works on.
};

/// A price model's options, and a function that builds the model from changed options.
struct PriceModelRecipe {
  Value options;
  /// Throws InputError if the model refuses them.
  std::function<std::shared_ptr<const PriceModel>(const Value& options)> build;
};

/// The plugins of one run.
struct PluginsUnderTest {
  const Problem& problem;
  PluginUnderTest prices;
  PriceModelRecipe price_recipe;
  PluginUnderTest asset;
  std::vector<PluginUnderTest> bases;
  std::vector<PluginUnderTest> backends;
  std::vector<PluginUnderTest> methods;
};

/// The outcome of one check of one plugin.
struct Verdict {
  std::string key;
  std::string plugin;
  std::string check;  ///< The promise that was tested, in words.
  bool passed = false;
  std::string detail;  ///< What is wrong, or how much was tested. It may have several lines.
};

/// Runs the checks of every plugin. Throws Interrupted.
std::vector<Verdict> verify(const PluginsUnderTest& run, std::uint64_t seed, Context& context);

/// Returns a line per check under each plugin, and then the count of failures.
std::string format_verdicts(const std::vector<Verdict>& verdicts);

}  // namespace pathwise
