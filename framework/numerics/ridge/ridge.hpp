// Functions of the market's state that follow an option's kinks, and have exact expectations.
#pragma once

#include <span>
#include <vector>

#include "numerics/kernels.hpp"
#include "numerics/ridge/market_state.hpp"
#include "numerics/ridge/region.hpp"

namespace pathwise {

/// exp(scale.y) * psi(normal.y + shift, width), or exp(scale.y) alone if `normal` is empty.
/// psi(a, h) is max(a, 0) averaged over Gaussian noise of deviation h in a.
struct Ridge {
  Vector scale;
  Vector normal;
  double shift = 0;
  double width = 0;
  bool is_straight = false;  ///< Then psi(a, h) is a itself.
};

/// The constant, and forward prices that span all the others.
std::vector<Ridge> forward_terms(const MarketState& state, int stage);
int most_forward_terms(const Problem& problem);

/// The expectations of a stage's functions, up to factors, as functions of the stage before.
/// Only hinges that bend within `region` are kept. Of the terms that jumps give, the likeliest is
/// kept, and one that stands for the others.
std::vector<Ridge> carry_back(const MarketState& state, int stage, std::span<const Ridge> ridges,
                              const Region& region);

/// Scales the normal to unit length, and says whether the hinge bends within the region.
/// One that does not is all but linear there, and a fit would extrapolate wildly.
bool normalise(Ridge& ridge, const Region& region);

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
    bool is_straight = false;
  };
  struct Lag {
    Vector growth;                      // By scale: the log of its expected growth.
    std::vector<kernels::Hinge> terms;  // Member after member; several each if there are jumps.
    std::vector<int> firsts{0};         // By member, and then their number.
    std::vector<bool> is_steep;         // By member: it needs exact hinges.
  };

  void add_lag(const MarketState& state, int stage, std::span<const Ridge> ridges,
               Rows<const double> noise);

  Matrix directions_;  // The scales, then the normals.
  int scales_ = 0;
  std::vector<Member> members_;
  std::vector<Lag> lags_;
};

}  // namespace pathwise
