// The market and the contract of a run as its methods see them, for --show and the results.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "host/settings/experiment.hpp"
#include "host/wiring/units.hpp"
#include "pathwise/value.hpp"
#include "studies/backtest/backtest_inputs.hpp"
#include "studies/calibration/calibration_summary.hpp"
#include "studies/decision/positions.hpp"

namespace pathwise {

struct MarketRecord {
  struct Curve {
    std::string commodity;
    std::vector<double> prices;
  };
  struct Term {
    std::string name;  ///< Its key within [asset].
    std::vector<std::pair<int, Value>>
        changes;  ///< Each stage at which it changes, and the new value.
  };

  std::vector<std::string> dates;  ///< The date of each stage. Empty without a calendar.
  std::vector<Curve> curves;
  std::vector<double> discount;
  std::vector<Term> terms;
  std::vector<std::string> notes;
  std::vector<Value> schemas;                     ///< See Transcript::schema().
  std::optional<std::string> rounding;            ///< See RoundedContract.
  std::optional<CalibrationSummary> calibration;  ///< Empty without a history.
  Units units;
  std::optional<std::vector<HeldVolume>> positions;  ///< Empty without [positions].
  std::optional<RealOutcome> backtest;               ///< Empty without [backtest].
};

/// The calls of Transcript::term(), by the term's key.
using TermChanges = std::map<std::string, std::vector<std::pair<int, Value>>>;

/// Fills in all but the backtest, and the notes and the schemas, which plugins give. Throws
/// InputError.
void record_market(const Problem& problem, const RunSettings& run, const TermChanges& terms,
                   MarketRecord& market);

}  // namespace pathwise
