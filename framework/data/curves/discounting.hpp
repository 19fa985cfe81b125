// Discount factors by stage: from an interest rate, from zero rates, or from a table's column.
#pragma once

#include <vector>

#include "data/curves/placement.hpp"
#include "pathwise/option.hpp"

namespace pathwise {

/// The forms of a rate per year, for Option::one_of(): a fraction, or text such as "4%".
std::vector<Option> rate_forms(const char* help);

/// Reads a setting with those forms as a fraction. Throws InputError for a number outside (low,
/// high), which was probably meant as a percentage.
double read_rate(const Value& rate, double low, double high);

/// The declaration of `interest_rate`.
Option interest_option();

/// The discount factor of each stage, from the setting `interest_rate`. Throws InputError.
std::vector<double> discount_at_rates(const Value& rates, const Horizon& horizon);

/// The discount factor of each stage, from a column of factors beside the quotes. Each factor
/// applies at the start of its quote's delivery, and their logarithms are interpolated linearly.
/// Throws InputError.
std::vector<double> discount_beside_quotes(const Placement& placed, const Quotes& quotes,
                                           const Horizon& horizon, Remarks& remarks);

}  // namespace pathwise
