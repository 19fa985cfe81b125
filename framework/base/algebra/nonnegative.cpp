// Lawson and Hanson's active-set method. All vectors are rotated so that the k chosen candidates
// form an upper triangular matrix. A vector's entries after the first k are then its part
// orthogonal to those candidates, which shows the candidate that reduces the residual most.
#include "base/algebra/nonnegative.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace pathwise {
namespace {

// Nearly all the time goes here. Unlike dot(), this need not add its terms one after the other.
double fast_dot(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

class LawsonHanson {
 public:
  LawsonHanson(Matrix candidates, std::vector<double> target)
      : candidates_(std::move(candidates)),
        target_(std::move(target)),
        weights_(candidates_.rows()) {}

  std::vector<double> run(double tolerance) && {
    for (int round = 0; round < 40 * count_of(target_); ++round) {
      const std::span<const double> residual = orthogonal_part(target_);
      const int best = fast_dot(residual, residual) > tolerance * tolerance ? best_candidate() : -1;
      if (best < 0) {
        break;
      }
      choose(best);
      while (!move_toward(unconstrained())) {
      }
    }
    return std::move(weights_);
  }

 private:
  [[nodiscard]] std::span<double> orthogonal_part(std::span<double> vector) const {
    return vector.subspan(chosen_.size());
  }

  void for_each_vector(const auto& change) {
    for (int row = 0; row < candidates_.rows(); ++row) {
      change(candidates_[row]);
    }
    change(std::span(target_));
  }

  /// The candidate that reduces the residual most, or -1 if none reduces it.
  int best_candidate() {
    constexpr double kMinOrthogonalShare = 1e-24;
    int best = -1;
    double most = 0;
    for (int row = 0; row < candidates_.rows(); ++row) {
      const std::span<const double> orthogonal = orthogonal_part(candidates_[row]);
      const std::span<const double> spanned = candidates_[row].first(chosen_.size());
      const double square = fast_dot(orthogonal, orthogonal);
      const double gain = square > kMinOrthogonalShare * fast_dot(spanned, spanned)
                              ? fast_dot(orthogonal, orthogonal_part(target_)) / std::sqrt(square)
                              : 0;
      best = gain > most ? row : best;
      most = std::max(most, gain);
    }
    return best;
  }

  // Adds a candidate to the chosen ones. A Householder reflection keeps them triangular.
  void choose(int row) {
    const std::span<double> orthogonal = orthogonal_part(candidates_[row]);
    std::vector<double> reflector(orthogonal.begin(), orthogonal.end());
    reflector[0] += std::copysign(std::sqrt(fast_dot(orthogonal, orthogonal)), orthogonal[0]);
    scale_by(reflector, std::sqrt(2 / fast_dot(reflector, reflector)));
    for_each_vector([&](std::span<double> vector) {
      add_scaled(orthogonal_part(vector), -fast_dot(reflector, orthogonal_part(vector)), reflector);
    });
    std::ranges::fill(orthogonal.subspan(1), 0.0);
    chosen_.push_back(row);
  }

  // Removes a chosen candidate. Givens rotations keep the others triangular.
  void drop(int place) {
    weights_[chosen_[place]] = 0;
    chosen_.erase(chosen_.begin() + place);
    for (int k = place; k < count_of(chosen_); ++k) {
      const std::span<double> next = candidates_[chosen_[k]];
      const double length = std::hypot(next[k], next[k + 1]);
      const double cosine = next[k] / length;
      const double sine = next[k + 1] / length;
      for_each_vector([&](std::span<double> vector) {
        vector[k + 1] = cosine * vector[k + 1] -
                        sine * std::exchange(vector[k], cosine * vector[k] + sine * vector[k + 1]);
      });
      next[k + 1] = 0;
    }
  }

  /// The least-squares weights of the chosen candidates, which may be negative.
  [[nodiscard]] std::vector<double> unconstrained() const {
    std::vector<double> solution(target_.begin(), target_.begin() + count_of(chosen_));
    for (int k = count_of(chosen_) - 1; k >= 0; --k) {
      const std::span<const double> column = candidates_[chosen_[k]];
      solution[k] /= column[k];
      add_scaled(solution, -solution[k], column.first(k));
    }
    return solution;
  }

  /// Moves the weights toward `goal`, and returns true if they get there. If a weight reaches zero
  /// first, it stops there and drops that candidate.
  bool move_toward(const std::vector<double>& goal) {
    double share = 1;
    int blocking = -1;
    for (int k = 0; k < count_of(chosen_); ++k) {
      if (const double now = weights_[chosen_[k]]; goal[k] < 0 && now <= share * (now - goal[k])) {
        share = now / (now - goal[k]);
        blocking = k;
      }
    }
    for (int k = 0; k < count_of(chosen_); ++k) {
      double& weight = weights_[chosen_[k]];
      weight = std::max(share * goal[k] + (1 - share) * weight, 0.0);
    }
    if (blocking >= 0) {
      drop(blocking);
    }
    return blocking < 0;
  }

  Matrix candidates_;
  std::vector<double> target_;
  std::vector<double> weights_;
  std::vector<int> chosen_;
};

}  // namespace

std::vector<double> nonnegative_weights(Matrix candidates, std::vector<double> target,
                                        double tolerance) {
  return LawsonHanson(std::move(candidates), std::move(target)).run(tolerance);
}

}  // namespace pathwise
