#include "markets/spot/todays_curve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "data/curves/reshaping.hpp"
#include "markets/spot/filter.hpp"
#include "markets/spot/speeds.hpp"

namespace pathwise {
namespace {

// Today's price is a spike if it is this many standard deviations from its prediction.
constexpr double kSpikeDeviations = 4;

/// The level of each stage's mean price, from `level_at(civil, years ahead)` of each of its days.
std::vector<double> by_stage(const Curve& curve, const Horizon& horizon, const Dynamics& dynamics,
                             const auto& level_at) {
  const Clock& clock = horizon.clock();
  std::vector<double> levels(curve.stages.size());
  for (int stage = 0; stage < count_of(levels); ++stage) {
    const Seconds begin = clock.civil(stage == 0 ? horizon.time(0) : horizon.delivery(stage));
    const Seconds days =
        horizon.is_finer_than_days()
            ? 1
            : std::max((clock.civil(horizon.delivery(stage + 1)) - begin) / kDay, Seconds{1});
    const double years = horizon.is_finer_than_days() ? stage / horizon.stages_per_year()
                                                      : (begin - horizon.start()) / (365.0 * kDay);
    double sum = 0;
    for (Seconds day = 0; day < days; ++day) {
      sum += dynamics.price(level_at(begin + day * kDay, years + day / 365.0));
    }
    levels[stage] = dynamics.level(sum / days);
  }
  return levels;
}

/// How today's values of the factors move the level of each later price.
class Fading {
 public:
  /// Unless `moves_level`, the slow factors start at zero.
  Fading(const SpotModel& model, bool moves_level)
      : model_(model), factors_(model.factors), values_(factors_.size()) {
    for (Factor& factor : factors_) {
      factor.volatility = moves_level || is_fast(factor) ? factor.volatility : 0;
    }
  }

  /// Finds the values from the history before today's step, and any `gap`: today's level less the
  /// curve's.
  void observe(const Horizon& horizon, std::optional<double> gap) {
    const SpotSeries& series = model_.series;
    const int earlier = std::min(series.size(), series.steps.index_of(horizon.time(0)));
    FactorFilter filter(model_.factors);
    filter.observe_all(series, model_.residuals, earlier);
    filter.advance((horizon.time(0) - series.steps.moment(earlier - 1)) / (365.0 * kDay));
    std::vector<double> weights(factors_.size());
    for (int k = 0; k < count_of(factors_); ++k) {
      weights[k] = weight(k, horizon.start());
      if (factors_[k].volatility == 0) {
        filter.remove(k);
      }
    }
    const auto [mean, deviation] = filter.predict(weights);
    const double surprise = gap ? *gap - at(horizon.start(), 0) - mean : 0;
    const auto jumps = std::ranges::find_if(factors_, [&](const Factor& factor) {
      const bool may_go_that_way = surprise * factor.jumps.mean > 0 ||
                                   std::abs(factor.jumps.mean) < factor.jumps.deviation / 2;
      return is_fast(factor) && factor.jumps.per_year > 0 && may_go_that_way;
    });
    const bool is_spike =
        jumps != factors_.end() && std::abs(surprise) > kSpikeDeviations * deviation;
    filter.observe(weights, is_spike ? mean : mean + surprise);
    values_ = filter.means();
    if (is_spike) {  // In an hour of low weight, it is not taken to grow as the weight does.
      values_[jumps - factors_.begin()] +=
          surprise / std::max(weights[jumps - factors_.begin()], 1.0);
    }
  }

  // The mean of a lognormal price also falls by the variance that knowing today's values removes.
  [[nodiscard]] double at(Seconds civil, double years) const {
    double level = 0;
    for (int k = 0; k < count_of(factors_); ++k) {
      const Factor& factor = factors_[k];
      const double effect = weight(k, civil) * std::exp(-factor.mean_reversion * years);
      const double variance = factor.volatility * factor.volatility /
                              (2 * std::max(factor.mean_reversion, kSlowestStationary));
      level += effect * values_[k] -
               (model_.series.dynamics.is_normal ? 0 : effect * effect * variance / 2);
    }
    return level;
  }

 private:
  [[nodiscard]] double weight(int factor, Seconds civil) const {
    return weight_at(factors_[factor], civil, model_.series.steps.are_days());
  }

  const SpotModel& model_;
  std::vector<Factor> factors_;
  std::vector<double> values_;
};

}  // namespace

Remarks shape_curve(Curve& curve, const SpotModel& model, const Horizon& horizon, const Value* cash,
                    const Value& setting) {
  const Dynamics& dynamics = model.series.dynamics;
  const SpotShape& shape = model.shape;
  const bool has_quotes = !curve.stages.empty();
  Remarks remarks;
  if (!has_quotes) {
    curve.stages.resize(horizon.stages());
    curve.prices.assign(horizon.stages(), dynamics.price(0));
  }
  std::vector<double> moves = by_stage(
      curve, horizon, dynamics,
      [&](Seconds civil, double /*years*/) { return dynamics.level(shape.price_at(civil)); });
  // Stages before the first delivery have the front contract's price so far.
  if (has_quotes && !curve.stages[0].is_quoted()) {
    const std::vector<double> from_front =
        by_stage(curve, horizon, dynamics, [&](Seconds civil, double /*years*/) {
          return shape.carry(civil) + shape.within_month(civil);
        });
    for (int stage = 0; stage < count_of(moves) && !curve.stages[stage].is_quoted(); ++stage) {
      moves[stage] = from_front[stage];
    }
  }
  for (int stage = 0; stage < count_of(moves); ++stage) {
    const Seconds civil = horizon.clock().civil(horizon.delivery(stage));
    moves[stage] += (model.swings[stage] - 1) * shape.within_month(civil);
  }
  Curve shaped{.prices = curve.prices, .stages = curve.stages};
  reshape(shaped, moves, dynamics.is_normal);

  // Of a day that has hours, only the first are known today. Yesterday's mean may be a Sunday's.
  std::optional<double> today =
      model.series.averages_days ? std::nullopt : std::optional(model.series.prices.back());
  today = cash != nullptr ? cash->number : today;
  // Quotes say where the level is. Without them, a daily price must return to the window's level at
  // the pace of its slow factors, or a store would earn the difference at once.
  Fading fading(model, !has_quotes && model.series.steps.are_days());
  fading.observe(horizon,
                 today ? std::optional(dynamics.level(*today) - dynamics.level(shaped.prices[0]))
                       : std::nullopt);
  // The price of one day is not that of a week or a month, nor does it overrule a quote.
  const bool is_first_price = cash != nullptr || (today && !horizon.is_coarser_than_days() &&
                                                  !is_first_stage_quoted_alone(curve));
  const Value& cause = cash != nullptr ? *cash : setting;
  if (is_first_price) {
    remarks = check_first_price(shaped, *today, dynamics.is_normal, cause);
  }
  if (const double swing = model.mean_swing(horizon.stages()); std::abs(swing - 1) >= 0.005) {
    remarks.notes.push_back(
        fmt::format("{}: from the price level and the last weeks, a day's swings are expected to "
                    "be {:.2f} times "
                    "the window's in the same season",
                    model.series.commodity, swing));
  }
  add_scaled(moves, 1, by_stage(curve, horizon, dynamics, [&](Seconds civil, double years) {
               return fading.at(civil, years);
             }));
  reshape(curve, moves, dynamics.is_normal);
  if (is_first_price) {
    set_first_price(curve, *today, dynamics.is_normal, cause);
  }
  return remarks;
}

}  // namespace pathwise
