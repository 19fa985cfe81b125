#include <cmath>

#include "fault.hpp"

namespace pathwise::test {

// One lognormal factor moves a flat curve.
class FaultyPrices final : public PriceModel, public GaussianLogPrices {
 public:
  static Description describe() { return faulty(); }
  explicit FaultyPrices(const Setup& setup) : fault_(fault_of(setup)) {}

  [[nodiscard]] std::vector<std::string> commodities() const override { return {"gas"}; }
  [[nodiscard]] double initial_forward(int, int) const override {
    return fault_ == "start" ? 1.01 : 1;
  }
  [[nodiscard]] double discount(int) const override { return 1; }
  [[nodiscard]] int shocks() const override { return 1; }

  void simulate(Rows<const double> normals, std::span<const WritableCurves> curves) const override {
    const double drift = fault_ == "drift" ? 0.001 : 0;
    const int lead = fault_ == "foresight" ? 1 : 0;
    const int mixing = fault_ == "batching" ? 2 : 0;
    for (int path = 0; path < normals.columns(); ++path) {
      double price = 1;
      for (const WritableCurves& now : curves) {
        if (now.stage() > 0) {
          const int step = (now.stage() - 1 + lead) % normals.rows();
          const double shock = normals[step][(path + mixing) % normals.columns()];
          price *= std::exp(drift + kLoading * shock - kLoading * kLoading / 2);
        }
        for (int row = 0; row < now.maturities(); ++row) {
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

  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == GaussianLogPrices::kName ? static_cast<const GaussianLogPrices*>(this) : nullptr;
  }

 private:
  static constexpr double kLoading = 0.1;
  std::string fault_;
};

}  // namespace pathwise::test

PATHWISE_PLUGIN(prices, faulty_prices, pathwise::test::FaultyPrices)
