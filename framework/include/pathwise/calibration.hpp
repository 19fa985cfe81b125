// What a price model that was calibrated to a history reports about that calibration.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "pathwise/value.hpp"

namespace pathwise {

/// The part of the history that the calibration used.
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
    int nearby = 0;     ///< 1 is the front contract, 2 the next, and so on.
    double months = 0;  ///< The mean time to delivery; about `nearby` for monthly contracts.
    bool is_normal = false;
  };

  std::vector<Contract> contracts;  ///< By commodity, and then by nearby number.
  /// The annualised covariances of the contracts' returns: `observed` in the history, and `fitted`
  /// under the model. Returns are log returns, or price changes under normal dynamics.
  Covariances observed;
  Covariances fitted;
  std::vector<double> explained;  ///< The cumulative variance shares of the principal components.
  CalibrationWindow window;
  Value parameters;  ///< A table of the model's settings, with their calibrated values.
};

/// Settings and files that reproduce a calibrated market without its history.
struct MarketExport {
  Value prices;  ///< The table [prices].
  /// The name and text of each file that `prices` refers to.
  std::vector<std::pair<std::string, std::string>> files;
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
