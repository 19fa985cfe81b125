#include "markets/model/correlations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "markets/model/factor.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

int find_motion(const Value& name, const std::vector<std::string>& motions) {
  const auto found = std::ranges::find(motions, name.text);
  if (found == motions.end()) {
    throw name.error(fmt::format(R"(is "{}", which is no factor of this market; it has {})",
                                 name.text, fmt::join(motions, ", ")));
  }
  return static_cast<int>(found - motions.begin());
}

}  // namespace

Option FactorModel::correlations_option() {
  const auto motion = [](const char* name) {
    return Option::text(name, R"(A factor, such as "gas.long" or "gas.short".)");
  };
  return Option::list(
             "correlations", "Between factors. Pairs left out are fitted to a history, or else 0.",
             Option::tuple(
                 "pair", "Two factors and their correlation.",
                 {motion("first"), motion("second"),
                  Option::number("correlation", "Of their Brownian motions.").between(-1, 1)}))
      .optional();
}

Matrix read_correlations(const Value* list, const std::vector<std::string>& motions) {
  Matrix matrix(count_of(motions), count_of(motions));
  std::ranges::fill(matrix.all(), kLeftOut);
  for (int k = 0; k < matrix.rows(); ++k) {
    matrix[k][k] = 1;
  }
  if (list == nullptr) {
    return matrix;
  }
  for (const Value& pair : list->items) {
    const int i = find_motion(pair.items[0], motions);
    const int j = find_motion(pair.items[1], motions);
    if (i == j) {
      throw pair.error(fmt::format(R"(pairs "{}" with itself)", motions[i]));
    }
    if (!is_left_out(matrix[i][j])) {
      throw pair.error(fmt::format(R"(repeats the pair "{}" and "{}")", motions[i], motions[j]));
    }
    matrix[i][j] = pair.items[2].number;
    matrix[j][i] = pair.items[2].number;
  }
  return matrix;
}

void check_semidefinite(const Value& setting, const Matrix& matrix,
                        const std::vector<std::string>& motions, std::string_view of_the_others) {
  const Eigensystem system = symmetric_eigensystem(matrix);
  if (system.values.empty() || system.values.back() > -1e-10) {
    return;
  }
  std::vector<std::string> involved;
  for (int k = 0; k < matrix.rows(); ++k) {
    if (std::abs(system.vectors[matrix.rows() - 1][k]) > 0.1 / std::sqrt(matrix.rows())) {
      involved.push_back(motions[k]);
    }
  }
  throw setting.error(fmt::format(
      "is not a valid correlation matrix: it must be positive semidefinite, but has the eigenvalue "
      "{:.3g}; the correlations among {} contradict each other ({})",
      system.values.back(), fmt::join(involved, ", "), of_the_others));
}

Value correlations_value(const Matrix& matrix, const std::vector<std::string>& motions) {
  Value list = list_value("correlations");
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = i + 1; j < matrix.rows(); ++j) {
      if (matrix[i][j] != 0) {
        list.items.push_back(list_value("", {text_value("", motions[i]), text_value("", motions[j]),
                                             number_value("", matrix[i][j])}));
      }
    }
  }
  return list;
}

}  // namespace pathwise
