#include <cmath>

#include "fault.hpp"

namespace pathwise::test {

// A call struck at 1.
class FaultyAsset final : public Asset {
 public:
  static Description describe() { return faulty(); }
  explicit FaultyAsset(const Setup& setup)
      : fault_(fault_of(setup)), last_(setup.simulation().stages - 1) {}

  [[nodiscard]] std::vector<std::string> mode_names() const override { return {"held", "lost"}; }
  [[nodiscard]] std::vector<std::string> action_names() const override { return {"hold", "use"}; }
  [[nodiscard]] int initial_mode() const override { return 0; }
  [[nodiscard]] int payoff_count() const override { return 1; }

  [[nodiscard]] std::vector<Action> actions(int stage) const override {
    const int next = fault_ == "dead_end" ? 1 : 0;
    return {{.name = 0, .to = stage < last_ || fault_ == "overrun" ? next : kEnd},
            {.name = 1, .cash = fault_ == "fickle" ? --cash_ : -1, .payoff = 0, .amount = 1}};
  }

  void payoffs(int stage, Rows<const double> spots, Rows<double> out) const override {
    if (fault_ == "unwritten" && stage == 2) {
      return;
    }
    std::ranges::copy(spots[0], out[0].begin());
    if (fault_ == "nan" && stage == 2) {
      out[0][0] = NAN;
    } else if (fault_ == "batching") {
      std::ranges::fill(out[0], spots[0][0]);
    } else if (fault_ == "kink") {
      std::ranges::transform(spots[0], out[0].begin(), [](double x) { return std::max(x, 1.0); });
    }
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    static constexpr LinearPayoffs kLinear;
    return fault_ == "kink" && name == LinearPayoffs::kName ? &kLinear : nullptr;
  }

 private:
  std::string fault_;
  int last_;
  mutable double cash_ = 0;
};

}  // namespace pathwise::test

PATHWISE_PLUGIN(asset, faulty_asset, pathwise::test::FaultyAsset)
