#include <cmath>

#include "fault.hpp"
#include "pathwise/sampling.hpp"

namespace pathwise::test {

// Spoils one function of another basis.
class FaultyBasis final : public Basis {
 public:
  static Description describe() {
    return faulty({Option::basis("inner", "The sound basis.").or_default("polynomial"),
                   Option::integer("function", "Which one; -1 is the last.").or_default(-1),
                   Option::integer("stage", "Where.").or_default(3)});
  }
  explicit FaultyBasis(const Setup& setup)
      : fault_(fault_of(setup)),
        inner_(setup.basis("inner")),
        stage_(setup.options()["stage"].as_int()),
        function_((setup.options()["function"].as_int() + size(stage_)) % size(stage_)) {}

  [[nodiscard]] int size(int stage) const override { return inner_->size(stage); }
  [[nodiscard]] int maturities() const override {
    return inner_->maturities() - (fault_ == "maturities" ? inner_->maturities() - 1 : 0);
  }
  [[nodiscard]] std::string function_name(int stage, int function) const override {
    return stage == stage_ && function == function_ ? "the spoilt function"
                                                    : inner_->function_name(stage, function);
  }

  void evaluate(int stage, const Curves& curves, Rows<double> out) const override {
    const int lag = stage - curves.stage();
    if (stage == stage_ && fault_ == (lag > 0 ? "unwritten_expectations" : "unwritten_values")) {
      return;
    }
    inner_->evaluate(stage, curves, out);
    if (fault_ == "values_only" && lag > 0) {
      throw std::logic_error("an expectation was asked for");
    }
    if (stage != stage_) {
      return;
    }
    const bool scaled = (fault_ == "percent" && lag > 0) || (fault_ == "long_lag" && lag == 3);
    for (double& value : out[function_]) {
      value *= scaled ? 1.01 : 1;
      // Right on average under faulty_prices, and wrong on every path.
      value = fault_ == "no_history" && lag > 0 ? 1 : value;
      value = fault_ == "nan" ? NAN : value;
    }
  }

  void combine(int stage, const Curves& curves, Rows<const double> weights,
               Rows<double> out) const override {
    Basis::combine(stage, curves, weights, out);
    out[0][0] *= fault_ == "combine" ? 1.01 : 1;
  }

  void correlate(int stage, const Curves& curves, Rows<const double> series,
                 Rows<double> sums) const override {
    if (fault_ == "correlate") {
      std::ranges::fill(sums.all(), 0.0);
    }
    Basis::correlate(stage, curves, series, sums);
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    static constexpr ValuesOnly kMark;
    return fault_ == "values_only" && name == ValuesOnly::kName ? &kMark : nullptr;
  }

 private:
  std::string fault_;
  std::shared_ptr<const Basis> inner_;
  int stage_;
  int function_;
};

}  // namespace pathwise::test

PATHWISE_PLUGIN(basis, faulty_basis, pathwise::test::FaultyBasis)
