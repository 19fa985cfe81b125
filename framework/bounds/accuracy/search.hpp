// Decides, from what pilots have shown, which fit to make next or how many paths to measure.
//
// A cost is the number of the latest fit's paths that take as long, and not a time, so that no
// decision depends on the machine. Gaps and widths are shares of the value.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace pathwise {

/// Of a fit.
struct Size {
  int level = 0;      ///< Of its effort and training paths.
  int doublings = 0;  ///< Of its inventory's nodes.

  bool operator==(const Size&) const = default;
};

/// The fits that there are to choose from.
struct Sizes {
  Size first;
  Size usual;  ///< About as good as the defaults.
  Size top;
  std::vector<double> fit_costs;  ///< By level, each in paths of its own.
  double fall = 1;                ///< The share of the gap that a level usually leaves.
};

/// Of a final sample. They are equal if the user has given the number.
struct PathRange {
  int fewest = 0;
  int modest = 0;  ///< The most to spend where the accuracy is out of reach.
  int usual = 0;   ///< The default.
  int most = 0;
};

struct Step {
  Size size;
  int paths = 0;
  bool is_final = false;  ///< Else a pilot.
  /// It may come closer to the accuracy than the last sample did, and not only confirm it.
  bool is_promising = true;
};

/// What a step has shown.
struct StepResult {
  Step step;
  bool is_withheld = false;
  double gap = 0;
  double gap_error = 0;
  double noise = 0;  ///< Two standard errors of each bound.

  [[nodiscard]] double width() const { return gap + noise; }
};

/// What a time limit leaves.
struct Allowance {
  double cost = HUGE_VAL;
  double fit_factor = 1;  ///< How much dearer the last fit was than its level said.
};

class Search {
 public:
  Search(double accuracy, Sizes sizes, PathRange paths);

  [[nodiscard]] Step first() const;
  void add(const StepResult& reading);
  /// Gives up all fits beyond the last that was read.
  void stop_raising() { sizes_.top = last_.step.size; }
  /// For a fit whose paths are dearer.
  void narrow(const PathRange& paths);
  [[nodiscard]] Step next(const Allowance& allowance) const;

  [[nodiscard]] const StepResult& last() const { return last_; }
  [[nodiscard]] const PathRange& paths() const { return paths_; }

 private:
  struct Forecast {
    Size size;
    int paths = 0;
    double width = 0;
    double cost = 0;
  };

  [[nodiscard]] double node_share() const;
  [[nodiscard]] int next_pilot() const;
  [[nodiscard]] Forecast forecast(Size size, const Allowance& allowance) const;
  [[nodiscard]] std::vector<Forecast> forecasts(const Allowance& allowance) const;
  [[nodiscard]] bool is_within_reach() const;
  [[nodiscard]] Size at_least_usual() const;
  [[nodiscard]] Forecast choice(const Allowance& allowance) const;
  void learn(const StepResult& raised);

  double accuracy_;
  Sizes sizes_;
  PathRange paths_;
  StepResult last_{.is_withheld = true};
  bool has_missed_ = false;  // With a final sample.
  double fall_;
  double node_odds_ = 1;  // Corrects the guess of the nodes' share in the gap.
};

}  // namespace pathwise
