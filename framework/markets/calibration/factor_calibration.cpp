#include "markets/calibration/factor_calibration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "markets/calibration/commodity_calibration.hpp"
#include "markets/calibration/plausibility.hpp"
#include "markets/calibration/valid_correlations.hpp"

namespace pathwise {
namespace {

// This Tikhonov term draws to zero a correlation that the data leave open.
constexpr double kCorrelationDamping = 1e-9;

// The contracts hardly move with such a factor, so they say nothing of its correlations.
bool is_too_fast(const Factor& factor) { return factor.mean_reversion > kFastestCalibrated; }

/// The factors of one commodity, and its columns of returns.
struct CommodityFactors {
  int first = 0;
  std::span<Factor> factors;
  int first_column = 0;
  int columns = 0;  ///< 0 without a history.
};

class FactorCalibrator {
 public:
  FactorCalibrator(const Value& history, const Returns& returns, const Horizon& horizon,
                   std::span<Factor> factors, Matrix& correlations)
      : history_(history),
        returns_(returns),
        horizon_(horizon),
        targets_(returns, horizon, factors),
        correlations_(correlations) {
    for (int first = 0; first < count_of(factors); first += count_of(groups_.back().factors)) {
      const int commodity = factors[first].commodity;
      const auto [column, columns] = returns.columns_of(commodity);
      groups_.push_back(
          {first,
           factors.subspan(first, std::ranges::count(factors, commodity, &Factor::commodity)),
           column, columns});
    }
  }

  FactorCalibration run(const std::vector<std::string>& factor_names) && {
    for (const CommodityFactors& group : groups_) {
      if (group.columns > 0) {
        calibrate_alone(group, factor_names);
      }
    }
    std::vector<CorrelationBlock> blocks;
    for_each_pair([&](const CommodityFactors& a, const CommodityFactors& b) {
      if (CorrelationBlock block = block_of(a, b); !block.entries.empty()) {
        blocks.push_back(std::move(block));
      }
    });
    std::ranges::replace_if(correlations_.all(), is_left_out, 0.0);
    calibrate_correlations(blocks, correlations_);
    result_.covariance = Matrix(count_of(returns_.columns), count_of(returns_.columns));
    for_each_pair(
        [&](const CommodityFactors& a, const CommodityFactors& b) { add_covariance(a, b); });
    return std::move(result_);
  }

 private:
  void for_each_pair(const auto& visit) const {
    for (const CommodityFactors& a : groups_) {
      for (const CommodityFactors* b = groups_.data(); b <= &a; ++b) {
        visit(a, *b);
      }
    }
  }

  void calibrate_alone(const CommodityFactors& group,
                       const std::vector<std::string>& factor_names) {
    const std::vector<Factor> before(group.factors.begin(), group.factors.end());
    const Matrix given = own_correlations(group);
    calibrate_commodity(targets_, group.factors, given, has_no_given_correlation(group));
    check_parameter_count(group, before, given, factor_names[group.first]);
    remark_on_fast_factors(group, before, factor_names);
  }

  [[nodiscard]] Matrix own_correlations(const CommodityFactors& group) const {
    Matrix own(count_of(group.factors), count_of(group.factors));
    for (int k = 0; k < own.rows(); ++k) {
      for (int l = 0; l < own.rows(); ++l) {
        const double given = correlations_[group.first + k][group.first + l];
        const bool is_unseen = is_too_fast(group.factors[k]) || is_too_fast(group.factors[l]);
        own[k][l] = is_unseen && is_left_out(given) ? 0 : given;
      }
    }
    return own;
  }

  [[nodiscard]] bool has_no_given_correlation(const CommodityFactors& group) const {
    const Rows<double> rows = correlations_.view().slice(group.first, count_of(group.factors));
    return std::ranges::count_if(rows.all(), is_left_out) ==
           1L * rows.rows() * (rows.columns() - 1);
  }

  // Compares the number of unknowns with that of the covariances; `before` are the factors as
  // given. Too many unknowns are harmless at the observed deliveries, whose covariances are
  // matched, but make all later deliveries arbitrary.
  void check_parameter_count(const CommodityFactors& group, std::span<const Factor> before,
                             const Matrix& given, const std::string& factor_name) {
    const auto open = std::ranges::count_if(before, is_left_out, &Factor::volatility) +
                      std::ranges::count_if(before, is_left_out, &Factor::mean_reversion) +
                      std::ranges::count_if(given.all(), is_left_out) / 2;
    if (open <= group.columns * (group.columns + 1) / 2) {
      return;
    }
    const std::string problem = fmt::format(
        "{} and the other factors of its commodity have {} parameters to fit, which {} nearby "
        R"(contracts cannot settle; give some of them, or more contracts within "history_months")",
        in_quotes(factor_name), open, group.columns);
    if (horizon_exceeds_history(horizon_, returns_, group.factors[0].commodity)) {
      throw history_.error("has too few contracts for this horizon: " + problem);
    }
    result_.remarks.warnings.push_back(problem);
  }

