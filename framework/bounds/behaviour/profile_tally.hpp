// How the inventory or the mode, and the cash flow so far, are distribution over the paths at each
// stage.
#pragma once

#include <span>
#include <vector>

#include "bounds/behaviour/kept_paths.hpp"
#include "state/space/policy_run.hpp"

namespace pathwise {

/// The entries of Profile::mode_shares that are no mode. No mode may have one of these names.
inline constexpr const char* kOtherModes = "(other modes)";
inline constexpr const char* kInTransition = "(in transition)";
inline constexpr const char* kEnded = "(ended)";

/// Means and shares are of all the ordinary paths, and percentiles of the first few thousand.
class ProfileTally {
 public:
  explicit ProfileTally(const Graph& graph);

  /// Of each tally, and of what they all keep between them.
  [[nodiscard]] double sum_bytes() const;
  [[nodiscard]] double kept_bytes(int paths) const;

  /// Call it for the stages of a batch in order. `cash_flows` are those so far.
  void add(int batch, int stage, std::span<const Decision> taken,
           std::span<const double> cash_flows, const BatchWeights& weights);
  void merge(ProfileTally&& later);

  /// `end_shares` is as in Behaviour.
  [[nodiscard]] Profile result(int paths, std::span<const double> end_shares) const;

 private:
  void add_mode_shares(int paths, std::span<const double> end_shares, Profile& profile) const;

  const Graph& graph_;
  std::string inventory_name_;  // Empty if the asset has none.
  int series_;                  // The cash flow, and then any inventory.
  Matrix sums_;                 // By series, then stage.
  std::vector<double> visits_;  // By node, with listed actions.
  KeptPaths kept_;              // By series, then stage.
  Rows<double> open_;
};

}  // namespace pathwise
