// Changes a curve within its quoted periods, so that every quote is still the average of its
// stages. The contracts' shares follow the prices.
#pragma once

#include <span>

#include "data/curves/quoted_curve.hpp"

namespace pathwise {

/// Adds `moves` to the stages' prices, or under lognormal dynamics to their logs. Each group of
/// stages is then shifted or scaled back to its average. There is a move for each of Curve::stages.
void reshape(Curve& curve, std::span<const double> moves, bool is_normal);

/// Before set_first_price(): warns if the price would move the rest of its quoted period far.
/// Throws InputError, about `setting`, if a lognormal price seems to have another unit than the
/// curve.
Remarks check_first_price(const Curve& curve, double price, bool is_normal, const Value& setting);

/// Gives stage 0 that price. The other stages of its group make up the difference. Throws
/// InputError, about `setting`, if a lognormal price is then not positive.
void set_first_price(Curve& curve, double price, bool is_normal, const Value& setting);

/// Whether a quote gives the price of stage 0 and of no other stage.
bool is_first_stage_quoted_alone(const Curve& curve);

/// Sets the first price, and joins it to the first quote by a straight line. It is for a model that
/// says nothing of how the cash price fades.
void lay_cash_price(Curve& curve, const Value& price, bool is_normal);

}  // namespace pathwise
