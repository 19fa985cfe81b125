// Settings as plugins receive them, and the error for settings that are wrong.
#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "pathwise/component.hpp"

namespace pathwise {

/// A mistake in the user's input; `runexp` exits with 2. One mistake per line of what().
class PATHWISE_API InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A setting, with the place where it was written. By the time a plugin sees it, it matches the
/// plugin's declarations, defaults are filled in, and a file's name is a path that exists.
struct Value {
  enum class Type { boolean, integer, number, text, list, table };

  Type type = Type::table;
  bool boolean = false;
  std::int64_t integer = 0;
  double number = 0;  ///< Also set for an integer.
  std::string text;
  /// The items of a list or the entries of a table, in the order written.
  std::vector<Value> items;

  std::string name;    ///< Its name in the table that holds it.
  std::string key;     ///< Its full key, such as "asset.quantity".
  std::string place;   ///< Such as "plant.toml:14" or "--set".
  std::string folder;  ///< Where a relative file name written there is looked for first.

  /// Returns a table's entry, or null if it has none of that name.
  [[nodiscard]] const Value* find(std::string_view entry) const {
    const auto found = std::ranges::find(items, entry, &Value::name);
    return found == items.end() ? nullptr : &*found;
  }

  /// Returns a table's entry, which must be required or have a default.
  const Value& operator[](std::string_view entry) const {
    const Value* found = find(entry);
    if (found == nullptr) {
      throw std::logic_error("\"" + key + "\" has no option \"" + std::string(entry) +
                             "\"; its plugin must declare that as required, or with a default");
    }
    return *found;
  }

  /// The value of an integer whose declared range fits an int.
  [[nodiscard]] int as_int() const { return static_cast<int>(integer); }

  /// An error that names this setting and its place: `throw value.error("must be ...")`.
  [[nodiscard]] InputError error(std::string_view problem) const {
    return InputError{place + ": \"" + key + "\" " + std::string(problem)};
  }
};

}  // namespace pathwise
