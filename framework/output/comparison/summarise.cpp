#include "output/comparison/summarise.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "base/algebra/error_parts.hpp"
#include "base/algebra/moments.hpp"
#include "output/comparison/backtests.hpp"
#include "output/comparison/significance.hpp"
#include "output/results/reference.hpp"

namespace pathwise {
namespace {

// A difference below this share of a bound is rounding error.
constexpr double kRoundingShare = 1e-9;

/// One figure, over the replications that have it.
class Replicated {
 public:
  void add(const Json& mean, const Json& se = {}) {
    if (mean.is_number()) {
      values_.add(mean);
      own_error_ = number_in(se);
      own_variances_ += std::pow(own_error_.value_or(0), 2);
    }
  }
  void add_estimate(const Json& estimate) {
    add(entry_of(estimate, "mean"), entry_of(estimate, "se"));
  }

  [[nodiscard]] int count() const { return static_cast<int>(values_.count()); }
  [[nodiscard]] double mean() const { return values_.mean(); }
  /// The mean's error from the evaluation paths alone.
  [[nodiscard]] double evaluation_error() const { return std::sqrt(own_variances_) / count(); }

  [[nodiscard]] Json json() const {
    if (count() == 0) {
      return nullptr;
    }
    return {{"mean", mean()},
            {"se", count() > 1 ? Json(values_.standard_error()) : or_null(own_error_)}};
  }

 private:
  Moments values_;
  std::optional<double> own_error_;  // Of the latest replication.
  double own_variances_ = 0;
};

Json difference_json(const Replicated& difference, const Replicated& bound) {
  std::optional<Estimate> estimate = estimate_in(difference.json());
  if (!estimate) {
    return nullptr;
  }
  if (std::abs(estimate->mean) + estimate->se <= kRoundingShare * std::abs(bound.mean())) {
    estimate = Estimate();
  }
  const auto [margin, p_value] =
      significance_of(*estimate, difference.count() > 1 ? difference.count() : ErrorParts::kGroups);
  Json json = json_of(estimate);
  json.update(
      {{"margin", margin}, {"p", p_value}, {"significant", std::abs(estimate->mean) > margin}});
  return json;
}

struct Differences {
  std::string baseline;
  Replicated lower;
  Replicated dual;

  void add(const Json& paired) {
    baseline = paired.is_null() ? baseline : text_in(paired["baseline"]);
    lower.add_estimate(entry_of(paired, "lower"));
    dual.add_estimate(entry_of(paired, "dual"));
  }
};

class MethodSummary {
 public:
  explicit MethodSummary(const Json& method)
      : json_{{"name", method["name"]}, {"plugin", method["plugin"]},
              {"lp", method["lp"]},     {"replications", 0},
              {"failures", 0},          {"cuts", 0}} {}

  [[nodiscard]] const Json& name() const { return json_["name"]; }

  void add(const Json& run, const Json& method) {
    const auto count = [&](const char* name) { json_[name] = json_[name].get<int>() + 1; };
    if (!method["error"].is_null()) {
      count("failures");
      return;
    }
    count("replications");
    if (!method["cut"].is_null()) {
      count("cuts");
    }
    const Json& seconds = method["seconds"];
    lower_.add_estimate(method["lower"]);
    dual_.add_estimate(method["dual"]);
    gap_.add(method["gap"], method["gap_se"]);
    seconds_.add(seconds["fit"].get<double>() + seconds["evaluate"].get<double>());
    fit_seconds_.add(seconds["fit"]);
    cpu_seconds_.add(seconds["cpu"]);
    lp_seconds_.add(entry_at(method, "diagnostics.lp_seconds"));
    paired_.add(method["paired"]);
    paired_case_.add(method["paired_case"]);
    const Json sums = backtest_sums(run, method);
    for (const auto& sum : sums.items()) {
      backtest_[sum.key()].add(sum.value());
    }
  }

