// Settings made from numbers.
#include <utility>

#include "pathwise/toolkit/settings.hpp"

namespace pathwise {

Value number_value(std::string name, double number) {
  return {.type = Value::Type::number, .number = number, .name = std::move(name)};
}

Value integer_value(std::string name, int integer) {
  return {.type = Value::Type::integer,
          .integer = integer,
          .number = 1.0 * integer,
          .name = std::move(name)};
}

Value text_value(std::string name, std::string text) {
  return {.type = Value::Type::text, .text = std::move(text), .name = std::move(name)};
}

Value list_value(std::string name, std::vector<Value> items) {
  return {.type = Value::Type::list, .items = std::move(items), .name = std::move(name)};
}

Value table_value(std::string name, std::vector<Value> entries) {
  return {.items = std::move(entries), .name = std::move(name)};
}

}  // namespace pathwise
