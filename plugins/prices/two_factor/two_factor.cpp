// dF(t,T) / F = long dW1 + short exp(-mean_reversion (T - t)) dW2, for each commodity.
//
// The whole curve follows from two state variables: L, a Brownian motion, and X, which reverts to
// zero. log F(t,T) = log F(0,T) + L(t) + exp(-mean_reversion (T - t)) X(t) - variance / 2.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "correlations.hpp"
#include "numerics/fading_factors.hpp"
#include "numerics/kernels.hpp"
#include "numerics/linear_algebra.hpp"
#include "numerics/lognormal_model.hpp"
#include "readers/tables/source.hpp"

namespace pathwise {
namespace {

constexpr int kMostCommodities = 100;

std::vector<std::string> read_commodities(const Value& options) {
  const Value& volatility = options["volatility"];
  std::vector<std::string> names;
  names.reserve(volatility.items.size());
  for (const Value& entry : volatility.items) {
    names.push_back(entry.name);
  }
  for (const Value& curve : options["curves"].items) {
    if (!is_source(options["curves"]) && volatility.find(curve.name) == nullptr) {
      throw curve.error(
          fmt::format(R"(has no entry in "{}"; for a fixed price add {} = {{ long = 0 }})",
                      volatility.key, curve.name));
    }
  }
  if (names.empty() || count_of(names) > kMostCommodities) {
    throw volatility.error(fmt::format("has {} commodities; there must be between 1 and {}",
                                       names.size(), kMostCommodities));
  }
  return names;
}

class TwoFactor final : public LognormalModel, public FadingFactors {
 public:
  static Description describe() {
    const auto volatility = [](const char* name, const char* help) {
      return Option::number(name, help).between(0, 10).or_default(0.0);
    };
    return {
        PATHWISE_VERSION,
        "Lognormal forward curves with a lasting and a fading factor per commodity.",
        with_curve_options(
            {Option::map("volatility", "By commodity. Its names are the market's commodities.",
                         Option::record(
                             "factors", "Per year, as fractions: 0.3 is 30%.",
                             {volatility("long", "Moves all maturities alike."),
                              volatility("short", "Moves the spot price, and far contracts less."),
                              Option::number("mean_reversion", "How fast the short factor fades.")
                                  .between(0, 1e4)
                                  .or_default(0.0)})),
             correlations_option()})};
  }

  explicit TwoFactor(const Setup& setup)
      : LognormalModel(setup, read_commodities(setup.options())),
        step_(1 / setup.simulation().stages_per_year),
        correlations_(read_correlations(setup.options().find("correlations"), commodities())) {
    for (const Value& entry : setup.options()["volatility"].items) {
      motions_.push_back({entry["long"].number, 0});
      motions_.push_back({entry["short"].number, entry["mean_reversion"].number});
      std::vector<double>& decay = decays_.emplace_back();
      for (int ahead = 0; ahead <= setup.simulation().stages; ++ahead) {
        decay.push_back(std::exp(-motions_.back().reversion * step_ * ahead));
      }
      step_decays_.insert(step_decays_.end(), {1, decay[1]});
      const int lasting = count_of(motions_) - 2;
      std::vector<Spread>& spread = spreads_.emplace_back();
      for (int stage = 0; stage < setup.simulation().stages; ++stage) {
        spread.push_back({covariance(lasting, lasting, stage),
                          covariance(lasting, lasting + 1, stage),
                          covariance(lasting + 1, lasting + 1, stage)});
      }
    }
    factorise_step();
  }

  [[nodiscard]] int shocks() const override { return mixing_.columns(); }

  void loadings(int stage, int commodity, int delivery, std::span<double> out) const override {
    std::ranges::copy(mixing_[2 * commodity], out.begin());
    add_scaled(out, decays_[commodity][delivery - stage - 1], mixing_[2 * commodity + 1]);
  }

