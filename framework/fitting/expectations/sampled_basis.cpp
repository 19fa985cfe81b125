// A basis whose expectations are means over inner samples. They are computed once, and stored with
// the paths: in the rows of a stage's curves that follow its prices.
#include <algorithm>
#include <map>
#include <stdexcept>
#include <utility>

#include "pathwise/sampling.hpp"
#include "pathwise/toolkit/expectations.hpp"
#include "pathwise/toolkit/kernels.hpp"

namespace pathwise {
namespace {

// Their noise then loosens a dual bound far less than a polynomial's own error does.
constexpr int kUsualInnerSamples = 32;

/// The rows of one stage's curves.
struct StageRows {
  int prices = 0;
  int all = 0;
  std::map<int, int> first_mean;  ///< By the later stage whose functions they are.
};

class SampledBasis final : public Basis {
 public:
  SampledBasis(std::shared_ptr<const Basis> functions, const Problem& problem, int inner_samples)
      : functions_(std::move(functions)), inner_{inner_samples} {
    const Graph graph(problem);
    for (int stage = 0; stage < graph.stages(); ++stage) {
      StageRows& rows = rows_.emplace_back();
      rows.all = rows.prices = problem.commodities * std::min(maturities_for(problem, *functions_),
                                                              graph.stages() - stage);
      for (const Hop& hop : graph.stage(stage).hops) {
        rows.first_mean[hop.to] = rows.all;
        rows.all += functions_->size(hop.to);
      }
    }
  }

  [[nodiscard]] const Basis& functions() const { return *functions_; }
  [[nodiscard]] int inner_samples() const { return inner_.count; }
  [[nodiscard]] const std::vector<StageRows>& rows() const { return rows_; }

  [[nodiscard]] int size(int stage) const override { return functions_->size(stage); }
  [[nodiscard]] int maturities() const override { return functions_->maturities(); }
  [[nodiscard]] std::string function_name(int stage, int function) const override {
    return functions_->function_name(stage, function);
  }
  [[nodiscard]] const void* capability(std::string_view name) const override {
    if (name == InnerSamples::kName) {
      return &inner_;
    }
    return name == ValuesOnly::kName ? nullptr : functions_->capability(name);
  }

  void evaluate(int stage, const Curves& curves, Rows<double> out) const override {
    if (stage == curves.stage()) {
      functions_->evaluate(stage, prices_in(curves), out);
    } else {
      std::ranges::copy(means_in(curves, stage).all(), out.data());
    }
  }

  void combine(int stage, const Curves& curves, Rows<const double> weights,
               Rows<double> out) const override {
    if (stage == curves.stage()) {
      functions_->combine(stage, prices_in(curves), weights, out);
    } else {
      kernels::multiply(weights, means_in(curves, stage), out);
    }
  }

  void correlate(int stage, const Curves& curves, Rows<const double> series,
                 Rows<double> sums) const override {
    if (stage == curves.stage()) {
      functions_->correlate(stage, prices_in(curves), series, sums);
      return;
    }
    const Rows<const double> means = means_in(curves, stage);
    for (int row = 0; row < series.rows(); ++row) {
      for (int function = 0; function < means.rows(); ++function) {
        sums[row][function] += dot(series[row], means[function]);
      }
    }
  }

 private:
  [[nodiscard]] Curves prices_in(const Curves& curves) const {
    const int rows = std::min(rows_[curves.stage()].prices, curves.prices().rows());
    return {curves.stage(), curves.commodities(), curves.prices().slice(0, rows)};
  }

  [[nodiscard]] Rows<const double> means_in(const Curves& curves, int stage) const {
    const StageRows& rows = rows_[curves.stage()];
    if (curves.prices().rows() != rows.all || !rows.first_mean.contains(stage)) {
      throw std::logic_error(
          "this basis has expectations only on the paths of simulate_for(), and values that are "
          "made of it need for_evaluation()");
    }
    return curves.prices().slice(rows.first_mean.at(stage), size(stage));
  }

  std::shared_ptr<const Basis> functions_;
  InnerSamples inner_;
  std::vector<StageRows> rows_;
};

class PathsWithMeans final : public Paths {
 public:
  PathsWithMeans(const Paths& paths, const SampledBasis& basis, const Problem& problem,
                 Sample sample, Context& context)
      : count_(paths.count()), commodities_(problem.commodities), rows_(paths.batches()) {
    for_each_batch(context, Shards(paths.batches()), [&](int /*shard*/, int batch) {
      for (int stage = 0; stage < problem.simulation.stages; ++stage) {
        Matrix& rows = rows_[batch].emplace_back(basis.rows()[stage].all, kBatch);
        std::ranges::copy(paths.curves(batch, stage).prices().all(), rows.all().begin());
      }
    });
    const auto place = [&](int batch, int stage) {
      const StageRows& rows = basis.rows()[stage];
      return rows_[batch][stage].view().slice(rows.prices, rows.all - rows.prices);
    };
    find_capability<Branching>(context)->write_means(
        {problem, basis.functions(), sample, count_, basis.inner_samples(), place}, context);
  }

  [[nodiscard]] int count() const override { return count_; }
  [[nodiscard]] int batches() const override { return count_of(rows_); }
  [[nodiscard]] Curves curves(int batch, int stage) const override {
    return {stage, commodities_, rows_.at(batch).at(stage)};
  }

 private:
  int count_;
  int commodities_;
  std::vector<std::vector<Matrix>> rows_;  // By batch and stage.
};

}  // namespace

Option inner_samples_option() {
  return Option::integer("inner_samples",
                         "Estimate each expectation from this many steps. If left out: exact where "
                         "the basis has a closed form under the price model, and else 32.")
      .between(2, 1e5)
      .optional();
}

std::shared_ptr<const Basis> basis_with_expectations(const Setup& setup) {
  std::shared_ptr<const Basis> basis = basis_for_values(setup);
  const Value* count = setup.options().find("inner_samples");
  if (count == nullptr && find_capability<ValuesOnly>(*basis) == nullptr) {
    return basis;
  }
  return std::make_shared<SampledBasis>(basis, setup.problem(),
                                        count != nullptr ? count->as_int() : kUsualInnerSamples);
}

std::unique_ptr<const Paths> simulate_for(const Basis& basis, const Problem& problem, Sample sample,
                                          int count, Context& context) {
  std::unique_ptr<const Paths> paths =
      context.simulate(sample, count, maturities_for(problem, basis));
  if (const auto* sampled = dynamic_cast<const SampledBasis*>(&basis)) {
    return std::make_unique<PathsWithMeans>(*paths, *sampled, problem, sample, context);
  }
  return paths;
}

double path_memory_bytes(const Problem& problem, int paths, const Basis& basis) {
  double bytes = path_memory_bytes(problem, paths, maturities_for(problem, basis));
  if (const auto* sampled = dynamic_cast<const SampledBasis*>(&basis)) {
    for (const StageRows& rows : sampled->rows()) {
      bytes += (rows.all + 1.0) * kRowBytes * batches_for(paths);
    }
  }
  return bytes;
}

}  // namespace pathwise
