// What a price model that was calibrated to a history reports about that calibration.
#pragma once

#include <cstdint>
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

/// The part of a spot history that the calibration used.
struct SpotWindow {
  std::string commodity;
  std::string first_date;
  std::string last_date;
  int prices = 0;
  int minutes = 0;  ///< How long each price lasts.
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
  CalibrationWindow window;  ///< That of the futures. Without any, that of the first spot history.
  Value parameters;          ///< A table of the model's settings, with their calibrated values.
  std::vector<SpotWindow> spot_windows;  ///< In the order of the commodities.
};

/// Real spot histories, beside those that the calibrated model simulates for the same dates.
struct SpotComparison {
  struct Commodity {
    int index = 0;          ///< In PriceModel::commodities().
    std::int64_t step = 0;  ///< The seconds that one of its own prices lasts.
    /// By history, then step. The first is the real one, in which a missing price is the one
    /// before.
    std::vector<std::vector<double>> histories;
    std::vector<int> priced_steps;  ///< Those at which a real price begins.
  };

  std::int64_t step = 0;               ///< In seconds: a day or less, and no longer than a stage.
  std::vector<std::int64_t> times;     ///< When each step begins, in seconds on the local clock.
  std::vector<Commodity> commodities;  ///< In the order of Calibration::spot_windows.
};

/// Capability of a Setup, while model risk is measured: how to calibrate otherwise than the user
/// has asked. The toolkit's MarketModel follows it.
struct ModelVariant {
  static constexpr std::string_view kName = "model_variant";

  int resample = 0;       ///< Unless it is 0, the seed with which the history is resampled.
  double window = 1;      ///< Multiplies the length of the history's window.
  int extra_factors = 0;  ///< 1 for one factor more, and -1 for one fewer.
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
  /// It has no commodities unless the model was calibrated to spot prices. It may take a second.
  [[nodiscard]] virtual SpotComparison spot_comparison() const { return {}; }

 protected:
  ~Calibrated() = default;
};

}  // namespace pathwise
