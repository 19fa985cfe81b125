// toml11, with all that differs between its versions 3 (Debian 12) and 4 (Debian 13).
#pragma once

#include <algorithm>
#include <cstddef>
#include <istream>
#include <map>
#include <string>
#include <string_view>
#include <toml.hpp>
#include <vector>

#include "host/settings/toml_errors.hpp"

namespace pathwise {

#if TOML11_VERSION_MAJOR >= 4

/// Numbers are read later, from their digits, so toml11 need not refuse those that are too large.
struct TomlConfig : toml::type_config {
  using comment_type = toml::discard_comments;

  static toml::result<integer_type, toml::error_info> parse_int(
      const std::string& /*digits*/, const toml::source_location& /*place*/, int /*base*/) {
    return toml::ok(integer_type{});
  }
  static toml::result<floating_type, toml::error_info> parse_float(
      const std::string& /*digits*/, const toml::source_location& /*place*/, bool /*is_hex*/) {
    return toml::ok(floating_type{});
  }
};

using Toml = toml::basic_value<TomlConfig>;

inline Toml read_toml(std::istream& stream) { return toml::parse<TomlConfig>(stream, "content"); }

/// Version 4 goes on after a mistake. The first one may be the cause of the others.
inline TomlReport report_of(const toml::syntax_error& error, std::string_view content) {
  const toml::error_info& first = error.errors().at(0);
  const toml::source_location& place = first.locations().at(0).first;
  if (place.file_name() == "content" || place.lines().empty()) {
    return {first.title(), place.first_line_number()};
  }
  // A bad escape, such as \uD800, is placed in a copy of the string that begins with it.
  const std::string_view before = content.substr(0, content.find(place.first_line().substr(0, 6)));
  return {first.title(), 1 + static_cast<std::size_t>(std::ranges::count(before, '\n'))};
}

#else

/// Version 3 calls back() on an empty array when it meets `a = []` and then `a.b = 1`. Given an
/// empty value, it reports the mistake instead of crashing.
template <typename T, typename... Rest>
struct CheckedArray : std::vector<T, Rest...> {
  using std::vector<T, Rest...>::vector;

  T& back() { return this->empty() ? this->emplace_back() : std::vector<T, Rest...>::back(); }
};

using Toml = toml::basic_value<toml::discard_comments, std::map, CheckedArray>;

inline Toml read_toml(std::istream& stream) {
  return toml::parse<toml::discard_comments, std::map, CheckedArray>(stream);
}

/// Of the lines that version 3 quotes, the last is the one at fault.
inline TomlReport report_of(const toml::syntax_error& error, std::string_view /*content*/) {
  const std::size_t quoted = last_quoted_line(error.what());
  return {error.what(), quoted > 0 ? quoted : error.location().line()};
}

#endif

}  // namespace pathwise
