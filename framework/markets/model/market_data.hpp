// The data of a MarketModel: today's curves, and any history with its calibration.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "data/curves/curves.hpp"
#include "data/history/history.hpp"
#include "markets/calibration/returns.hpp"
#include "pathwise/calibration.hpp"
#include "pathwise/toolkit/markets.hpp"

namespace pathwise {

/// Shows the warnings, notes and inferred schemas to the user.
void report_remarks(const Setup& setup, const Remarks& remarks);

class MarketData final : public Calibrated, public QuotedContracts {
 public:
  MarketData(const Setup& setup, std::vector<std::string> commodities, Signs signs);

  [[nodiscard]] const std::vector<std::string>& commodities() const { return commodities_; }
  [[nodiscard]] const InitialCurves& curves() const { return curves_; }
  [[nodiscard]] std::span<const ForwardContract> contracts(int commodity) const override {
    return curves_.contracts[commodity];
  }

  /// Null without a history, and after record_calibration().
  [[nodiscard]] const Returns* returns() const { return returns_ ? &*returns_ : nullptr; }
  /// A model that has returns() calls this once. See Calibration for the arguments.
  void record_calibration(const Setup& setup, const Matrix& fitted, Value parameters,
                          const Remarks& remarks);
  /// Keeps calibrated loadings, so that exported() includes them.
  void record_loadings(const Loadings& loadings) { loadings_ = loadings; }

  [[nodiscard]] const Calibration& calibration() const override { return calibration_; }
  [[nodiscard]] MarketExport exported() const override;

 private:
  std::vector<std::string> commodities_;
  InitialCurves curves_;
  std::optional<Returns> returns_;
  Calibration calibration_;
  // These are kept only with a history, for exported().
  Value options_;
  std::vector<History> last_quotes_;  // Without their days.
  Loadings loadings_;
};

}  // namespace pathwise
