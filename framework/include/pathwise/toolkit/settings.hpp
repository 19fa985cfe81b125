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

/// What the date of a term's entry means.
enum class Between {
  later,    ///< The entry holds from the beginning of that date on.
  earlier,  ///< It is a deadline, which takes in the whole of its day or period.
};

/// A value of a term, and the share of one stage's delivery for which it holds.
template <typename T>
struct Share {
  T value;
  double share = 1;
};

/// The mean over the stage, for Term::Rules::average.
double average_number(std::span<const Share<double>> parts);

/// An entry that is dated after the end of the horizon.
struct LaterEntry {
  int stage = 0;  ///< The last whose trade counts towards it, were the stages to go on.
  const Value* entry = nullptr;
};

namespace detail {

/// The entries of a term that hold during a stage, and until the next change if there is just one.
struct TermChange {
  int stage = 0;
  std::vector<Share<const Value*>> entries;  ///< A null entry is the time before a table begins.
};

struct TermSchedule {
  std::vector<TermChange> changes;  ///< From stage 0 on, and beyond the horizon.
  std::vector<LaterEntry> later;
};

/// Throws InputError.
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
    std::function<T(const Value&)> read;  ///< From a single value.
    std::function<Value(const T&)> show;  ///< Back, for --show.
    std::optional<T> before;              ///< If given, it holds until a table's first date.
    Between between = Between::later;
    /// The value of a stage within which the term changes. Without it, such a term is refused.
    std::function<T(std::span<const Share<T>>)> average{};  // "= {}" can crash GCC 12.
  };

  /// T() at every stage.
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

  /// The stage may lie beyond the horizon.
  typename std::vector<T>::const_reference operator[](int stage) const {
    if (!beyond_.empty() && stage >= beyond_.front().first) {
      return std::ranges::upper_bound(beyond_, stage, {}, &std::pair<int, T>::first)[-1].second;
    }
    return values_[std::ranges::upper_bound(stages_, stage) - stages_.begin() - 1];
  }

  /// All that it takes within the horizon, in order.
  [[nodiscard]] const std::vector<T>& values() const { return values_; }

  /// Its entries after the horizon, for Limits. Valid while the plugin is built.
  [[nodiscard]] const std::vector<LaterEntry>& later() const { return later_; }

  /// Terms are equal if they are so at every stage. The order serves to make them keys.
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

  std::vector<int> stages_;  // From which each value holds.
  std::vector<T> values_;
  std::vector<std::pair<int, T>> beyond_;  // The same, after the horizon.
  std::vector<LaterEntry> later_;
};

/// A rate, a price or a cost. A stage within which it changes gets the mean over its delivery.
inline Term<double> averaged_term(const Setup& setup, const Value& setting) {
  return {
      setup, setting, {&Value::number, show_number, std::nullopt, Between::later, average_number}};
}

/// The index of the commodity that `setting` names as `name`.
int find_commodity(const PriceModel& prices, const Value& setting, const std::string& name);

/// The index of `name` among `names`. In the error, they are those of `kind`, such as "mode".
int find_name(const Value& setting, const std::string& name, const std::vector<std::string>& names,
              std::string_view kind);

/// An averaged term per commodity of the market, from a table by commodity. Those left out are
/// zero, and so are all if `table` is null.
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
