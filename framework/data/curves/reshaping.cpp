#include "data/curves/reshaping.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

/// For each of the first `values.size()` stages: the mean of the values in its group.
std::vector<double> group_means(std::span<const QuotedStage> stages,
                                std::span<const double> values) {
  const int groups = std::ranges::max(stages, {}, &QuotedStage::group).group + 2;
  std::vector<double> sums(groups);
  std::vector<double> weights(groups);
  for (int stage = 0; stage < count_of(values); ++stage) {
    sums[stages[stage].group + 1] += stages[stage].weight * values[stage];
    weights[stages[stage].group + 1] += stages[stage].weight;
  }
  std::vector<double> means(values.size());
  for (int stage = 0; stage < count_of(values); ++stage) {
    means[stage] = sums[stages[stage].group + 1] / weights[stages[stage].group + 1];
  }
  return means;
}

/// Applies a linear map of the stages' prices to each contract's shares.
void change_shares(Curve& curve, const auto& change) {
  std::vector<double> shares(curve.prices.size());
  for (ForwardContract& contract : curve.contracts) {
    std::ranges::fill(shares, 0.0);
    for (const auto& [stage, share] : contract.shares) {
      shares[stage] = share;
    }
    change(shares);
    contract.shares = shares_that_count(shares);
  }
  std::erase_if(curve.contracts, [](const ForwardContract& each) { return each.shares.empty(); });
}

/// The weight of the later stages in the group of stage 0, also beyond the horizon.
double weight_beside_first(const Curve& curve) {
  double weight = 0;
  for (const QuotedStage& stage : std::span(curve.stages).subspan(1)) {
    weight += stage.is_quoted() && stage.group == curve.stages[0].group ? stage.weight : 0;
  }
  return weight;
}

}  // namespace

void reshape(Curve& curve, std::span<const double> moves, bool is_normal) {
  const std::vector<QuotedStage>& stages = curve.stages;
  if (is_normal) {
    const std::vector<double> means = group_means(stages, moves);
    for (int stage = 0; stage < count_of(curve.prices); ++stage) {
      curve.prices[stage] += moves[stage] - (stages[stage].is_quoted() ? means[stage] : 0);
    }
    return;
  }
  std::vector<double> ratios(moves.size());
  std::ranges::transform(moves, ratios.begin(), [](double move) { return std::exp(move); });
  const std::vector<double> mean_ratios = group_means(stages, ratios);
  // On a flat period this is a plain scaling. On a smooth curve it keeps the average too.
  const auto scale = [&](std::vector<double>& prices) {
    const std::vector<double> means = group_means(stages, prices);
    for (int stage = 0; stage < count_of(prices); ++stage) {
      prices[stage] = stages[stage].is_quoted()
                          ? prices[stage] + means[stage] * (ratios[stage] / mean_ratios[stage] - 1)
                          : prices[stage] * ratios[stage];
    }
  };
  scale(curve.prices);
  change_shares(curve, scale);
}

Remarks check_first_price(const Curve& curve, double price, bool is_normal, const Value& setting) {
  constexpr double kLargestRatio = 30;
  constexpr double kLargestShift = 0.1;
  const double own = curve.prices[0];
  if (!is_normal && price > kLargestRatio * own) {
    throw setting.error(fmt::format(
        "makes today's price {:.7g}, where the curve has {:.4g}. Do their units differ?", price,
        own));
  }
  Remarks remarks;
  const double others = weight_beside_first(curve);
  if (const double shift = others > 0 ? (own - price) * curve.stages[0].weight / others : 0;
      std::abs(shift) > kLargestShift * std::abs(group_means(curve.stages, curve.prices)[0])) {
    remarks.warn(
        setting.error(fmt::format("makes today's price {:.7g}, where the curve has {:.4g}. To keep "
                                  "their quote, the other stages of that period move by {:+.3g}. "
                                  "If the quote includes days that are past, leave it out",
                                  price, own, shift)));
  }
  return remarks;
}

void set_first_price(Curve& curve, double price, bool is_normal, const Value& setting) {
  const QuotedStage first = curve.stages[0];
  const double others = weight_beside_first(curve);
  const auto set_first = [&](std::vector<double>& prices, double to) {
    for (int stage = 1; stage < count_of(prices) && others > 0; ++stage) {
      if (curve.stages[stage].group == first.group) {
        prices[stage] += (prices[0] - to) * first.weight / others;
      }
    }
    prices[0] = to;
  };
  set_first(curve.prices, price);
  change_shares(curve, [&](std::vector<double>& shares) { set_first(shares, 0); });
  if (const double lowest = std::ranges::min(curve.prices); lowest <= 0 && !is_normal) {
    throw setting.error(fmt::format(
        "makes today's price {:.7g}. With the quote of today's period, that leaves {:.4g} for a "
        "later stage, which is not positive. Is that quote out of date?",
        price, lowest));
  }
}

bool is_first_stage_quoted_alone(const Curve& curve) {
  return curve.stages[0].is_quoted() && weight_beside_first(curve) == 0;
}

void lay_cash_price(Curve& curve, const Value& price, bool is_normal) {
  curve.remarks.add(check_first_price(curve, price.number, is_normal, price));
  const int unquoted =
      std::ranges::find_if(curve.stages, &QuotedStage::is_quoted) - curve.stages.begin();
  std::vector<double> moves(curve.stages.size());
  for (int stage = 0; stage < std::min(unquoted, count_of(curve.prices)); ++stage) {
    const double move = (price.number - curve.prices[0]) * (unquoted - stage) / unquoted;
    moves[stage] = is_normal ? move : std::log1p(move / curve.prices[stage]);
  }
  reshape(curve, moves, is_normal);
  set_first_price(curve, price.number, is_normal, price);
}

}  // namespace pathwise
