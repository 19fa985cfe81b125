#include "base/json/json.hpp"

namespace pathwise {

Json json_of(const Value& value) {
  switch (value.type) {
    case Value::Type::boolean:
      return value.boolean;
    case Value::Type::integer:
      return value.integer;
    case Value::Type::number:
      return value.number;
    case Value::Type::text:
      return value.text;
    default:
      break;
  }
  const bool is_list = value.type == Value::Type::list;
  Json json = is_list ? Json::array() : Json::object();
  for (const Value& item : value.items) {
    (is_list ? json.emplace_back() : json[item.name]) = json_of(item);
  }
  return json;
}

Json json_of(const std::optional<Estimate>& estimate) {
  return estimate ? Json{{"mean", estimate->mean}, {"se", estimate->se}} : Json();
}

const Json& entry_of(const Json& object, std::string_view name) {
  static const Json null;
  const auto found = object.find(std::string(name));
  return found != object.end() ? *found : null;
}

const Json& entry_at(const Json& object, std::string_view path) {
  const std::size_t dot = path.find('.');
  const Json& entry = entry_of(object, path.substr(0, dot));
  return dot == std::string_view::npos ? entry : entry_at(entry, path.substr(dot + 1));
}

std::optional<double> number_in(const Json& json) {
  return json.is_number() ? std::optional(json.get<double>()) : std::nullopt;
}

std::string text_in(const Json& json) { return json.is_null() ? "" : json.get<std::string>(); }

std::optional<Estimate> estimate_in(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(Estimate{json.at("mean"), json.at("se")});
}

Value value_in(const Json& json) {
  if (json.is_boolean()) {
    return {.type = Value::Type::boolean, .boolean = json};
  }
  if (json.is_number_integer()) {
    return {.type = Value::Type::integer, .integer = json, .number = json};
  }
  if (json.is_number()) {
    return {.type = Value::Type::number, .number = json};
  }
  if (!json.is_structured()) {
    return {.type = Value::Type::text, .text = text_in(json)};
  }
  Value value{.type = json.is_array() ? Value::Type::list : Value::Type::table};
  for (const auto& item : json.items()) {
    value.items.push_back(value_in(item.value()));
    value.items.back().name = json.is_array() ? "" : item.key();
  }
  return value;
}

std::string one_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace pathwise
