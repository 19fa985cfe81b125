// Toolkit: a plugin's settings: terms that change by date, and the names of other things.
//
// - Declare a term with term_option(), and read it as a Term in the constructor. It keeps a copy.
//   Never read its `number`, which is 0 if the user writes a list or a table.
// - Read a rate, a price or a cost with averaged_term(). Any other term is refused if it changes
//   within a stage.
// - A mistake throws InputError, which names its place and the remedy. Let it pass.
#pragma once

#include <algorithm>
#include <compare>
#include <concepts>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// Declares a term. `one` declares a single value: a number, or a list of tuples such as ratchets.
Option term_option(Option one);

/// The largest absolute value of a term. Users can give it to say that there is no limit.
inline constexpr double kLargestTerm = 1e30;

inline Option volume_option(const char* name, const char* help) {
  return Option::number(name, help).between(0, kLargestTerm);
}

inline Option money_option(const char* name, const char* help) {
  return Option::number(name, help).between(-kLargestTerm, kLargestTerm);
}

/// Declares an amount of money that may change by date, and is zero if left out.
inline Option money_term(const char* name, const char* help) {
  return term_option(money_option(name, help).or_default(0.0));
}

// These make settings from plain values, for --show and the results.
Value number_value(std::string name, double number);
Value integer_value(std::string name, int integer);
Value text_value(std::string name, std::string text);
Value list_value(std::string name, std::vector<Value> items = {});
Value table_value(std::string name, std::vector<Value> entries = {});
/// The Term::Rules::show of a term that is a number.
inline Value show_number(double number) { return number_value("", number); }

/// What the date of a term's entry means.
enum class Between {
  later,    ///< The entry holds from the beginning of that date on.
  earlier,  ///< The entry is a deadline, at the end of its day or period.
};

/// A value of a term, and the share of one stage's delivery for which it holds.
template <typename T>
struct Share {
  T value;
  double share = 1;
};

/// The weighted mean of the parts. It is the Term::Rules::average of a number.
double average_number(std::span<const Share<double>> parts);

/// An entry that is dated after the end of the horizon.
struct LaterEntry {
  int stage = 0;  ///< The last stage whose trade would count towards it, if the stages went on.
  const Value* entry = nullptr;
};

namespace detail {

/// The entries of a term that apply during a stage. A single entry applies until the next change.
struct TermChange {
  int stage = 0;
  /// A null entry stands for the time before a table's first date.
  std::vector<Share<const Value*>> entries;
};

struct TermSchedule {
  std::vector<TermChange> changes;  ///< In order from stage 0. They may go beyond the horizon.
  std::vector<LaterEntry> later;
};

/// Works out which entries of `setting` apply at which stages. Throws InputError.
TermSchedule schedule_of(const Setup& setup, const Value& setting, bool may_begin_late,
                         Between between);

/// The error for an entry that takes effect within a stage.
InputError change_within_stage(const Setup& setup, const Value& entry, int stage);

/// The error of require_capability().
InputError missing_capability(const Setup& setup, const Component& component, std::string_view role,
                              std::string_view name);

}  // namespace detail

/// A cost, a rate, a limit or a strike that may change with time:
///
///     injection_cost = 0.02                                       # at every stage
///     injection_cost = [0.02, 0.02, 0.03]                         # by stage
///     injection_cost = { 2025-04-01 = 0.02, 2025-10-01 = 0.03 }   # from each date on
///     injection_cost = "costs.csv"                                # which arrives as one of those
template <typename T>
class Term {
 public:
  struct Rules {
    std::function<T(const Value&)> read;  ///< Converts one value of the setting.
    std::function<Value(const T&)> show;  ///< Converts it back, for --show.
    std::optional<T> before;              ///< If given, the value before a table's first date.
    Between between = Between::later;
    /// Gives the value of a stage within which the term changes. If it is empty, such a term is
    /// refused.
    std::function<T(std::span<const Share<T>>)> average{};  // "= {}" can crash GCC 12.
  };

  /// A term that is T() at every stage.
  Term() : stages_{0}, values_(1) {}

