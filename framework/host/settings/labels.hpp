// The declarations of `title`, [units] and [reference], which label results and change no number.
#pragma once

#include <vector>

#include "pathwise/option.hpp"

namespace pathwise {

inline std::vector<Option> label_options() {
  const auto by_commodity = [](const char* name, const char* help) {
    return Option::one_of(name, help,
                          {Option::text("", "For all commodities."),
                           Option::map("", "By commodity.", Option::text("", "Its unit."))})
        .optional();
  };
  return {Option::text("title", "Heads the results.").optional(),
          Option::record(
              "units", "Labels only: nothing is converted.",
              {Option::text("money", R"(Of values, such as "EUR".)").optional(),
               by_commodity("volume", R"(Of inventories, trades and hedges, such as "MWh".)"),
               by_commodity("price", "Of prices; money per volume if left out.")})
              .optional(),
          Option::record("reference", "The true value, if it is known. Comparisons show it.",
                         {Option::number("value", "In the asset's money."),
                          Option::number("tolerance", "How far that may be from the truth.")
                              .at_least(0)
                              .or_default(0.0),
                          Option::text("source", "Where it comes from.").optional()})
              .optional()};
}

}  // namespace pathwise
