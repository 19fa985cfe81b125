// What a price model that was calibrated to a history reports about that calibration.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "pathwise/value.hpp"

namespace pathwise {

/// The dates of the history that were used.
struct CalibrationWindow {
  std::string first_date;
  std::string last_date;
  int returns = 0;
  double per_year = 0;
};

struct Calibration {
  using Covariances = std::vector<std::vector<double>>;

  struct Contract {
    std::string commodity;
    int nearby = 0;     ///< From 1.
    double months = 0;  ///< To delivery, on average; about `nearby` if there is one every month.
    bool is_normal = false;
  };

  std::vector<Contract> contracts;  ///< By commodity, and then by nearby number.
  /// The covariances of their returns, per year: in the history, and under the model. Returns are
  /// in logs, or under normal dynamics in money.
  Covariances observed;
  Covariances fitted;
  std::vector<double> explained;  ///< The cumulative shares of the principal components.
  CalibrationWindow window;
  Value parameters;  ///< A table of the model's settings, as they are after the fit.
};

/// The same market without its history.
struct MarketExport {
  Value prices;                                            ///< The table [prices].
  std::vector<std::pair<std::string, std::string>> files;  ///< Those that it names, and their text.
};

/// Capability of a price model that was calibrated. The toolkit's MarketModel offers it if it has
/// a history.
class PATHWISE_API Calibrated {
 public:
  static constexpr std::string_view kName = "calibrated";

  [[nodiscard]] virtual const Calibration& calibration() const = 0;
  [[nodiscard]] virtual MarketExport exported() const = 0;

 protected:
  ~Calibrated() = default;
};

}  // namespace pathwise
