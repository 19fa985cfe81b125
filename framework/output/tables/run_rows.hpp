// What a function that writes the rows of a tidy table is given.
#pragma once

#include <functional>
#include <string_view>

#include "base/json/json.hpp"
#include "output/tables/cells.hpp"

namespace pathwise {

/// One run, and where its rows of one table go.
struct RunRows {
  const Json& run;
  const Json& policy;  ///< The best method; null if none gave a lower bound.
  std::function<void(const TidyRow&)> add;

  [[nodiscard]] const Json& market(std::string_view name) const {
    return entry_of(run["market"], name);
  }
  [[nodiscard]] TidyRow stage_and_date(std::size_t stage) const {
    return {cell(stage),
            market("dates").is_null() ? TidyCell{} : word_cell(market("dates")[stage])};
  }
  void add_for_policy(const TidyRow& row) const { add(TidyRow{cell(policy["name"])} + row); }
};

}  // namespace pathwise
