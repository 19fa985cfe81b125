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
  };
  return kFields;
}

}  // namespace pathwise
