#include "base/algebra/least_squares.hpp"

#include <algorithm>
#include <unsupported/Eigen/LevenbergMarquardt>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

struct SumOfSquares : Eigen::DenseFunctor<double> {
  SumOfSquares(const Residuals& of, int parameters, int count)
      : DenseFunctor(parameters, count), residuals(of) {}

  int operator()(const InputType& point, ValueType& out) const {
    std::ranges::copy(residuals({point.data(), point.data() + point.size()}), out.data());
    return 0;
  }

  // Eigen's own differences take a step in proportion to each parameter, which fails near zero.
  int df(const InputType& point, JacobianType& slopes) const {
    constexpr double kStep = 1e-7;
    ValueType here(values());
    ValueType there(values());
    (*this)(point, here);
    for (int k = 0; k < inputs(); ++k) {
      (*this)(point + kStep * InputType::Unit(inputs(), k), there);
      slopes.col(k) = (there - here) / kStep;
    }
    return 0;
  }

  const Residuals& residuals;
};

}  // namespace

double minimize_squares(const Residuals& residuals, std::span<double> parameters,
                        double tolerance) {
  constexpr int kMaxSteps = 300;
  if (!parameters.empty()) {
    SumOfSquares problem(residuals, count_of(parameters), count_of(residuals(parameters)));
    Eigen::VectorXd point = Eigen::Map<Eigen::VectorXd>(parameters.data(), problem.inputs());
    Eigen::LevenbergMarquardt<SumOfSquares> solver(problem);
    solver.setMaxfev(kMaxSteps);
    solver.setFtol(tolerance);
    solver.setFactor(0.1);
    solver.minimize(point);
    std::copy_n(point.data(), point.size(), parameters.begin());
  }
  const std::vector<double> left = residuals(parameters);
  return dot(left, left);
}

}  // namespace pathwise
