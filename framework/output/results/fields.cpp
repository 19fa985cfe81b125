#include "output/results/fields.hpp"

namespace pathwise {

std::span<const Field> method_fields() {
  using enum Field::Kind;
  static constexpr Field kFields[] = {
      {"name", text, "method", "method"},
      {"plugin", text, "plugin"},
      {"basis", text, "basis"},
      {"lp", text, "lp"},
      {"status", word, "status"},
      {"lower", bound, "lower", "lower (se)"},
      {"lower_plain", bound, "lower_plain", "plain lower (se)"},
      {"dual", bound, "dual", "dual (se)"},
      {"gap", share, "gap", "gap"},
      {"penalty_check.passed", verdict, nullptr, "penalty check"},
      {"diagnostics.objective", number, "objective"},  // See kObjective in pathwise/method.hpp.
      {"seconds.fit", seconds, "fit_seconds", "fit"},
      {"seconds.evaluate", seconds, "evaluate_seconds", "evaluate"},
      {"diagnostics.lp_seconds", seconds, "lp_seconds"},  // See kLpSeconds there.
      {"error", text, "error"},
      {"gap_se", share, "gap_se"},
      {"seconds.cpu", seconds, "cpu_seconds"},
      {"cut", text, "cut"},
      {"paired.lower", bound, "paired_lower"},
      {"paired.dual", bound, "paired_dual"},
      {"paired_case.lower", bound, "paired_case_lower"},
      {"paired_case.dual", bound, "paired_case_dual"},
  };
  return kFields;
}

std::span<const Field> answer_fields() {
  using enum Field::Kind;
  static constexpr Field kFields[] = {
      {"status", word, "status"},
      {"answer.value", number, "value"},
      {"answer.value_se", number, "value_se"},
      {"answer.intrinsic", number, "intrinsic"},
      {"answer.extrinsic", number, "extrinsic"},
      {"best.lower", number, "lower"},
      {"best.lower_se", number, "lower_se"},
      {"best.dual", number, "dual"},
      {"best.dual_se", number, "dual_se"},
      {"best.gap", share, "gap"},
      {"answer.low", number, "low"},
      {"answer.high", number, "high"},
      {"answer.method", text, "method"},
      {"answer.action", text, "action"},
      {"answer.volume", number, "volume"},
      {"market.rounding", text, "rounding"},
      {"accuracy.width", share, "width"},
      {"accuracy.stopped_by", text, "stopped_by"},
      {"answer.possible_error", number, "possible_error"},
      {"answer.model_low", number, "model_low"},
      {"answer.model_high", number, "model_high"},
      {"market.calibration.foresight.real", number, "foresight_real"},
      {"market.calibration.foresight.simulated", number, "foresight_simulated"},
  };
  return kFields;
}

std::span<const Field> summary_fields() {
  using enum Field::Kind;
  static constexpr Field kFields[] = {
      {"name", text, "method"},
      {"plugin", text, "plugin"},
      {"lp", text, "lp"},
      {"replications", number, "replications"},
      {"failures", number, "failures"},
      {"cuts", number, "cuts"},
      {"lower", bound, "lower"},
      {"dual", bound, "dual"},
      {"gap", bound, "gap"},
      {"seconds", bound, "seconds"},
      {"fit_seconds", bound, "fit_seconds"},
      {"cpu_seconds", bound, "cpu_seconds"},
      {"lp_seconds", bound, "lp_seconds"},
      {"paired.baseline", text, "baseline"},
      {"paired.lower", difference, "paired_lower"},
      {"paired.dual", difference, "paired_dual"},
      {"paired_case.baseline", text, "baseline_case"},
      {"paired_case.lower", difference, "paired_case_lower"},
      {"paired_case.dual", difference, "paired_case_dual"},
      {"reference", number, "reference"},
      {"holds_reference", verdict, "holds_reference"},
  };
  return kFields;
}

std::span<const Field> backtest_fields() {
  using enum Field::Kind;
  static constexpr Field kFields[] = {
      {"promised", number, "promised", "promised"}, {"total", number, "total", "realised"},
      {"physical", number, "physical", "physical"}, {"hedges", number, "hedges", "hedges"},
      {"costs", number, "costs", "costs"},          {"intrinsic", number, "intrinsic"},
      {"foresight", number, "foresight"},
  };
  return kFields;
}

std::span<const Field> trace_fields() {
  using enum Field::Kind;
  static constexpr Field kFields[] = {
      {"seconds", seconds, "seconds"}, {"lower", bound, "lower"},
      {"dual", bound, "dual"},         {"gap", share, "gap"},
      {"gap_se", share, "gap_se"},     {"objective", number, "objective"},
  };
  return kFields;
}

}  // namespace pathwise
