// The interface of an asset. At each stage (decision date) the asset is in a mode, such as
// "operating", and takes one action, which earns a reward and leads to a later stage and mode.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pathwise/batch.hpp"
#include "pathwise/component.hpp"

namespace pathwise {

/// The target of an action after which nothing more is decided or paid.
inline constexpr int kEnd = -1;
/// The payoff of an action whose reward does not depend on prices.
inline constexpr int kNoPayoff = -1;

/// One choice at one stage. It earns `cash + amount * payoff(spot prices)` at that stage.
struct Action {
  int name = 0;      ///< Index into Asset::action_names(). Several actions may share one.
  int from = 0;      ///< The mode in which it is offered.
  int to = kEnd;     ///< The mode of the next decision, or kEnd.
  int duration = 1;  ///< Stages until that decision, which must lie inside the horizon.
  double cash = 0;
  int payoff = kNoPayoff;  ///< The index of a row of Asset::payoffs(), or kNoPayoff.
  double amount = 0;
};

class PATHWISE_API Asset : public Component {
 public:
  [[nodiscard]] virtual std::vector<std::string> mode_names() const = 0;
  [[nodiscard]] virtual std::vector<std::string> action_names() const = 0;
  [[nodiscard]] virtual int initial_mode() const = 0;

  /// Returns the actions of all modes at a stage. Each mode that can be reached needs at least one.
  /// Between equally good actions, a policy takes the one listed first.
  [[nodiscard]] virtual std::vector<Action> actions(int stage) const = 0;

  /// The number of payoffs. A payoff is a function of the spot prices, such as a spark spread.
  [[nodiscard]] virtual int payoff_count() const = 0;

  /// Writes a row per payoff, given a row of spot prices per commodity of the market.
  virtual void payoffs(int stage, Rows<const double> spots, Rows<double> out) const = 0;
};

/// A reward that is linear in one stage's prices: constant + sum of quantities[c] * price[c].
struct Margin {
  double constant = 0;
  std::vector<double> quantities;  ///< One per commodity of the market.
};

/// Capability of an asset: the margins whose sign drives its decisions, such as the spread between
/// a plant's output and its fuel. Bases build options on sums of them over several stages.
class PATHWISE_API Margins {
 public:
  static constexpr std::string_view kName = "margins";

  /// Every stage lists the same number of margins, in the same order.
  [[nodiscard]] virtual std::vector<Margin> margins(int stage) const = 0;

 protected:
  ~Margins() = default;
};

/// Capability of an asset, with nothing to implement: each payoff is a constant plus multiples of
/// the spot prices. The value of a fixed plan is then known exactly.
struct LinearPayoffs {
  static constexpr std::string_view kName = "linear_payoffs";
};

}  // namespace pathwise
