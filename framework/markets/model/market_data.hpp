// The data of a MarketModel: today's curves, and any history with its calibration.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "data/curves/curves.hpp"
#include "data/history/history.hpp"
#include "markets/calibration/returns.hpp"
#include "markets/spot/spot_market.hpp"
#include "pathwise/calibration.hpp"
#include "pathwise/toolkit/markets.hpp"

namespace pathwise {

/// Shows the warnings, notes and inferred schemas to the user.
void report_remarks(const Setup& setup, const Remarks& remarks);

class MarketData final : public Calibrated, public QuotedContracts, public BidAsk {
 public:
  MarketData(const Setup& setup, std::vector<std::string> commodities, Signs signs);

  [[nodiscard]] const std::vector<std::string>& commodities() const { return commodities_; }
  /// The price model's table, with any dynamics that its spot histories call for.
  [[nodiscard]] const Value& options() const { return options_; }
  [[nodiscard]] const InitialCurves& curves() const { return curves_; }
  [[nodiscard]] std::span<const ForwardContract> contracts(int commodity) const override {
    return curves_.curves[commodity].contracts;
  }
  [[nodiscard]] double spread(int commodity) const override;

  /// Whether the commodity has futures or spot prices, or whether any commodity does.
  [[nodiscard]] bool has_history(const std::string& commodity) const;
  [[nodiscard]] bool has_history() const;

  /// By commodity. It is empty after take_spot_series().
  [[nodiscard]] const std::map<int, SpotSeries>& spot_series() const { return spot_series_; }
  std::map<int, SpotSeries> take_spot_series() { return std::exchange(spot_series_, {}); }
  /// Keeps what was calibrated to those series, and shapes today's curves with it. Throws
  /// InputError.
  void adopt(const Setup& setup, SpotMarket spot);

  /// Null without futures, and after record_calibration().
  [[nodiscard]] const Returns* returns() const { return returns_ ? &*returns_ : nullptr; }
  /// A model that has_history() calls this once. See Calibration for the arguments.
  void record_calibration(const Setup& setup, const Matrix& fitted, Value parameters,
                          const Remarks& remarks);
  /// Keeps calibrated loadings, so that exported() includes them.
  void record_loadings(const Loadings& loadings) { loadings_ = loadings; }

  [[nodiscard]] const Calibration& calibration() const override { return calibration_; }
  [[nodiscard]] MarketExport exported() const override;
  [[nodiscard]] SpotComparison spot_comparison() const override;

 private:
  void check_spreads() const;
  void read_spot_series(const Setup& setup, std::vector<SpotHistory> histories,
                        std::span<const History> futures);
  void export_shaped_curves(MarketExport& market) const;

  std::vector<std::string> commodities_;
  Value options_;
  Horizon horizon_;
  InitialCurves curves_;
  std::optional<Returns> returns_;
  std::map<int, SpotSeries> spot_series_;
  SpotMarket spot_;
  Calibration calibration_;
  // These are kept for exported().
  std::vector<History> last_quotes_;  // Without their days.
  Loadings loadings_;
};

}  // namespace pathwise
