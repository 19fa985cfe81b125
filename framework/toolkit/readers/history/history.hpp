// A commodity's past futures prices, contract by contract, from a price model's settings.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pathwise/option.hpp"
#include "toolkit/readers/curves/quoted_curve.hpp"
#include "toolkit/readers/tables/table_file.hpp"

namespace pathwise {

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
  std::optional<Curve> curve;  ///< Of the last day, if it was asked for.
  Remarks remarks;
};

struct HistoryRequest {
  const Horizon& horizon;  ///< It has dates.
  double years = 0;        ///< The window, which ends at the start.
  std::optional<CurveRequest> curve;
  bool is_normal = false;  ///< Else negative prices are left out.
};

/// The forms of one commodity's setting, for Option::one_of().
std::vector<Option> history_forms();

/// The setting has one of those forms, and the commodity's name. Throws InputError.
History read_history(const Value& setting, const HistoryRequest& request,
                     const FileReader& read_file = read_data_file);

}  // namespace pathwise
