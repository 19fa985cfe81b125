// Discount factors by stage: from an interest rate, from zero rates, or from a table's column.
#pragma once

#include <vector>

#include "data/curves/placement.hpp"
#include "pathwise/option.hpp"

namespace pathwise {

/// The forms of a rate per year, for Option::one_of(): a fraction, or text such as "4%".
std::vector<Option> rate_forms(const char* help);

/// Of a setting with those forms, as a fraction. A number that is not between `low` and `high` is
/// more likely in percent, and throws InputError.
double read_rate(const Value& rate, double low, double high);

/// The declaration of `interest_rate`.
Option interest_option();

/// From that setting. Throws InputError.
std::vector<double> discount_at_rates(const Value& rates, const Horizon& horizon);

/// From a factor beside each quote, which is for the start of its delivery. Between those their
/// logarithm is linear. Throws InputError.
std::vector<double> discount_beside_quotes(const Placement& placed, const Quotes& quotes,
                                           const Horizon& horizon, Remarks& remarks);

}  // namespace pathwise
