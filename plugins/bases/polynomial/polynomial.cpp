// The paper's basis: a constant, the forward prices, and three families of products of two.
// A price's expectation is today's price. A product's is today's product times its growth, exp(sum
// of s_a.s_b), where s_a and s_b are the two prices' loadings on each step in between. That
// needs Gaussian log prices. Under any other model, the basis gives only the products' values.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "pathwise/plugin.hpp"
#include "pathwise/sampling.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"
#include "products.hpp"

namespace pathwise {
namespace {

class Polynomial final : public Basis {
 public:
  static Description describe() {
    const auto family = [](const char* name, const char* help) {
      return Option::boolean(name, help).or_default(true);
    };
    return {
        PATHWISE_VERSION,
        "The paper's linear and quadratic functions of the forward curves.",
        {family("constant", "The function 1."), family("linear", "Each forward price."),
         family("squares", "The square of each forward price."),
         family("cross_commodity", "Products of two commodities' prices for one delivery."),
         family("cross_maturity", "Products of one commodity's prices for adjacent deliveries."),
         Option::integer("maturities",
                         "Use only this many of the nearest deliveries; 1 is spot prices "
                         "only. All if left out.")
             .between(1, 1e6)
             .optional()}};
  }

  explicit Polynomial(const Setup& setup)
      : problem_(setup.problem()),
        gaussian_(find_capability<GaussianLogPrices>(setup.prices())),
        constant_(setup.options()["constant"].boolean ? 1 : 0),
        linear_(setup.options()["linear"].boolean),
        maturities_(problem_.simulation.stages),
        growth_(problem_.simulation.stages) {
    if (const Value* limit = setup.options().find("maturities")) {
      maturities_ = std::min(maturities_, limit->as_int());
    }
    list_products(setup.options());
    if (products_.empty() && constant_ == 0 && !linear_) {
      throw setup.options().error("has no functions; switch on at least one family");
    }
  }

  [[nodiscard]] int size(int stage) const override {
    return constant_ + linear_count(stage) + count_of(products(stage));
  }
  [[nodiscard]] int maturities() const override { return maturities_; }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    static constexpr ValuesOnly kValuesOnly;
    return name == ValuesOnly::kName && !has_expectations() ? &kValuesOnly : nullptr;
  }

  [[nodiscard]] std::string function_name(int stage, int function) const override {
    const auto contract = [&](int row) {
      return fmt::format("{}[{}]", problem_.prices->commodities()[row % problem_.commodities],
                         stage + row / problem_.commodities);
    };
    const int index = function - constant_;
    if (index < linear_count(stage)) {
      return index < 0 ? "1" : contract(index);
    }
    const Product& product = products_[index - linear_count(stage)];
    return contract(product.first) + " * " + contract(product.second);
  }

  void evaluate(int stage, const Curves& curves, Rows<double> out) const override {
    const Rows<const double> prices = contracts(stage, curves);
    const int linear = linear_count(stage);
    std::ranges::fill(out.slice(0, constant_).all(), 1.0);
    std::ranges::copy(prices.slice(0, linear).all(), out.slice(constant_, linear).data());
    const Quadratics functions = quadratics(stage, curves);
    kernels::evaluate_products(functions, prices,
                               out.slice(functions.first_product(), count_of(functions.products)));
  }

  void combine(int stage, const Curves& curves, Rows<const double> weights,
               Rows<double> out) const override {
    kernels::combine_quadratics(quadratics(stage, curves), weights, contracts(stage, curves), out);
  }

  void correlate(int stage, const Curves& curves, Rows<const double> series,
                 Rows<double> sums) const override {
    kernels::correlate_quadratics(quadratics(stage, curves), series, contracts(stage, curves),
                                  sums);
  }

 private:
  /// A stage's growth factors, by stages ahead and then product. Filled on first use, so that
  /// --check stays quick.
  struct Growth {
    std::once_flag once;
    Matrix factors;
  };

  // Nearest deliveries come first, so each stage's products are the start of one list.
  void list_products(const Value& options) {
    const int commodities = problem_.commodities;
    const bool squares = options["squares"].boolean;
    const bool cross_commodity = options["cross_commodity"].boolean;
    const bool cross_maturity = options["cross_maturity"].boolean;
    for (int ahead = 0; ahead < maturities_; ++ahead) {
      for (int row = ahead * commodities; row < (ahead + 1) * commodities; ++row) {
        if (squares) {
          products_.push_back({row, row});
        }
        for (int other = ahead * commodities; cross_commodity && other < row; ++other) {
          products_.push_back({other, row});
        }
        if (cross_maturity && ahead > 0) {
          products_.push_back({row - commodities, row});
        }
      }
      product_counts_.push_back(count_of(products_));
    }
  }

  [[nodiscard]] bool has_expectations() const { return gaussian_ != nullptr || products_.empty(); }
  [[nodiscard]] int window(int stage) const {
    return std::min(maturities_, problem_.simulation.stages - stage);
  }
  [[nodiscard]] int linear_count(int stage) const {
    return linear_ ? window(stage) * problem_.commodities : 0;
  }
  [[nodiscard]] std::span<const Product> products(int stage) const {
    return std::span(products_).first(product_counts_[window(stage) - 1]);
  }
  /// The rows of `curves` that the functions of `stage` use.
  [[nodiscard]] Rows<const double> contracts(int stage, const Curves& curves) const {
    return curves.prices().slice((stage - curves.stage()) * problem_.commodities,
                                 window(stage) * problem_.commodities);
  }

  [[nodiscard]] Quadratics quadratics(int stage, const Curves& curves) const {
    Growth& growth = growth_[stage];
    std::call_once(growth.once, [&] { growth.factors = compute_growth(stage); });
    return {constant_, linear_count(stage), products(stage),
            growth.factors[stage - curves.stage()]};
  }

  [[nodiscard]] Matrix compute_growth(int stage) const {
    const std::span<const Product> list = products(stage);
    Matrix factors(has_expectations() ? std::min(problem_.longest_action, stage) + 1 : 1,
                   count_of(list));
    std::ranges::fill(factors[0], 1.0);
    Matrix loadings(window(stage) * problem_.commodities, problem_.prices->shocks());
    for (int lag = 1; lag < factors.rows() && !list.empty(); ++lag) {
      for (int row = 0; row < loadings.rows(); ++row) {
        gaussian_->loadings(stage - lag, row % problem_.commodities,
                            stage + row / problem_.commodities, loadings[row]);
      }
      for (int k = 0; k < count_of(list); ++k) {
        factors[lag][k] =
            factors[lag - 1][k] * std::exp(dot(loadings[list[k].first], loadings[list[k].second]));
      }
    }
    return factors;
  }

  const Problem& problem_;
  const GaussianLogPrices* gaussian_;
  int constant_;
  bool linear_;
  int maturities_;
  std::vector<Product> products_;
  std::vector<int> product_counts_;  // By the number of maturities, less one.
  mutable std::vector<Growth> growth_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(basis, polynomial, pathwise::Polynomial)
