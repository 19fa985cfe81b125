// Rows that are numbered and not dated: stages, months ahead, and the hours of a day. Each function
// throws InputError.
#pragma once

#include <string>

#include "data/infer/columns.hpp"

namespace pathwise {

/// Takes a column such as 0, 1, 2, or M+1, M+2, or "Week 1", "Week 2", for the delivery.
void number_rows(Draft& draft, int column, bool has_trade_date);

/// For a delivery that has a slot: infers `resolution`, `times` and `hours`.
void number_slots(Draft& draft);

/// For rows that are the stages in order, where a blank line may be a stage without a price.
void require_no_blank_lines(const Draft& draft);

/// For dates beside stage numbers. They must put the rows in the same order, and if the numbers
/// are the delivery, be those of the calendar's stages.
void require_order_of_stages(const Draft& draft, int column, const Candidate& dates);
void require_dates_of_stages(const Draft& draft, int column, const Candidate& dates);

void require_contracts_in_names(const Table& table);

/// The end of a message about a cell that has an expiry, where a delivery is needed.
std::string advice_on_expiry(const Source& source);

}  // namespace pathwise
