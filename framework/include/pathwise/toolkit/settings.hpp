// Toolkit: a plugin's settings: terms that change by date, and the names of other things.
//
// - Declare a term with term_option(), and read it as a Term in the constructor. It keeps a copy.
//   Never read its `number`, which is 0 if the user writes a list or a table.
// - A mistake throws InputError, which names its place and the remedy. Let it pass.
#pragma once

#include <algorithm>
#include <compare>
#include <concepts>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// Declares a term. `one` declares a single value: a number, or a list of tuples such as ratchets.
Option term_option(Option one);

/// The largest term in absolute value. It serves to say that there is no limit.
inline constexpr double kLargestTerm = 1e30;

inline Option volume_option(const char* name, const char* help) {
  return Option::number(name, help).between(0, kLargestTerm);
}

inline Option money_option(const char* name, const char* help) {
  return Option::number(name, help).between(-kLargestTerm, kLargestTerm);
}

/// It may change by date, and is zero if left out.
inline Option money_term(const char* name, const char* help) {
  return term_option(money_option(name, help).or_default(0.0));
}

// Settings made from numbers, for --show and the results.
Value number_value(std::string name, double number);
Value integer_value(std::string name, int integer);
Value text_value(std::string name, std::string text);
Value list_value(std::string name, std::vector<Value> items = {});
Value table_value(std::string name, std::vector<Value> entries = {});
/// For Term::Rules::show.
inline Value show_number(double number) { return number_value("", number); }

/// What a date between two stages means.
enum class Between {
  later,    ///< It holds from the later one, with a warning.
  earlier,  ///< It is a deadline, which the earlier one must meet.
};

namespace detail {

/// The entries of a term that hold at some stage, each with the first such stage, in order. Throws
/// InputError.
std::vector<std::pair<int, const Value*>> term_entries(const Setup& setup, const Value& setting,
                                                       bool may_begin_late, Between between);

/// The error of require_capability().
InputError missing_capability(const Setup& setup, const Component& component, std::string_view role,
                              std::string_view name);

}  // namespace detail

/// A cost, a rate, a limit or a strike that may change with time:
///
///     injection_cost = 0.02                                       # at every stage
///     injection_cost = [0.02, 0.02, 0.03]                         # by stage
///     injection_cost = { 2025-04-01 = 0.02, 2025-10-01 = 0.03 }   # from each date on
template <typename T>
class Term {
 public:
  struct Rules {
    std::function<T(const Value&)> read;  ///< From a single value.
    std::function<Value(const T&)> show;  ///< Back, for --show.
    std::optional<T> before;              ///< If given, it holds until a table's first date.
    Between between = Between::later;
  };

  /// T() at every stage.
  Term() : stages_{0}, values_(1) {}

  /// `setting` was declared by term_option(). Throws InputError.
  Term(const Setup& setup, const Value& setting, const Rules& rules) {
    const auto entries =
        detail::term_entries(setup, setting, rules.before.has_value(), rules.between);
    if (entries.empty() || entries[0].first > 0) {
      add(0, *rules.before);
    }
    for (const auto& [stage, entry] : entries) {
      add(stage, rules.read(*entry));
    }
    if (const auto* transcript = find_capability<Transcript>(setup)) {
      for (std::size_t change = 0; change < stages_.size(); ++change) {
        transcript->term(setting, stages_[change], rules.show(values_[change]));
      }
    }
  }

  Term(const Setup& setup, const Value& setting)
    requires std::same_as<T, double>
      : Term(setup, setting, {&Value::number, show_number}) {}

  typename std::vector<T>::const_reference operator[](int stage) const {
    return values_[std::ranges::upper_bound(stages_, stage) - stages_.begin() - 1];
  }

  /// All that it takes, in order.
  [[nodiscard]] const std::vector<T>& values() const { return values_; }

  /// Terms are equal if they are so at every stage. The order serves to make them keys.
  auto operator<=>(const Term&) const = default;

 private:
  void add(int stage, T value) {
    if (values_.empty() || value != values_.back()) {
      stages_.push_back(stage);
      values_.push_back(std::move(value));
    }
  }

  std::vector<int> stages_;  // From which each value holds.
  std::vector<T> values_;
};

/// The index of the commodity that `setting` names as `name`.
int find_commodity(const PriceModel& prices, const Value& setting, const std::string& name);

/// The index of `name` among `names`. In the error, they are those of `kind`, such as "mode".
int find_name(const Value& setting, const std::string& name, const std::vector<std::string>& names,
              std::string_view kind);

/// A term per commodity of the market, from a table by commodity. Those left out are zero, and so
/// are all if `table` is null.
std::vector<Term<double>> terms_by_commodity(const Setup& setup, const Value* table);

/// The capability that the plugin being built needs of the "price model" or the "asset".
template <typename Capability>
const Capability& require_capability(const Setup& setup, const Component& component,
                                     std::string_view role) {
  const auto* capability = find_capability<Capability>(component);
  if (capability == nullptr) {
    throw detail::missing_capability(setup, component, role, Capability::kName);
  }
  return *capability;
}

}  // namespace pathwise