  [[nodiscard]] Json json(const Json& reference) const {
    Json json = json_;
    json.update({{"lower", lower_.json()},
                 {"dual", dual_.json()},
                 {"gap", gap_.json()},
                 {"seconds", seconds_.json()},
                 {"fit_seconds", fit_seconds_.json()},
                 {"cpu_seconds", cpu_seconds_.json()},
                 {"lp_seconds", lp_seconds_.json()},
                 {"paired", differences_json(paired_)},
                 {"paired_case", differences_json(paired_case_)},
                 {"reference", entry_of(reference, "value")},
                 {"holds_reference", holds(reference)},
                 {"backtest", nullptr}});
    for (const auto& [name, sum] : backtest_) {
      json["backtest"][name] = sum.mean();
    }
    return json;
  }

 private:
  [[nodiscard]] Json differences_json(const Differences& differences) const {
    if (differences.lower.count() + differences.dual.count() == 0) {
      return nullptr;
    }
    return {{"baseline", differences.baseline},
            {"lower", difference_json(differences.lower, lower_)},
            {"dual", difference_json(differences.dual, dual_)}};
  }

  // Every fit's bounds must hold, so only the evaluation's noise is an excuse.
  [[nodiscard]] Json holds(const Json& reference) const {
    constexpr double kStandardErrors = 4;
    if (reference.is_null() || lower_.count() + dual_.count() == 0) {
      return nullptr;
    }
    const auto widened = [](const Replicated& bound, double side) {
      return bound.count() == 0 ? side * HUGE_VAL
                                : bound.mean() + side * kStandardErrors * bound.evaluation_error();
    };
    return holds_reference(reference, widened(lower_, -1), widened(dual_, 1));
  }

  Json json_;  // The names, and the counts.
  Replicated lower_;
  Replicated dual_;
  Replicated gap_;
  Replicated seconds_;
  Replicated fit_seconds_;
  Replicated cpu_seconds_;
  Replicated lp_seconds_;
  Differences paired_;
  Differences paired_case_;
  std::map<std::string, Replicated> backtest_;
};

/// The replications of one case at one point of the grid.
class CaseSummary {
 public:
  explicit CaseSummary(const Json& run)
      : json_{{"case", run["case"]},
              {"grid", run["grid"]},
              {"runs", Json::array()},
              {"start", first_date(run)},
              {"reference", entry_at(run, "settings.reference")},
              {"rounding", entry_at(run, "market.rounding")}},
        start_(start_of(run)) {}

  [[nodiscard]] bool includes(const Json& run) const { return start_of(run) == start_; }

  void add(const Json& run) {
    json_["runs"].push_back(run["run"]);
    json_["best"] = json_["runs"].size() == 1 ? run["best"] : Json();
    for (const Json& method : run["methods"]) {
      const auto known = std::ranges::find(methods_, method["name"], &MethodSummary::name);
      (known != methods_.end() ? *known : methods_.emplace_back(method)).add(run, method);
    }
  }

  [[nodiscard]] Json json() const {
    Json json = json_;
    json["methods"] = Json::array();
    for (const MethodSummary& method : methods_) {
      json["methods"].push_back(method.json(json_["reference"]));
    }
    return json;
  }

 private:
  static Json first_date(const Json& run) {
    const Json& dates = entry_at(run, "market.dates");
    return dates.is_null() ? dates : dates[0];
  }

  // Replications are consecutive runs, so this is the same for all of them.
  static double start_of(const Json& run) {
    return run["run"].get<double>() - number_in(run["replication"]).value_or(1);
  }

  Json json_;
  double start_;
  std::vector<MethodSummary> methods_;
};

}  // namespace

Json summarise(const Spool& runs) {
  Json summary = Json::array();
  std::optional<CaseSummary> current;
  runs.for_each([&](std::string_view json) {
    const Json run = Json::parse(json);
    if (current && !current->includes(run)) {
      summary.push_back(std::exchange(current, std::nullopt)->json());
    }
    (current ? *current : current.emplace(run)).add(run);
  });
  if (current) {
    summary.push_back(current->json());
  }
  return summary;
}

}  // namespace pathwise
