// A term of a contract that may change with time: a cost, a rate, a limit or a strike.
//
//     injection_cost = 0.02                                       # at every stage
//     injection_cost = [0.02, 0.02, 0.03]                         # by stage
//     injection_cost = { 2025-04-01 = 0.02, 2025-10-01 = 0.03 }   # from each date on
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "pathwise/plugin.hpp"
#include "readers/time/horizon.hpp"

namespace pathwise {

/// Declares a term. `one` declares a single value: a number, or a list of tuples such as ratchets.
Option term_option(Option one);

Value number_value(double number);

/// An entry of a table whose keys are dates.
struct DatedEntry {
  Seconds moment = 0;
  const Value* value = nullptr;
  std::optional<Seconds> end;  ///< If the key names a period other than a month.
};

/// In the order of time. Throws InputError.
std::vector<DatedEntry> dated_entries(const Value& table, const Horizon& horizon);

/// What a date between two stages means.
enum class Between {
  later,    ///< It holds from the later one, with a warning.
  earlier,  ///< It is a deadline, which the earlier one must meet.
};

/// The entries of a term that hold at some stage, each with the first such stage, in order. Throws
/// InputError.
std::vector<std::pair<int, const Value*>> term_entries(const Setup& setup, const Value& setting,
                                                       bool may_begin_late, Between between);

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
    const auto entries = term_entries(setup, setting, rules.before.has_value(), rules.between);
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
      : Term(setup, setting, {&Value::number, number_value}) {}

  const T& operator[](int stage) const {
    return values_[std::ranges::upper_bound(stages_, stage) - stages_.begin() - 1];
  }

  /// All that it takes, in order.
  [[nodiscard]] const std::vector<T>& values() const { return values_; }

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

}  // namespace pathwise
