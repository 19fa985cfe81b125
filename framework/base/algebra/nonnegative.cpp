// Lawson and Hanson's method. All vectors are rotated so that the chosen ones form a triangle. What
// lies below it is what they cannot express, so the candidate that helps most can be read off.
#include "base/algebra/nonnegative.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace pathwise {
namespace {

// Nearly all the time goes here. Unlike dot(), this need not add its terms one after the other.
double inner(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

class Solver {
 public:
  Solver(Matrix candidates, std::vector<double> target)
      : candidates_(std::move(candidates)),
        target_(std::move(target)),
        weights_(candidates_.rows()) {}

  std::vector<double> run(double tolerance) && {
    for (int round = 0; round < 40 * count_of(target_); ++round) {
      const std::span<const double> residual = below(target_);
      const int best = inner(residual, residual) > tolerance * tolerance ? most_helpful() : -1;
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
  [[nodiscard]] std::span<double> below(std::span<double> vector) const {
    return vector.subspan(chosen_.size());
  }

  void for_each_vector(const auto& change) {
    for (int row = 0; row < candidates_.rows(); ++row) {
      change(candidates_[row]);
    }
    change(std::span(target_));
  }

  /// -1 if none helps.
  int most_helpful() {
    constexpr double kLeastNovelty = 1e-24;
    int best = -1;
    double most = 0;
    for (int row = 0; row < candidates_.rows(); ++row) {
      const std::span<const double> novel = below(candidates_[row]);
      const std::span<const double> known = candidates_[row].first(chosen_.size());
      const double square = inner(novel, novel);
      const double gain = square > kLeastNovelty * inner(known, known)
                              ? inner(novel, below(target_)) / std::sqrt(square)
                              : 0;
      best = gain > most ? row : best;
      most = std::max(most, gain);
    }
    return best;
  }

  // By Householder's reflection.
  void choose(int row) {
    const std::span<double> novel = below(candidates_[row]);
    std::vector<double> mirror(novel.begin(), novel.end());
    mirror[0] += std::copysign(std::sqrt(inner(novel, novel)), novel[0]);
    scale_by(mirror, std::sqrt(2 / inner(mirror, mirror)));
    for_each_vector([&](std::span<double> vector) {
      add_scaled(below(vector), -inner(mirror, below(vector)), mirror);
    });
    std::ranges::fill(novel.subspan(1), 0.0);
    chosen_.push_back(row);
  }

  // By Givens's rotations.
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

  /// The best weights of the chosen ones, of either sign.
  [[nodiscard]] std::vector<double> unconstrained() const {
    std::vector<double> solution(target_.begin(), target_.begin() + count_of(chosen_));
    for (int k = count_of(chosen_) - 1; k >= 0; --k) {
      const std::span<const double> column = candidates_[chosen_[k]];
      solution[k] /= column[k];
      add_scaled(solution, -solution[k], column.first(k));
    }
    return solution;
  }

  /// Stops where a weight reaches zero, and drops that one. True if none does.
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
  return Solver(std::move(candidates), std::move(target)).run(tolerance);
}

}  // namespace pathwise
