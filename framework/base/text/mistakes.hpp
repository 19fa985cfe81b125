// Collects the mistakes in a user's input, so that one message can report them all.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "pathwise/value.hpp"

namespace pathwise {

class Mistakes {
 public:
  /// `message` is one line that begins with the place. Only the first few dozen are kept.
  void add(std::string message);
  void add(const InputError& error) { add(error.what()); }
  /// Adds each line as a separate mistake, so that duplicates are dropped. Those arise when
  /// commodities share a file.
  void add_lines(const InputError& error);

  [[nodiscard]] int count() const { return count_; }

  [[nodiscard]] InputError error() const;
  void throw_if_any() const;

 private:
  std::vector<std::string> messages_;
  int count_ = 0;
};

/// The file in which the value was set, such as "plant.toml".
std::string_view file_of(const Value& value);

/// The user's text on one line of a message: cut short, and with control characters spelt out.
std::string excerpt(std::string_view text);
std::string in_quotes(std::string_view text);

/// The first few names, as `"a", "b" and "c"`.
std::string quoted_list(const std::vector<std::string>& names);

/// The one of `known` that `name` may be a misspelling of, else empty.
std::string closest(std::string_view name, const std::vector<std::string>& known);

/// `; did you mean "x"?` if one of `known` is close to `name`, else empty.
std::string suggestion(std::string_view name, const std::vector<std::string>& known);

/// Returns suggestion() if there is one, and else the list of choices.
std::string unknown_name_advice(std::string_view name, const std::vector<std::string>& known);

}  // namespace pathwise
