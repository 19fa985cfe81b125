// A commodity's past futures prices, contract by contract. They are loaded once for all start
// dates, and then cut off at one. Only cut_history() reads the loaded prices, so nothing else can
// look ahead.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "data/curves/quoted_curve.hpp"
#include "data/history/expiries.hpp"

namespace pathwise {

/// All the rows of a history's files.
struct LoadedHistory {
  Quotes quotes;
  std::optional<Expiries> expiries;  ///< If the quotes have nearby numbers.
};

/// The setting has one of the table_forms() of a history, and is named after the commodity. The
/// result depends on the horizon only through calendar_traits(). Throws InputError.
LoadedHistory load_history(const Value& setting, const Horizon& horizon,
                           const FileReader& read_file = read_data_file);

/// The properties of a horizon that affect load_history(). They serve as a cache key.
std::vector<Seconds> calendar_traits(const Horizon& horizon);

/// The prices for a calibration: none from after the start, and none of a contract in delivery.
struct History {
  struct Day {
    Seconds date = 0;
    int front = 0;               ///< The nearest contract, as an index into `deliveries`.
    std::vector<double> prices;  ///< From that contract on; 0 where there is none to use.

    [[nodiscard]] double price(int contract) const {
      return contract >= front && contract - front < std::ssize(prices) ? prices[contract - front]
                                                                        : 0;
    }
  };

  std::string commodity;
  std::string origin;           ///< The file or the folder.
  std::vector<int> deliveries;  ///< The first month of each contract, quoted or not, in order.
  int months = 1;               ///< The length of each contract's delivery, in months.
  std::vector<Day> days;        ///< In order; at least one.

  /// The typical absolute price under normal dynamics, where prices have either sign. Otherwise 0.
  double unit = 0;

  /// If the request has a `curve`: the last day's curve, and its quotes with their unscaled prices.
  std::optional<Curve> curve;
  std::vector<std::pair<Quote, double>> last_quotes;
  Remarks remarks;
};

struct HistoryRequest {
  const Horizon& horizon;  ///< It must have dates.
  double years = 0;        ///< The length of the window.
  /// The last trade date of the window. It is the day of the start if left out.
  std::optional<Seconds> last_day;
  std::optional<CurveRequest> curve;
  bool is_normal = false;  ///< Unless this is set, negative prices are left out.
};

/// Keeps and cleans the prices in the window. Throws InputError.
History cut_history(const LoadedHistory& loaded, const HistoryRequest& request);

}  // namespace pathwise
