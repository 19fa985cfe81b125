#include "markets/model/correlations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "markets/model/factor.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

int find_factor(const Value& name, const std::vector<std::string>& factor_names) {
  const auto found = std::ranges::find(factor_names, name.text);
  if (found == factor_names.end()) {
    throw name.error(fmt::format(
        R"(is "{}", which is no factor of this market; {})", name.text,
        factor_names.empty() ? "a factor that a spot history adds must be listed to be named here"
                             : fmt::format("it has {}", fmt::join(factor_names, ", "))));
  }
  return static_cast<int>(found - factor_names.begin());
}

}  // namespace

Option FactorModel::correlations_option() {
  const auto factor_name = [](const char* name) {
    return Option::text(name, R"(A factor, such as "gas.long" or "gas.short".)");
  };
  return Option::list(
             "correlations", "Between factors. Pairs left out are fitted to a history, or else 0.",
             Option::tuple(
                 "pair", "Two factors and their correlation.",
                 {factor_name("first"), factor_name("second"),
                  Option::number("correlation", "Of their Brownian motions.").between(-1, 1)}))
      .optional();
}

Matrix read_correlations(const Value* list, const std::vector<std::string>& factor_names) {
  Matrix matrix(count_of(factor_names), count_of(factor_names));
  std::ranges::fill(matrix.all(), kLeftOut);
  for (int k = 0; k < matrix.rows(); ++k) {
    matrix[k][k] = 1;
  }
  if (list == nullptr) {
    return matrix;
  }
  for (const Value& pair : list->items) {
    const int i = find_factor(pair.items[0], factor_names);
    const int j = find_factor(pair.items[1], factor_names);
    if (i == j) {
      throw pair.error(fmt::format(R"(pairs "{}" with itself)", factor_names[i]));
    }
    if (!is_left_out(matrix[i][j])) {
      throw pair.error(
          fmt::format(R"(repeats the pair "{}" and "{}")", factor_names[i], factor_names[j]));
    }
    matrix[i][j] = pair.items[2].number;
    matrix[j][i] = pair.items[2].number;
  }
  return matrix;
}

void check_semidefinite(const Value& setting, const Matrix& matrix,
                        const std::vector<std::string>& factor_names,
                        std::string_view of_the_others) {
  const Eigensystem system = symmetric_eigensystem(matrix);
  if (system.values.empty() || system.values.back() > -1e-10) {
    return;
  }
  std::vector<std::string> involved;
  for (int k = 0; k < matrix.rows(); ++k) {
    if (std::abs(system.vectors[matrix.rows() - 1][k]) > 0.1 / std::sqrt(matrix.rows())) {
      involved.push_back(factor_names[k]);
    }
  }
  throw setting.error(fmt::format(
      "is not a valid correlation matrix: it must be positive semidefinite, but has the eigenvalue "
      "{:.3g}; the correlations among {} contradict each other ({})",
      system.values.back(), fmt::join(involved, ", "), of_the_others));
}

Value correlations_value(const Matrix& matrix, const std::vector<std::string>& factor_names) {
  Value list = list_value("correlations");
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = i + 1; j < matrix.rows(); ++j) {
      if (matrix[i][j] != 0) {
        list.items.push_back(
            list_value("", {text_value("", factor_names[i]), text_value("", factor_names[j]),
                            number_value("", matrix[i][j])}));
      }
    }
  }
  return list;
}

}  // namespace pathwise
