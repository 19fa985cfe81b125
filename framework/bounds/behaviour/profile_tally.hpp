// The distribution over paths, at each stage, of the inventory or mode and of the cash flow so far.
#pragma once

#include <span>
#include <vector>

#include "bounds/behaviour/kept_paths.hpp"
#include "state/space/policy_run.hpp"

namespace pathwise {

/// The entries of Profile::mode_shares that are not modes. No mode may have one of these names.
inline constexpr const char* kOtherModes = "(other modes)";
inline constexpr const char* kInTransition = "(in transition)";
inline constexpr const char* kEnded = "(ended)";

/// Means and shares use all the ordinary paths. Percentiles use only the first few thousand.
class ProfileTally {
 public:
  explicit ProfileTally(const Graph& graph);

  /// The memory of one tally's sums, and that of the paths which all tallies keep together.
  [[nodiscard]] double sum_bytes() const;
  [[nodiscard]] double kept_bytes(int paths) const;

  /// Call it for the stages of a batch in order. `cash_flows` are the totals up to this stage.
  void add(int batch, int stage, std::span<const Decision> taken,
           std::span<const double> cash_flows, const BatchWeights& weights);
  void merge(ProfileTally&& later);

  /// `end_shares` is as in Behaviour.
  [[nodiscard]] Profile result(int paths, std::span<const double> end_shares) const;

 private:
  void add_mode_shares(int paths, std::span<const double> end_shares, Profile& profile) const;

  const Graph& graph_;
  std::string inventory_name_;  // Empty if the asset has no inventory.
  int series_;   // The number of series: the cash flow, and the inventory if there is one.
  Matrix sums_;  // By series, then stage.
  std::vector<double> visits_;  // The number of paths at each node, with listed actions.
  KeptPaths kept_;              // By series, then stage.
  Rows<double> batch_rows_;
};

}  // namespace pathwise