  /// `setting` was declared by term_option(). Throws InputError.
  Term(const Setup& setup, const Value& setting, const Rules& rules) {
    const detail::TermSchedule schedule =
        detail::schedule_of(setup, setting, rules.before.has_value(), rules.between);
    const auto* transcript = find_capability<Transcript>(setup);
    for (const detail::TermChange& change : schedule.changes) {
      T value = value_during(setup, change, rules, schedule);
      if (change.stage >= setup.simulation().stages) {
        beyond_.emplace_back(change.stage, std::move(value));
      } else if (values_.empty() || value != values_.back()) {
        if (transcript != nullptr) {
          transcript->term(setting, change.stage, rules.show(value));
        }
        stages_.push_back(change.stage);
        values_.push_back(std::move(value));
      }
    }
    later_ = schedule.later;
  }

  Term(const Setup& setup, const Value& setting)
    requires std::same_as<T, double>
      : Term(setup, setting, {&Value::number, show_number}) {}

  /// The value at a stage, which may lie beyond the horizon.
  typename std::vector<T>::const_reference operator[](int stage) const {
    if (!beyond_.empty() && stage >= beyond_.front().first) {
      return std::ranges::upper_bound(beyond_, stage, {}, &std::pair<int, T>::first)[-1].second;
    }
    return values_[std::ranges::upper_bound(stages_, stage) - stages_.begin() - 1];
  }

  /// The successive values that the term takes within the horizon.
  [[nodiscard]] const std::vector<T>& values() const { return values_; }

  /// Its entries after the horizon, for LaterLimits. They are valid in the plugin's constructor.
  [[nodiscard]] const std::vector<LaterEntry>& later() const { return later_; }

  /// Terms are equal if they agree at every stage. The ordering lets them be keys of a map.
  bool operator==(const Term& other) const { return by_stage() == other.by_stage(); }
  auto operator<=>(const Term& other) const { return by_stage() <=> other.by_stage(); }

 private:
  static T value_during(const Setup& setup, const detail::TermChange& change, const Rules& rules,
                        const detail::TermSchedule& schedule) {
    std::vector<Share<T>> parts;
    const Value* differs = nullptr;
    for (const auto& [entry, share] : change.entries) {
      parts.push_back({entry != nullptr ? rules.read(*entry) : *rules.before, share});
      differs = differs == nullptr && parts.back().value != parts.front().value ? entry : differs;
    }
    if (differs != nullptr && rules.average) {
      return rules.average(parts);
    }
    if (differs != nullptr &&
        std::ranges::count(schedule.later, differs, &LaterEntry::entry) == 0) {
      throw detail::change_within_stage(setup, *differs, change.stage);
    }
    return parts.front().value;
  }

  [[nodiscard]] auto by_stage() const { return std::tie(stages_, values_); }

  std::vector<int> stages_;  // The stage from which each of `values_` holds.
  std::vector<T> values_;
  // The stages and values of the changes after the horizon.
  std::vector<std::pair<int, T>> beyond_;
  std::vector<LaterEntry> later_;
};

/// Reads a rate, a price or a cost. If it changes within a stage, that stage gets the mean over its
/// delivery period.
inline Term<double> averaged_term(const Setup& setup, const Value& setting) {
  return {
      setup, setting, {&Value::number, show_number, std::nullopt, Between::later, average_number}};
}

/// The index of the commodity that `setting` names as `name`.
int find_commodity(const PriceModel& prices, const Value& setting, const std::string& name);

/// The index of `name` among `names`. If it is missing, the error calls it a `kind`, such as
/// "mode".
int find_name(const Value& setting, const std::string& name, const std::vector<std::string>& names,
              std::string_view kind);

/// Reads a table by commodity into one averaged term for each commodity of the market. Those left
/// out are zero, and so are all if `table` is null.
std::vector<Term<double>> terms_by_commodity(const Setup& setup, const Value* table);

/// Returns a capability that the plugin being built needs, or throws InputError. `role` says what
/// `component` is: "price model" or "asset".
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
