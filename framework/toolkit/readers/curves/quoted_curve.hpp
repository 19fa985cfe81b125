// One commodity's curve from its quotes, in a table or in the settings.
#pragma once

#include <optional>
#include <vector>

#include "pathwise/toolkit/horizon.hpp"
#include "toolkit/readers/curves/forward_contract.hpp"
#include "toolkit/readers/curves/series.hpp"

namespace pathwise {

struct Curve {
  std::vector<double> prices;    ///< By stage.
  std::vector<double> discount;  ///< Likewise, if they stand beside the prices.
  /// Where the quotes put stage 0, if they and not the calendar decide that.
  std::optional<Seconds> origin;
  std::optional<int> first_month;
  Remarks remarks;
  std::vector<ForwardContract> contracts;
};

struct CurveRequest {
  const Horizon& horizon;
  bool smooth = false;
  bool wants_discount = false;  ///< No interest rate is given.
  bool any_sign = false;        ///< Else prices must be positive.
};

/// The declaration of `interpolate`.
Option interpolate_option();

/// Each throws InputError.
Curve curve_of_history(Dating dating, const QuoteCells& cells, const Source& source,
                       const CurveRequest& request);
Curve curve_of_series(const Series& series, const Source& source, const CurveRequest& request);
Curve curve_of_settings(const Value& quotes, const CurveRequest& request);

}  // namespace pathwise
