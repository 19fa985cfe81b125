// Functions of the market's state that follow an option's kinks, and have exact expectations.
#pragma once

#include <span>
#include <vector>

#include "numerics/ridge/market_state.hpp"

namespace pathwise {

/// exp(scale.y) * psi(normal.y + shift, width), or exp(scale.y) alone if `normal` is empty.
/// psi(a, h) is max(a, 0) averaged over Gaussian noise of deviation h in a.
struct Ridge {
  Vector scale;
  Vector normal;
  double shift = 0;
  double width = 0;
};

/// The constant, and forward prices that span all the others.
std::vector<Ridge> forward_terms(const MarketState& state, int stage);
int most_forward_terms(const Problem& problem);

/// The expectations of a stage's functions, up to factors, as functions of the stage before.
/// Only hinges that bend within `reach` are kept.
std::vector<Ridge> carry_back(const MarketState& state, int stage, std::span<const Ridge> ridges,
                              double reach);

/// Scales the normal to unit length, and says whether the hinge bends within `reach` standard
/// deviations. One that does not is all but linear there, and a fit would extrapolate wildly.
bool normalise(Ridge& ridge, double reach);

/// One stage's functions, ready to evaluate. Equal scales and normals are computed once.
class RidgeSet {
 public:
  RidgeSet() = default;
  /// Gives expectations from up to `lags` stages before.
  RidgeSet(const MarketState& state, int stage, std::span<const Ridge> ridges, int lags);

  [[nodiscard]] int size() const { return count_of(members_); }

  /// `states` is the state as expected `lag` stages before. Writes a row per function.
  void evaluate(Rows<const double> states, int lag, Rows<double> out) const;

 private:
  struct Member {
    int scale = 0;    // Rows of `directions_`.
    int normal = -1;  // None for a pure exponential.
    double tilt = 0;  // How fast the log of the scale grows toward the hinge's flat side.
  };
  struct Lag {
    Vector growth;  // By scale: the log of its expected growth.
    Vector shifts;  // By member.
    Vector widths;
  };

  Matrix directions_;  // The scales, then the normals.
  int scales_ = 0;
  std::vector<Member> members_;
  std::vector<Lag> lags_;
};

}  // namespace pathwise
