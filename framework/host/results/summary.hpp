// The part of the results that tables show. It is always read from the JSON, so a result looks the
// same whether it is fresh, saved or from another machine.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "host/accuracy/record.hpp"
#include "host/evaluation/evaluation.hpp"
#include "host/wiring/units.hpp"
#include "pathwise/run.hpp"

namespace pathwise {

struct GridEntry {
  std::string key;
  std::string value;
};

/// Of a method, or of a run's best interval.
struct AccuracySummary {
  double asked = 0;
  std::optional<double> width;  ///< Empty if a bound is missing, or the value may be zero.
  Stop stop = Stop::accuracy;
  std::vector<std::pair<std::string, double>> chosen;  ///< By dotted key.
};

struct MethodSummary : MethodResult {
  std::string plugin;
  std::string basis;  ///< Empty if it has none.
  std::string lp;
  std::optional<bool> penalties_average_zero;
  std::optional<double> possible_error;  ///< See Evaluation.
  std::vector<Alternative> first_decision;
  std::vector<double> sold_today;  ///< By commodity; negative if bought.
  std::vector<ActionBands> cash_triggers;
  double fit_seconds = 0;
  double evaluate_seconds = 0;
  std::optional<double> lp_seconds;
  std::optional<double> objective;
  std::vector<double> objective_by_sweep;
  /// How far each part of the method lowered it: the diagnostics named "gain_of_PART".
  std::vector<std::pair<std::string, double>> gains;
  std::optional<AccuracySummary> accuracy;
  std::vector<std::string> warnings;
};

struct RunSummary {
  int number = 0;  ///< From 1.
  std::optional<std::string> case_name;
  std::vector<GridEntry> grid;
  std::optional<std::string> error;
  std::string title;
  std::string asset;
  std::string prices;
  int stages = 0;
  std::string first_date;  ///< Empty without a calendar.
  std::string last_date;
  int training_paths = 0;  ///< Zero if each method has chosen its own.
  int evaluation_paths = 0;
  std::uint64_t seed = 0;
  bool is_fitted = false;               ///< Its market is, to a history.
  std::optional<std::string> rounding;  ///< Of its contract, if there was any.
  std::vector<std::string> commodities;
  std::vector<double> spots;
  Units units;
  std::optional<Bound> intrinsic;  ///< See RunHeader.
  std::vector<MethodSummary> methods;
};

/// The methods that give the ends of the tightest interval; null where there is none.
struct Best {
  const MethodSummary* lower = nullptr;
  const MethodSummary* dual = nullptr;
  std::optional<double> gap;
};

/// The larger of those of the interval's two ends, if either rests on outside expectations.
inline std::optional<double> possible_error_of(const Best& best) {
  return std::max(best.lower != nullptr ? best.lower->possible_error : std::nullopt,
                  best.dual != nullptr ? best.dual->possible_error : std::nullopt);
}

/// A share of a dual bound that cannot be told from zero would mean nothing.
inline std::optional<double> gap_between(const std::optional<Bound>& lower,
                                         const std::optional<Bound>& dual) {
  if (!lower || !dual || std::abs(dual->mean) <= dual->se) {
    return std::nullopt;
  }
  return (dual->mean - lower->mean) / std::abs(dual->mean);
}

/// The ends of the interval to quote.
inline double lowest_of(const Bound& lower) { return lower.mean - 3 * lower.se; }
inline double highest_of(const Bound& dual) { return dual.mean + 3 * dual.se; }

/// Zero where the two differ by rounding alone.
inline double extrinsic_value(const Bound& value, double intrinsic) {
  const double difference = value.mean - intrinsic;
  return std::abs(difference) > 1e-9 * std::abs(intrinsic) ? difference : 0;
}

/// Judges each bound as if it were `standard_errors` worse. A method that failed has neither.
inline Best tightest(const std::vector<MethodSummary>& methods, double standard_errors) {
  const auto low = [&](const MethodSummary& method) {
    return method.lower->mean - standard_errors * method.lower->se;
  };
  const auto high = [&](const MethodSummary& method) {
    return method.dual->mean + standard_errors * method.dual->se;
  };
  Best best;
  for (const MethodSummary& method : methods) {
    if (method.lower && (best.lower == nullptr || low(method) > low(*best.lower))) {
      best.lower = &method;
    }
    if (method.dual && (best.dual == nullptr || high(method) < high(*best.dual))) {
      best.dual = &method;
    }
  }
  if (best.lower != nullptr && best.dual != nullptr) {
    best.gap = gap_between(best.lower->lower, best.dual->dual);
  }
  return best;
}

/// The highest lower mean and the lowest dual mean. The ends are chosen by their confidence bounds
/// instead if those cross, since a noisy estimate has then been lucky, or if an accuracy counts
/// them.
inline Best best_of(const std::vector<MethodSummary>& methods) {
  const Best best = tightest(methods, 0);
  const bool cross = best.lower != nullptr && best.dual != nullptr &&
                     best.lower->lower->mean > best.dual->dual->mean;
  const bool has_goal = std::ranges::any_of(
      methods, [](const MethodSummary& method) { return method.accuracy.has_value(); });
  return cross || has_goal ? tightest(methods, 2) : best;
}

/// Of the best interval, if an accuracy was asked for and some method has bounds. A shortfall has
/// the cause of the method that came closest.
std::optional<AccuracySummary> accuracy_of(const std::vector<MethodSummary>& methods);

}  // namespace pathwise