  [[nodiscard]] std::span<const double> decays() const override { return step_decays_; }
  [[nodiscard]] Rows<const double> mixing() const override { return mixing_; }
  void weights(int commodity, int /*delivery*/, std::span<double> out) const override {
    std::ranges::fill(out, 0.0);
    std::ranges::fill(out.subspan(2 * commodity, 2), 1.0);
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == FadingFactors::kName ? static_cast<const FadingFactors*>(this)
                                        : LognormalModel::capability(name);
  }

  void simulate(Rows<const double> normals, std::span<const WritableCurves> curves) const override {
    thread_local Matrix state;
    std::ranges::fill(state.reshape(count_of(motions_), curves[0].paths()).all(), 0.0);
    for (const WritableCurves& now : curves) {
      const int stage = now.stage();
      if (stage > 0) {
        for (int commodity = 0; commodity < now.commodities(); ++commodity) {
          scale_by(state[2 * commodity + 1], decays_[commodity][1]);
        }
        kernels::multiply(mixing_, normals.slice((stage - 1) * shocks(), shocks()), state,
                          kernels::Update::add);
      }
      for (int ahead = 0; ahead < now.maturities(); ++ahead) {
        for (int commodity = 0; commodity < now.commodities(); ++commodity) {
          const double decay = decays_[commodity][ahead];
          const Spread& spread = spreads_[commodity][stage];
          const double variance =
              spread.lasting + decay * (2 * spread.cross + decay * spread.fading);
          kernels::lognormal(initial_forward(commodity, stage + ahead), -variance / 2,
                             state[2 * commodity], decay, state[2 * commodity + 1],
                             now.forward(commodity, stage + ahead));
        }
      }
    }
  }

 private:
  struct Motion {
    double volatility = 0;
    double reversion = 0;
  };
  /// The covariance of a commodity's L and X at a stage.
  struct Spread {
    double lasting = 0;
    double cross = 0;
    double fading = 0;
  };

  /// Of two state variables, `stages` after they were known.
  [[nodiscard]] double covariance(int i, int j, int stages) const {
    const double years = stages * step_;
    const double rate = motions_[i].reversion + motions_[j].reversion;
    const double integral = rate * years < 1e-14 ? years : -std::expm1(-rate * years) / rate;
    return correlations_[i][j] * motions_[i].volatility * motions_[j].volatility * integral;
  }

  // A square root of one step's covariance, with no more shocks than its rank. It is taken on the
  // correlations, so that a small volatility is not mistaken for rounding.
  void factorise_step() {
    const int size = count_of(motions_);
    std::vector<double> deviations(size);
    Matrix scaled(size, size);
    for (int i = 0; i < size; ++i) {
      deviations[i] = std::sqrt(covariance(i, i, 1));
      for (int j = 0; j <= i; ++j) {
        const double both = deviations[i] * deviations[j];
        scaled[i][j] = both > 0 ? covariance(i, j, 1) / both : 0;
        scaled[j][i] = scaled[i][j];
      }
    }
    const Eigensystem system = symmetric_eigensystem(scaled);
    const auto rank = std::ranges::count_if(system.values, [](double x) { return x > 1e-13; });
    mixing_ = Matrix(size, static_cast<int>(rank));
    for (int i = 0; i < size; ++i) {
      for (int shock = 0; shock < rank; ++shock) {
        mixing_[i][shock] =
            deviations[i] * system.vectors[shock][i] * std::sqrt(system.values[shock]);
      }
    }
  }

  double step_;  // In years.
  Matrix correlations_;
  std::vector<Motion> motions_;
  std::vector<double> step_decays_;           // By motion.
  std::vector<std::vector<double>> decays_;   // By commodity, then stages ahead.
  std::vector<std::vector<Spread>> spreads_;  // By commodity, then stage.
  Matrix mixing_;                             // From shocks to the state's moves.
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(prices, two_factor, pathwise::TwoFactor)
