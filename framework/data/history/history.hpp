// A commodity's past futures prices, contract by contract. They are loaded once, whatever the
// start, and then cut off at a date. The cut is the one guard against looking ahead: it alone reads
// prices.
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

/// The setting has one of the table_forms() of a history, and the commodity's name. Of the horizon,
/// only what calendar_traits() gives matters. Throws InputError.
LoadedHistory load_history(const Value& setting, const Horizon& horizon,
                           const FileReader& read_file = read_data_file);

/// Horizons that agree in these load a history alike.
std::vector<Seconds> calendar_traits(const Horizon& horizon);

/// Holds nothing from after the start, and no contract that is in delivery.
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
  int months = 1;               ///< How many each delivers in.
  std::vector<Day> days;        ///< In order; at least one.

  /// Under normal dynamics, where prices have either sign: a typical size of them. Else 0.
  double unit = 0;

  /// If it was asked for: the last day's curve, and its quotes with their prices before `scale`.
  std::optional<Curve> curve;
  std::vector<std::pair<Quote, double>> last_quotes;
  Remarks remarks;
};

struct HistoryRequest {
  const Horizon& horizon;  ///< It has dates.
  double years = 0;        ///< The window, which ends at the start.
  std::optional<CurveRequest> curve;
  bool is_normal = false;  ///< Else negative prices are left out.
};

/// Throws InputError.
History cut_history(const LoadedHistory& loaded, const HistoryRequest& request);

}  // namespace pathwise
