// Any asset with finitely many modes, written out in the experiment file.
#include <algorithm>
#include <map>
#include <set>

#include "moves.hpp"
#include "pathwise/toolkit/assets.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

bool is_zero(const Term<double>& term) { return term == Term<double>(); }

class Switching final : public Asset, public Margins {
 public:
  static Description describe() {
    return {PATHWISE_VERSION,
            "Modes of your own, with actions that take time, move cash and trade commodities.",
            move_options()};
  }

  // Moves with the same quantities share a payoff. If their cash is also equal, they share a
  // margin.
  explicit Switching(const Setup& setup) : moves_(read_moves(setup)) {
    std::map<std::vector<Term<double>>, int> payoffs;
    std::set<std::pair<int, Term<double>>> margins;
    for (const Move& move : moves_.all) {
      if (std::ranges::all_of(move.quantities, is_zero)) {
        payoffs_.push_back(kNoPayoff);
        continue;
      }
      const auto [payoff, is_new] = payoffs.try_emplace(move.quantities, count_of(payoffs));
      payoffs_.push_back(payoff->second);
      if (is_new) {
        payoff_moves_.push_back(&move);
      }
      if (margins.emplace(payoff->second, move.cash).second) {
        margin_moves_.push_back(&move);
      }
    }
  }

  [[nodiscard]] std::vector<std::string> mode_names() const override { return moves_.modes; }
  [[nodiscard]] std::vector<std::string> action_names() const override { return moves_.names; }
  [[nodiscard]] int initial_mode() const override { return moves_.initial_mode; }

  [[nodiscard]] std::vector<Action> actions(int stage) const override {
    std::vector<Action> actions;
    for (int index = 0; index < count_of(moves_.all); ++index) {
      const Move& move = moves_.all[index];
      const int to = next_mode(move, stage);
      if (move.is_offered[stage]) {
        actions.push_back({.name = move.name,
                           .from = move.from,
                           .to = to,
                           .duration = to == kEnd ? 1 : static_cast<int>(move.duration[stage]),
                           .cash = move.cash[stage],
                           .payoff = payoffs_[index],
                           .amount = payoffs_[index] == kNoPayoff ? 0.0 : 1.0});
      }
    }
    return actions;
  }

  [[nodiscard]] int payoff_count() const override { return count_of(payoff_moves_); }

  void payoffs(int stage, Rows<const double> spots, Rows<double> out) const override {
    std::ranges::fill(out.all(), 0.0);
    for (int payoff = 0; payoff < payoff_count(); ++payoff) {
      for (int commodity = 0; commodity < spots.rows(); ++commodity) {
        add_scaled(out[payoff], payoff_moves_[payoff]->quantities[commodity][stage],
                   spots[commodity]);
      }
    }
  }

  [[nodiscard]] std::vector<Margin> margins(int stage) const override {
    std::vector<Margin> margins;
    for (const Move* move : margin_moves_) {
      Margin& margin = margins.emplace_back(Margin{move->cash[stage]});
      for (const Term<double>& quantity : move->quantities) {
        margin.quantities.push_back(quantity[stage]);
      }
    }
    return margins;
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    return linear_asset_capability(*this, name);
  }

 private:
  Moves moves_;
  std::vector<int> payoffs_;  // By move.
  std::vector<const Move*> payoff_moves_;
  std::vector<const Move*> margin_moves_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(asset, switching, pathwise::Switching)
