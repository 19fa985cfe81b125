// The market and the contract of a run as its methods see them, for --show and the results.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "host/wiring/fit_summary.hpp"
#include "host/wiring/units.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

struct Market {
  struct Curve {
    std::string commodity;
    std::vector<double> prices;
  };
  struct Term {
    std::string name;  ///< Its key within [asset].
    std::vector<std::pair<int, Value>>
        changes;  ///< Each value, after the stage from which it holds.
  };

  std::vector<std::string> dates;  ///< By stage, like the prices. Empty without a calendar.
  std::vector<Curve> curves;
  std::vector<double> discount;
  std::vector<Term> terms;
  std::vector<std::string> notes;
  std::vector<Value> schemas;           ///< See SchemaTranscript.
  std::optional<std::string> rounding;  ///< See RoundedContract.
  std::optional<FitSummary> fit;        ///< Empty without a history.
  Units units;
};

}  // namespace pathwise
