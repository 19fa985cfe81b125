// A plugin declares each option once. Validation, --describe and the docs all come from it.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "pathwise/value.hpp"

namespace pathwise {

/// Start from one of the static functions, then add rules:
///
///     Option::integer("sweeps", "The most sweeps to make.").at_least(0).or_default(10)
///
/// An option is required unless it has a default or is marked optional().
struct Option {
  enum class Type {
    boolean,
    integer,
    number,  ///< Finite. An integer is accepted.
    text,
    file,    ///< A data file. The framework finds it and records its checksum.
    basis,   ///< A plugin's name, or a table with `plugin` and its options; see Setup::basis().
    lp,      ///< As `basis`, for an LP backend; see Setup::lp().
    list,    ///< A list of any length, whose items are declared by parts[0].
    tuple,   ///< A list with one item for each of the parts.
    record,  ///< A table whose entries are the parts, by name.
    map,     ///< A table of parts[0], under names that the user chooses.
    one_of,  ///< The first of the parts that has the value's shape, or else its TOML type.
    file_or_folder,  ///< As `file`. A folder has one checksum for all its data files.
  };

  Type type = Type::number;
  std::string name;
  std::string help;  ///< One line of help.
  std::vector<Option> parts;
  std::vector<std::string> choices;  ///< For text: if not empty, the only values allowed.
  double minimum = -std::numeric_limits<double>::infinity();
  double maximum = std::numeric_limits<double>::infinity();
  bool excludes_minimum = false;
  bool required = true;
  std::optional<Value> fallback;

  static Option boolean(std::string name, std::string help) {
    return make(Type::boolean, std::move(name), std::move(help));
  }
  static Option integer(std::string name, std::string help) {
    return make(Type::integer, std::move(name), std::move(help));
  }
  static Option number(std::string name, std::string help) {
    return make(Type::number, std::move(name), std::move(help));
  }
  static Option text(std::string name, std::string help, std::vector<std::string> choices = {}) {
    Option option = make(Type::text, std::move(name), std::move(help));
    option.choices = std::move(choices);
    return option;
  }
  static Option file(std::string name, std::string help) {
    return make(Type::file, std::move(name), std::move(help));
  }
  static Option file_or_folder(std::string name, std::string help) {
    return make(Type::file_or_folder, std::move(name), std::move(help));
  }
  static Option basis(std::string name, std::string help) {
    return make(Type::basis, std::move(name), std::move(help));
  }
  static Option lp(std::string name, std::string help) {
    return make(Type::lp, std::move(name), std::move(help));
  }
  static Option list(std::string name, std::string help, Option item) {
    return make(Type::list, std::move(name), std::move(help), {std::move(item)});
  }
  static Option tuple(std::string name, std::string help, std::vector<Option> items) {
    return make(Type::tuple, std::move(name), std::move(help), std::move(items));
  }
  static Option record(std::string name, std::string help, std::vector<Option> fields) {
    return make(Type::record, std::move(name), std::move(help), std::move(fields));
  }
  static Option map(std::string name, std::string help, Option entry) {
    return make(Type::map, std::move(name), std::move(help), {std::move(entry)});
  }
  static Option one_of(std::string name, std::string help, std::vector<Option> forms) {
    return make(Type::one_of, std::move(name), std::move(help), std::move(forms));
  }

  Option at_least(double bound) && {
    minimum = bound;
    return std::move(*this);
  }
  Option above(double bound) && {
    excludes_minimum = true;
    return std::move(*this).at_least(bound);
  }
  Option at_most(double bound) && {
    maximum = bound;
    return std::move(*this);
  }
  Option between(double low, double high) && {
    return std::move(*this).at_least(low).at_most(high);
  }

  /// Lets the user leave the option out. Value::find() then gives null.
  Option optional() && {
    required = false;
    return std::move(*this);
  }
  Option or_default(bool value) && {
    set_default(Value::Type::boolean).boolean = value;
    return std::move(*this);
  }
  Option or_default(int value) && {
    Value& stored = set_default(Value::Type::integer);
    stored.integer = value;
    stored.number = value;
    return std::move(*this);
  }
  Option or_default(double value) && {
    set_default(Value::Type::number).number = value;
    return std::move(*this);
  }
  Option or_default(const char* value) && {
    set_default(Value::Type::text).text = value;
    return std::move(*this);
  }

 private:
  static Option make(Type type, std::string name, std::string help,
                     std::vector<Option> parts = {}) {
    Option option;
    option.type = type;
    option.name = std::move(name);
    option.help = std::move(help);
    option.parts = std::move(parts);
    return option;
  }

  Value& set_default(Value::Type value_type) {
    required = false;
    Value& value = fallback.emplace();
    value.type = value_type;
    return value;
  }
};

}  // namespace pathwise
