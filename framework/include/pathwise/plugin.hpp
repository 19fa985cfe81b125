// All that a plugin must include. Some capabilities have headers of their own.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "pathwise/abi.hpp"
#include "pathwise/asset.hpp"
#include "pathwise/basis.hpp"
#include "pathwise/calendar.hpp"
#include "pathwise/lp.hpp"
#include "pathwise/method.hpp"
#include "pathwise/option.hpp"
#include "pathwise/prices.hpp"
#include "pathwise/problem.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

/// What a plugin's constructor is given; valid only during that call. Constructors also run under
/// --check, so they validate (throwing InputError) and leave the computing for later.
class PATHWISE_API Setup : public Component {
 public:
  /// The plugin's own table of settings.
  [[nodiscard]] virtual const Value& options() const = 0;
  [[nodiscard]] virtual const Simulation& simulation() const = 0;
  /// The price model. Assets, bases and methods may call this, and the model outlives them.
  [[nodiscard]] virtual const PriceModel& prices() const = 0;
  /// The problem. Bases and methods may call this, and the problem outlives them. Throws InputError
  /// if the asset has a continuous Inventory instead of listed actions; see any_problem().
  [[nodiscard]] virtual const Problem& problem() const = 0;
  /// The plugin that an option of type `basis` or `lp` names, built by the host.
  [[nodiscard]] virtual std::shared_ptr<const Basis> basis(std::string_view option) const = 0;
  [[nodiscard]] virtual std::shared_ptr<const LpBackend> lp(std::string_view option) const = 0;
  virtual void warn(std::string_view message) const = 0;

 private:
  friend const Problem& any_problem(const Setup& setup);
  [[nodiscard]] virtual const Problem& problem_of_any_state() const { return problem(); }
};

/// A method that calls this in place of Setup::problem() takes an inventory of any volume as well
/// as listed actions. It must read the problem through the toolkit's Graph, since Problem::actions
/// and the graph's arcs are empty for an inventory.
inline const Problem& any_problem(const Setup& setup) { return setup.problem_of_any_state(); }

/// Capability of a Setup: records how a price model or an asset has interpreted its settings, for
/// --show and the results' `market`.
class PATHWISE_API Transcript {
 public:
  static constexpr std::string_view kName = "transcript";

  /// Records one line, such as which column of a file was read.
  virtual void note(std::string_view text) const = 0;

  /// Records the value that a setting of the asset has from a stage on. Call it in the order of the
  /// stages. A setting for which it is never called is shown as it was written.
  virtual void term(const Value& setting, int stage, const Value& value) const = 0;

  /// Adds to the results' `settings` the entries of `whole` that one of the plugin's tables leaves
  /// out. It is for defaults that depend on other settings.
  virtual void fill_in(const Value& table, const Value& whole) const = 0;

  /// Records how a table in a file was read. `keys` is its setting with every key of the schema
  /// filled in. The keys that were inferred have an empty `place`.
  virtual void schema(const Value& keys) const = 0;

 protected:
  ~Transcript() = default;
};

/// Capability of a Setup: keeps what plugins have loaded from files, so that the runs of a sweep
/// load it only once. It is used through load_once().
class PATHWISE_API LoadedData {
 public:
  static constexpr std::string_view kName = "loaded_data";
  using Loader = std::function<std::shared_ptr<const void>()>;

  [[nodiscard]] virtual std::shared_ptr<const void> find_or_load(const std::string& key,
                                                                 const Loader& load) const = 0;

 protected:
  ~LoadedData() = default;
};

/// Returns the result of `load()`, which is called unless the previous run has loaded `key` too.
/// The key must name the kind of data, and everything that the result depends on.
template <typename Load>
auto load_once(const Setup& setup, const std::string& key, const Load& load) {
  using Data = const decltype(load());
  const LoadedData::Loader loader = [&] { return std::make_shared<Data>(load()); };
  const auto* shared = find_capability<LoadedData>(setup);
  return std::static_pointer_cast<Data>(shared != nullptr ? shared->find_or_load(key, loader)
                                                          : loader());
}

struct Description {
  std::string version;  ///< The plugin's own version.
  std::string summary;  ///< One line that says what the plugin is.
  std::vector<Option> options;
};

/// What the exported function `pathwise_plugin` returns.
struct PluginEntry {
  Description (*describe)();
  std::unique_ptr<Component> (*create)(const Setup& setup);
};

/// The interface that each kind of plugin implements.
namespace kinds {
using asset = Asset;
using prices = PriceModel;
using basis = Basis;
using lp = LpBackend;
using method = Method;
}  // namespace kinds

}  // namespace pathwise

/// The host loads only plugins that were built with this version. Raise it, once per release, when
/// the layout of any class changes that the host and plugins share.
#define PATHWISE_INTERFACE_VERSION "2"

/// Exports `Class` as the plugin `name`. Use it once per shared object, outside any namespace.
/// `kind` is asset, prices, basis, lp or method. `Class` has a constructor from `const Setup&`
/// and a `static Description describe()`.
///
/// The version, ABI, kind and name go into the name of a section, where the host reads them without
/// running any of the plugin's code.
#define PATHWISE_PLUGIN(kind, name, Class)                                                \
  extern "C" PATHWISE_API __attribute__((                                                 \
      section(".pathwise." PATHWISE_INTERFACE_VERSION PATHWISE_ABI "." #kind "." #name))) \
  const ::pathwise::PluginEntry*                                                          \
  pathwise_plugin() {                                                                     \
    static_assert(std::is_base_of_v<::pathwise::kinds::kind, Class>);                     \
    static constexpr ::pathwise::PluginEntry kEntry{                                      \
        [] { return Class::describe(); },                                                 \
        [](const ::pathwise::Setup& setup) -> std::unique_ptr<::pathwise::Component> {    \
          return std::make_unique<Class>(setup);                                          \
        }};                                                                               \
    return &kEntry;                                                                       \
  }