  void remark_on_fast_factors(const CommodityFactors& group, std::span<const Factor> before,
                              const std::vector<std::string>& factor_names) {
    for (int k = 0; k < count_of(before); ++k) {
      if (is_left_out(before[k].mean_reversion) &&
          group.factors[k].mean_reversion > 0.99 * kFastestCalibrated) {
        (horizon_.months_per_stage() == 0 ? result_.remarks.warnings : result_.remarks.notes)
            .push_back(fmt::format("{} fades as fast as monthly contracts can show, so the model "
                                   "has no faster moves within a month; for those, give a "
                                   R"("spot_history" or a factor of your own)",
                                   in_quotes(factor_names[group.first + k])));
      }
    }
  }

  // The normal equations for the unknown correlations between two commodities: with the other
  // parameters fixed, covariances are linear in them. If neither has a history, they stay zero.
  [[nodiscard]] CorrelationBlock block_of(const CommodityFactors& a,
                                          const CommodityFactors& b) const {
    CorrelationBlock block;
    if (a.columns == 0 && b.columns == 0) {
      return block;
    }
    const int width = count_of(b.factors);
    LeastSquaresTerms squares =
        a.columns > 0 && b.columns > 0
            ? targets_.squares(a.factors, b.factors)
            : LeastSquaresTerms{.pairs = Matrix(count_of(a.factors) * width, 0)};
    Matrix open(squares.pairs.rows(), squares.pairs.columns());
    for (int pair = 0; pair < open.rows(); ++pair) {
      const auto [k, l] = std::div(pair, width);
      const double both = a.factors[k].volatility * b.factors[l].volatility;
      const double given = correlations_[a.first + k][b.first + l];
      if (!is_left_out(given)) {
        add_scaled(squares.observed, -covariance_of(a.factors[k], b.factors[l], given),
                   squares.pairs[pair]);
      } else if (&a != &b || l < k) {
        const double seen = is_too_fast(a.factors[k]) || is_too_fast(b.factors[l]) ? 0 : both;
        add_scaled(open[count_of(block.entries)], seen, squares.pairs[pair]);
        if (&a == &b) {
          add_scaled(open[count_of(block.entries)], seen, squares.pairs[l * width + k]);
        }
        block.entries.emplace_back(a.first + k, b.first + l);
      }
    }
    const double copies = &a == &b ? 1 : 2;  // A block off the diagonal occurs twice.
    block.gram = Matrix(count_of(block.entries), count_of(block.entries));
    for (int i = 0; i < block.gram.rows(); ++i) {
      block.moments.push_back(copies * dot(open[i], squares.observed));
      for (int j = 0; j < block.gram.rows(); ++j) {
        block.gram[i][j] = copies * dot(open[i], open[j]) + (i == j ? kCorrelationDamping : 0);
      }
    }
    return block;
  }

  void add_covariance(const CommodityFactors& a, const CommodityFactors& b) {
    if (a.columns == 0 || b.columns == 0) {
      return;
    }
    const Matrix pairs = targets_.exposures().of_pairs(a.factors, b.factors, -1);
    std::vector<double> sum(pairs.columns());
    for (int pair = 0; pair < pairs.rows(); ++pair) {
      const auto [k, l] = std::div(pair, count_of(b.factors));
      add_scaled(sum,
                 covariance_of(a.factors[k], b.factors[l], correlations_[a.first + k][b.first + l]),
                 pairs[pair]);
    }
    for (int entry = 0; entry < count_of(sum); ++entry) {
      const auto [row, column] = std::div(entry, b.columns);
      result_.covariance[a.first_column + row][b.first_column + column] = sum[entry];
      result_.covariance[b.first_column + column][a.first_column + row] = sum[entry];
    }
  }

  const Value& history_;
  const Returns& returns_;
  const Horizon& horizon_;
  CovarianceTargets targets_;
  Matrix& correlations_;
  std::vector<CommodityFactors> groups_;
  FactorCalibration result_;
};

}  // namespace

FactorCalibration calibrate_factors(const Value& history, const Returns& returns,
                                    const Horizon& horizon,
                                    const std::vector<std::string>& factor_names,
                                    std::span<Factor> factors, Matrix& correlations) {
  return FactorCalibrator(history, returns, horizon, factors, correlations).run(factor_names);
}

}  // namespace pathwise
