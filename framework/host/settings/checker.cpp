#include "host/settings/checker.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "base/settings/keys.hpp"
#include "base/text/numbers.hpp"
#include "base/text/toml_text.hpp"
#include "data/tables/keys.hpp"

namespace pathwise {
namespace {

using Type = Option::Type;

std::vector<std::string> names_of(const std::vector<Option>& options) {
  std::vector<std::string> names(options.size());
  std::ranges::transform(options, names.begin(), &Option::name);
  return names;
}

/// Whether a value has the option's types at every level, and each record has its required keys.
bool has_shape(const Option& option, const Value& value) {
  if (option.type == Type::one_of) {
    return std::ranges::any_of(option.parts,
                               [&](const Option& form) { return has_shape(form, value); });
  }
  if (!accepts_type(option, value)) {
    return false;
  }
  if (option.type == Type::record) {
    return std::ranges::all_of(option.parts, [&](const Option& field) {
      const Value* entry = value.find(field.name);
      return !field.required || (entry != nullptr && accepts_type(field, *entry));
    });
  }
  if (option.type == Type::tuple) {
    return std::ranges::equal(option.parts, value.items, has_shape);
  }
  return (option.type != Type::list && option.type != Type::map) ||
         std::ranges::all_of(
             value.items, [&](const Value& item) { return has_shape(option.parts.at(0), item); });
}

// Scores how well a value matches a form. If no form fits, the error is about the best match.
int match_score(const Option& option, const Value& value) {
  if (!accepts_type(option, value)) {
    return -1;
  }
  if (option.type == Type::record) {
    const std::vector<std::string> fields = names_of(option.parts);
    return 2 * std::ranges::count_if(value.items, [&](const Value& entry) {
             const std::string field = closest(entry.name, fields);
             return !field.empty() &&
                    accepts_type(*std::ranges::find(option.parts, field, &Option::name), entry);
           });
  }
  if (option.type == Type::list || option.type == Type::map) {
    return 1 + std::ranges::count_if(value.items, [&](const Value& item) {
                 return accepts_type(option.parts.at(0), item);
               }) / 2;
  }
  return 1;
}

const Option& form_of(const Option& one_of, const Value& value) {
  const auto form = std::ranges::find_if(
      one_of.parts, [&](const Option& each) { return has_shape(each, value); });
  return form != one_of.parts.end()
             ? *form
             : *std::ranges::max_element(
                   one_of.parts, {}, [&](const Option& each) { return match_score(each, value); });
}

std::string expected_in_words(const Option& option) {
  switch (option.type) {
    case Type::boolean:
      return "true or false";
    case Type::integer:
      return "a whole number";
    case Type::number:
      return "a number";
    case Type::text:
      return option.choices.empty() ? "text in quotes" : "one of " + quoted_list(option.choices);
    case Type::file:
    case Type::file_or_folder:
      return "a file's name";
    case Type::basis:
    case Type::lp:
      return "a plugin's name or a table with \"plugin\"";
    case Type::list:
      return "a list";
    case Type::tuple:
      return fmt::format("a list of {} items", option.parts.size());
    case Type::record:
      return "a table of " + quoted_list(names_of(option.parts));
    case Type::map:
      return "a table";
    case Type::one_of:
      break;
  }
  std::string forms;
  for (const Option& form : option.parts) {
    const bool is_one_of_many = form.type == Type::record && option.parts.size() > 2;
    const std::string text = is_one_of_many ? "a table" : expected_in_words(form);
    if (forms.find(text) == std::string::npos) {
      forms += (forms.empty() ? "" : " or ") + text;
    }
  }
  return forms;
}

std::string value_in_words(const Value& value) {
  switch (value.type) {
    case Value::Type::boolean:
    case Value::Type::integer:
      return toml_value(value);
    case Value::Type::number:
      return fmt::format("{}", value.number);
    case Value::Type::text:
      return "the text " + in_quotes(value.text);
    case Value::Type::list:
      return fmt::format("a list of {}", value.items.size());
    case Value::Type::table:
      break;
  }
  return "a table";
}

InputError must_be(const Value& value, const std::string& rule) {
  return value.error("must be " + rule + ", not " + value_in_words(value));
}

// Returns the rule that the number breaks, or "". An integer with no declared bound must fit an
// int, so that Value::as_int() cannot wrap.
std::string broken_rule(const Value& value, const Option& option) {
  double minimum = option.minimum;
  double maximum = option.maximum;
  if (option.type == Type::integer) {
    constexpr double kLargest = std::numeric_limits<int>::max();
    minimum = std::isinf(minimum) ? -kLargest : minimum;
    maximum = std::isinf(maximum) ? kLargest : maximum;
  }
  if (!std::isfinite(value.number)) {
    return "a finite number";
  }
  if (option.excludes_minimum ? value.number <= minimum : value.number < minimum) {
    if (!option.excludes_minimum) {
      return fmt::format("at least {}", minimum);
    }
    return minimum == 0 ? "positive" : fmt::format("above {}", minimum);
  }
  if (value.number > maximum) {
    return fmt::format("at most {}", maximum);
  }
  const bool is_inexact = value.type == Value::Type::number && std::abs(value.number) > 0x1p53;
  return option.type == Type::integer && is_inexact ? "a whole number below 2^63, written in full"
                                                    : "";
}

}  // namespace

bool accepts_type(const Option& option, const Value& value) {
  const bool is_numeric = value.type == Value::Type::integer || value.type == Value::Type::number;
  switch (option.type) {
    case Type::boolean:
      return value.type == Value::Type::boolean;
    case Type::integer:
      return is_numeric && value.number == std::trunc(value.number);
    case Type::number:
      return is_numeric;
    case Type::text:
    case Type::file:
      return value.type == Value::Type::text;
    case Type::file_or_folder:  // Where a number is allowed too, "4%" or "0.02" is no file name.
      return value.type == Value::Type::text &&
             !(option.name == kTableForm && (value.text.ends_with('%') || is_number(value.text)));
    case Type::basis:
    case Type::lp:
      return value.type == Value::Type::text || value.type == Value::Type::table;
    case Type::list:
    case Type::tuple:
      return value.type == Value::Type::list;
    case Type::record:
    case Type::map:
      return value.type == Value::Type::table;
    case Type::one_of:
      break;
  }
  return std::ranges::any_of(option.parts,
                             [&](const Option& form) { return accepts_type(form, value); });
}

std::string unknown_key(const Value& entry, const std::vector<std::string>& known) {
  std::string advice = unknown_name_advice(entry.name, known);
  if (entry.name == "extends") {
    advice = "; \"extends\" belongs at the top of a file, before the first table";
  } else if (entry.key == "sweep") {
    advice = "; a sweep cannot change itself";
  } else if (entry.name.find('.') != std::string::npos) {
    advice = "; outside [sweep], write a dotted key without quotes";
  }
  return fmt::format("{}: unknown key \"{}\"{}", entry.place, entry.key, advice);
}

void Checker::check(Value& value, const Option& option) {
  if (!accepts_type(option, value)) {
    mistakes_.add(must_be(value, expected_in_words(option)));
    return;
  }
  switch (option.type) {
    case Type::boolean:
      return;
    case Type::integer:
    case Type::number:
      return check_number(value, option, mistakes_);
    case Type::text:
      return check_choice(value, option);
    case Type::file:
    case Type::file_or_folder:
      return check_file(value, option.type == Type::file_or_folder);
    case Type::basis:
    case Type::lp:
      return check_nested_plugin(value, option);
    case Type::list:
    case Type::tuple:
    case Type::map:
      return check_items(value, option);
    case Type::record:
      return check_record(value, option.parts);
    case Type::one_of:
      return check_form(value, option);
  }
}

// If a term is given as a file, this notes it, so that wiring can read it into a table by date.
void Checker::check_form(Value& value, const Option& one_of) {
  const Option& form = form_of(one_of, value);
  const auto by_date = std::ranges::find(one_of.parts, kDatedForm, &Option::name);
  if (form.name == kTableForm && by_date != one_of.parts.end()) {
    const Option& one = by_date->parts.at(0);
    term_tables_.push_back({value.key, one.type == Type::one_of ? one.parts.at(0) : one});
  }
  check(value, form);
}

void check_number(Value& value, const Option& option, Mistakes& mistakes) {
  if (const std::string rule = broken_rule(value, option); !rule.empty()) {
    mistakes.add(must_be(value, rule));
  } else if (option.type == Type::number) {
    value.type = Value::Type::number;
  } else if (value.type == Value::Type::number) {
    value.type = Value::Type::integer;
    value.integer = static_cast<std::int64_t>(value.number);
  }
}

void Checker::check_choice(const Value& value, const Option& option) {
  const std::vector<std::string>& choices = option.choices;
  if (!choices.empty() && std::ranges::find(choices, value.text) == choices.end()) {
    mistakes_.add(value.error("must be " + expected_in_words(option) + ", not " +
                              in_quotes(value.text) + suggestion(value.text, choices)));
  }
}

void Checker::check_file(Value& value, bool takes_folder) {
  if (!in_use_) {
    return;
  }
  try {
    value.text = data_files_.emplace_back(finder_.find(value, takes_folder)).path.string();
  } catch (const InputError& error) {
    mistakes_.add(error);
  }
}

void Checker::check_nested_plugin(Value& value, const Option& option) {
  if (value.type == Value::Type::text) {
    Value name = value;
    name.name = "plugin";
    value.type = Value::Type::table;
    value.text.clear();
    value.items.push_back(std::move(name));
  } else if (value.find("plugin") == nullptr && option.fallback) {
    add_entry(value, "plugin", *option.fallback);
  }
  check_plugin(value, option.type == Type::basis ? Kind::basis : Kind::lp);
}

void Checker::check_items(Value& value, const Option& option) {
  const bool is_tuple = option.type == Type::tuple;
  if (is_tuple && value.items.size() != option.parts.size()) {
    mistakes_.add(must_be(value, expected_in_words(option)));
    return;
  }
  for (std::size_t i = 0; i < value.items.size(); ++i) {
    check(value.items[i], option.parts.at(is_tuple ? i : 0));
  }
}

void Checker::check_record(Value& table, const std::vector<Option>& fields,
                           std::optional<Kind> of_plugin) {
  const std::vector<std::string> known = names_of(fields);
  std::vector<std::string> misspelt;
  for (Value& entry : table.items) {
    const auto field = std::ranges::find(fields, entry.name, &Option::name);
    if (field != fields.end()) {
      check(entry, *field);
    } else {
      const std::string elsewhere = of_plugin ? advice_on_plugins(entry.name, *of_plugin) : "";
      mistakes_.add(elsewhere.empty() ? unknown_key(entry, known)
                                      : unknown_key(entry, {}) + elsewhere);
      misspelt.push_back(closest(entry.name, known));
    }
  }
  for (const Option& field : fields) {
    if (table.find(field.name) != nullptr) {
      continue;
    }
    if (field.fallback) {
      defaults_.push_back(child_key(table.key, field.name));
      check(add_entry(table, field.name, *field.fallback), field);
    } else if (field.required && std::ranges::find(misspelt, field.name) == misspelt.end()) {
      mistakes_.add(fmt::format("{}: missing key \"{}\" ({}). {}", table.place,
                                child_key(table.key, field.name), expected_in_words(field),
                                field.help));
    }
  }
}

void Checker::check_plugin(Value& table, Kind kind) {
  const Option plugin_option = Option::text("plugin", "");
  const Value* name = table.find("plugin");
  if (table.type != Value::Type::table) {
    mistakes_.add(must_be(table, "a table with \"plugin\""));
    return;
  }
  if (name == nullptr) {
    const Value* misspelt = table.find(closest("plugin", entry_names(table)));
    mistakes_.add(
        misspelt != nullptr && !misspelt->name.empty()
            ? unknown_key(*misspelt, {"plugin"})
            : fmt::format("{}: missing key \"{}.plugin\"; --list-plugins shows the choices",
                          table.place, table.key));
    return;
  }
  if (!accepts_type(plugin_option, *name)) {
    mistakes_.add(must_be(*name, "a plugin's name in quotes"));
    return;
  }
  std::vector<Option> fields;
  try {
    fields = registry_.require(kind, *name).description.options;
  } catch (const InputError& error) {
    if (in_use_) {
      mistakes_.add(error);
    }
    return;
  }
  fields.push_back(plugin_option);
  check_record(table, fields, kind);
}

// Such as `; the plugin "multi_factor" has it`. Empty if no plugin of that kind has the option.
std::string Checker::advice_on_plugins(const std::string& option, Kind kind) {
  for (const Plugin* plugin : registry_.load_all()) {
    if (plugin->kind == kind &&
        std::ranges::count(plugin->description.options, option, &Option::name) > 0) {
      return fmt::format("; the plugin {} has it", in_quotes(plugin->name));
    }
  }
  return "";
}

}  // namespace pathwise
