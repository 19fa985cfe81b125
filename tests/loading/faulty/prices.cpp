#include <cmath>

#include "fault.hpp"
#include "pathwise/dynamics.hpp"

namespace pathwise::test {

// One lognormal factor moves a flat curve. "dynamics", "opaque" and "sensitivity" are no faults: it
// then offers the newer capabilities alone, or none, or SpotSensitivity too.
class FaultyPrices final : public PriceModel,
                           public GaussianLogPrices,
                           public SingleStep,
                           public FactorDynamics,
                           public SpotSensitivity {
 public:
  static Description describe() {
    return faulty({Option::number("forward", "Today's price.").or_default(1.0)});
  }
  explicit FaultyPrices(const Setup& setup)
      : fault_(fault_of(setup)), forward_(setup.options()["forward"].number) {}

  [[nodiscard]] std::vector<std::string> commodities() const override { return {"gas"}; }
  [[nodiscard]] double initial_forward(int, int) const override {
    return fault_ == "start" ? 1.01 : forward_;
  }
  [[nodiscard]] double discount(int) const override { return 1; }
  [[nodiscard]] int shocks() const override { return 1; }

  void simulate(Rows<const double> normals, std::span<const WritableCurves> curves) const override {
    const double drift = fault_ == "drift" ? 0.001 : 0;
    const int lead = fault_ == "foresight" ? 1 : 0;
    const int mixing = fault_ == "batching" ? 2 : 0;
    for (int path = 0; path < normals.columns(); ++path) {
      double price = forward_;
      for (const WritableCurves& now : curves) {
        if (now.stage() > 0) {
          const int step = (now.stage() - 1 + lead) % normals.rows();
          const double shock = normals[step][(path + mixing) % normals.columns()];
          price *= std::exp(drift + kLoading * shock - kLoading * kLoading / 2);
        }
        const int written = fault_ == "unwritten" && now.stage() == 2 ? 0 : now.maturities();
        for (int row = 0; row < written; ++row) {
          now.prices()[row][path] = price;
        }
      }
    }
    if (fault_ == "nan") {
      curves[2].prices()[0][5] = NAN;
    }
  }

  void loadings(int, int, int, std::span<double> out) const override {
    out[0] = fault_ == "loadings" ? 1.01 * kLoading : kLoading;
  }

  void spot_sensitivity(const Curves& curves, Rows<double> out) const override {
    const bool is_doubled =
        fault_ == "double_sensitivity" || (fault_ == "later_sensitivity" && curves.stage() > 0);
    if (fault_ != "unwritten_sensitivity") {
      std::ranges::transform(curves.spots()[0], out[0].begin(), [&](double spot) {
        return fault_ == "flat_sensitivity" ? 1 : (is_doubled ? 2 : 1) * spot / forward_;
      });
    }
  }

  [[nodiscard]] int state_size() const override { return fault_ == "state_size" ? 0 : 1; }
  void step(int, Rows<const double> normals, Rows<double> state) const override {
    for (int path = 0; path < state.columns(); ++path) {
      state[0][path] = (fault_ == "step" ? 0.9 : 1) * state[0][path] + kLoading * normals[0][path];
    }
  }
  void write_curves(Rows<const double> state, const WritableCurves& curves) const override {
    for (int entry = 0; entry < curves.maturities() * curves.paths(); ++entry) {
      curves.prices().all()[entry] =
          std::exp(mean_level(curves.stage(), 0, 0) + state[0][entry % curves.paths()]);
    }
  }

  [[nodiscard]] bool is_normal(int) const override { return false; }
  [[nodiscard]] double mean_level(int stage, int, int) const override {
    return std::log(forward_) - stage * kLoading * kLoading / 2;
  }
  void weights(int, int, std::span<double> out) const override { out[0] = 1; }
  [[nodiscard]] std::span<const double> decays() const override { return {&kDecay, 1}; }
  [[nodiscard]] Rows<const double> mixing() const override { return {&kLoading, 1, 1}; }
  [[nodiscard]] std::vector<NormalPart> jumps(int, int) const override {
    if (fault_ == "jumps") {
      return {{0.99, 0.002, 0}, {0.01, -0.198, 0.01}};
    }
    return fault_ == "jump_mean" ? std::vector<NormalPart>{{1, 0.1, 0}} : std::vector<NormalPart>{};
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    if (name == SpotSensitivity::kName && fault_.ends_with("sensitivity")) {
      return static_cast<const SpotSensitivity*>(this);
    }
    if (name == SingleStep::kName &&
        (fault_ == "step" || fault_ == "state_size" || fault_ == "dynamics")) {
      return static_cast<const SingleStep*>(this);
    }
    if (name == FactorDynamics::kName && (fault_.starts_with("jump") || fault_ == "dynamics")) {
      return static_cast<const FactorDynamics*>(this);
    }
    if (fault_ == "dynamics" || fault_ == "opaque" || fault_ == "later_sensitivity" ||
        fault_ == "flat_sensitivity") {
      return nullptr;
    }
    return name == GaussianLogPrices::kName ? static_cast<const GaussianLogPrices*>(this) : nullptr;
  }

 private:
  static constexpr double kLoading = 0.1;
  static constexpr double kDecay = 1;
  std::string fault_;
  double forward_;
};

}  // namespace pathwise::test

PATHWISE_PLUGIN(prices, faulty_prices, pathwise::test::FaultyPrices)
