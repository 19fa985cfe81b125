// Guesses which plugin a misspelt name meant.
#pragma once

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace pathwise {

/// Ends a sentence about the unknown `name`: with a question if one of `names` is close.
inline std::string suggestion(const std::string& name, const std::vector<std::string>& names) {
  std::string best = ".";
  std::size_t least = std::max<std::size_t>(2, name.size() / 3) + 1;
  for (const std::string& other : names) {
    std::vector<std::size_t> row(other.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : name) {
      std::size_t diagonal = row[0]++;
      for (std::size_t j = 1; j < row.size(); ++j) {
        const std::size_t replaced = diagonal + (letter == other[j - 1] ? 0 : 1);
        diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
      }
    }
    if (row.back() < least) {
      least = row.back();
      best = "; did you mean \"" + other + "\"?";
    }
  }
  return best;
}

}  // namespace pathwise
