#include "toolkit/readers/curves/stage_prices.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <queue>
#include <utility>

#include "toolkit/readers/curves/needed_spans.hpp"
#include "toolkit/readers/curves/pieces.hpp"

namespace pathwise {
namespace {

constexpr int kMostMistakes = 50;
constexpr std::size_t kMostOverlaps = 100;
constexpr std::size_t kMostContracts = 400;
constexpr double kFaintShare = 1e-7;

/// The unit of the last decimal that a price has, at most a cent.
double tick_of(double price) {
  double tick = 0.01;
  while (tick > 1e-8 && std::abs(std::remainder(price, tick)) > 1e-3 * tick) {
    tick /= 10;
  }
  return tick;
}

class Builder {
 public:
  Builder(const Placement& placed, const QuoteCells& cells, const Horizon& horizon,
          const CurveRules& rules, Remarks& remarks)
      : placed_(placed),
        cells_(cells),
        horizon_(horizon),
        rules_(rules),
        remarks_(remarks),
        bounds_(placed.bounds) {}

  StagePrices run() {
    read_prices(needed_spans(placed_, cells_, rules_.smooth));
    std::vector<Piece> quoted =
        resolve_overlaps(quotes_, std::bind_front(&Builder::compare_with_parts, this));
    if (report_blanks(quoted)) {
      quoted = resolve_overlaps(quotes_, [](const Piece& /*quote*/, double /*average*/) {});
    }
    const std::optional<Piece> lead_in = cover_ends(quoted);
    std::vector<Piece> pieces = without_gaps(quoted);
    mistakes_.throw_if_any();
    if (gaps_ > 0) {
      remarks_.notes.push_back(fmt::format("gaps that are interpolated: {}", gaps_));
    }
    if (!blanks_.empty()) {
      remarks_.notes.push_back(fmt::format("quotes without a price: {}", blanks_.size()));
    }
    return {check_positive(average(pieces, lead_in), pieces), contracts(lead_in)};
  }

 private:
  // The curve is linear in the quotes, so a quote's shares are the curve of that one alone, at 1.
  std::vector<ForwardContract> contracts(std::optional<Piece> lead_in) {
    std::vector<ForwardContract> contracts;
    for (std::size_t k = 0; k < quotes_.size() && quotes_.size() <= kMostContracts; ++k) {
      std::vector<Piece> alone = quotes_;
      for (Piece& quote : alone) {
        quote.price = &quote == &alone[k] ? 1 : 0;
      }
      alone = resolve_overlaps(alone, [](const Piece& /*quote*/, double /*average*/) {});
      if (lead_in) {
        lead_in->price = alone.front().price;
      }
      const std::vector<double> shares = average(without_gaps(alone), lead_in);
      ForwardContract contract{placed_.name(quotes_[k].begin, quotes_[k].end), quotes_[k].price};
      for (int stage = 0; std::cmp_less(stage, shares.size()); ++stage) {
        if (std::abs(shares[stage]) > kFaintShare) {
          contract.shares.push_back({stage, shares[stage]});
        }
      }
      if (!contract.shares.empty()) {
        contracts.push_back(std::move(contract));
      }
    }
    return contracts;
  }

  [[nodiscard]] bool is_in_horizon(Seconds begin, Seconds end) const {
    return begin < bounds_.back() && end > bounds_.front();
  }

  void add(std::string mistake) {
    mistakes_.add(std::move(mistake));
    if (mistakes_.count() >= kMostMistakes) {
      throw mistakes_.error();
    }
  }

  void read_prices(std::span<const Span> spans) {
    std::priority_queue<Seconds, std::vector<Seconds>, std::greater<>> open_ends;
    for (const auto& [begin, end, row] : spans) {
      const std::optional<double> price = cells_.price(row, mistakes_);
      if (!price) {
        blanks_.push_back({begin, end, row});
        continue;
      }
      if (!quotes_.empty() && quotes_.back().begin == begin && quotes_.back().end == end) {
        report_repeat(quotes_.back(), row);
        continue;
      }
      if (*price <= 0 && !rules_.any_sign && is_in_horizon(begin, end)) {
        add(cells_.about_price(row, kNeedsPositive));
      }
      quotes_.push_back({begin, end, *price, row});
      for (open_ends.push(end); open_ends.top() <= begin;) {
        open_ends.pop();
      }
      if (open_ends.size() > kMostOverlaps || mistakes_.count() >= kMostMistakes) {
        add(cells_.about_time(row, fmt::format("where more than {} quotes overlap or are faulty",
                                               std::min<int>(kMostOverlaps, kMostMistakes - 1))));
        throw mistakes_.error();
      }
    }
  }

  // Where a key tells them apart, every row is repeated, and once is enough to say so.
  void report_repeat(const Piece& first, int row) {
    std::string advice = cells_.advice_on_repeat(row, first.row);
    const bool is_general = !advice.empty();
    if (!is_general) {
      const bool is_hour = horizon_.is_finer_than_days();
      advice =
          std::string("each period needs exactly one quote") +
          (is_hour
               ? R"(; if the clocks went back, give "simulation.start" and "simulation.time_zone")"
           : horizon_.has_dates() ? ""
                                  : R"(; to average shorter quotes, give "simulation.start")");
    }
    add(cells_.about_time(
        row, fmt::format("so {} is repeated after {}; {}", placed_.name(first.begin, first.end),
                         cells_.name(first.row), advice)));
    if (is_general || ++repeats_ == 3) {
      throw mistakes_.error();
    }
  }

  // The exchange weighs hours where we may weigh days, which accounts for the second term.
  void compare_with_parts(const Piece& quote, double average) {
    if (tick_ == 0) {
      tick_ = 1;
      for (const Piece& each : quotes_) {
        tick_ = std::min(tick_, tick_of(each.price));
      }
    }
    const double difference = std::abs(average - quote.price);
    if (difference > tick_ + 1e-4 * std::abs(quote.price) &&
        is_in_horizon(quote.begin, quote.end) && ++disagreements_ <= 5) {
      remarks_.warnings.push_back(cells_.about_time(
          quote.row,
          fmt::format("quoted at {:.7g}, but the shorter quotes within it average {:.7g}, "
                      "a difference of {:.3g}; they are used",
                      quote.price, average, difference)));
    }
  }

  /// Those that are needed count as quotes from here on, so that they leave no second mistake.
  bool report_blanks(const std::vector<Piece>& pieces) {
    const std::size_t count = quotes_.size();
    for (const auto& [begin, end, row] : blanks_) {
      Seconds covered = std::max(begin, placed_.today);
      auto piece = std::ranges::upper_bound(pieces, covered, {}, &Piece::end);
      for (; piece != pieces.end() && piece->begin <= covered && covered < end; ++piece) {
        covered = piece->end;
      }
      const bool is_between = piece != pieces.begin() && piece != pieces.end();
      if (covered < std::min(end, bounds_.back()) && !(is_between && rules_.interpolate)) {
        add(cells_.about_price(
            row,
            "but needs a price, which is a finite number" +
                (is_between ? "; to fill the gap, " + cells_.advice("interpolate", "true") : "")));
        quotes_.push_back({begin, end, 1, row});
      }
    }
    return quotes_.size() > count;
  }

  // A contract stops trading before it delivers, so a curve begins somewhat after its day.
  [[nodiscard]] Seconds longest_lead(const Piece& first) const {
    const auto quote = std::ranges::find(quotes_, first.row, &Piece::row);
    const Seconds length = quote->end - quote->begin;
    if (length >= kShortestMonth) {
      return (rules_.has_trade_date ? 400 : 93) * kDay;
    }
    return length >= kDay - kHour || rules_.has_trade_date ? 4 * kDay : 0;
  }

  /// Gives the piece before the first quote, if there is one.
  std::optional<Piece> cover_ends(const std::vector<Piece>& pieces) {
    if (pieces.empty()) {
      report_short(placed_.spans.back().row, bounds_.front());
      throw mistakes_.error();
    }
    const Piece& last = pieces.back();
    const Seconds last_stage = bounds_[bounds_.size() - 2];
    if (last.end < bounds_.back()) {
      if (last.end > last_stage && bounds_.back() - last_stage <= kWeek + kHour &&
          last.end - last.begin >= kShortestMonth) {
        remarks_.warnings.push_back(cells_.about_time(
            last.row, "which ends within the last stage; the rest of that stage takes its price"));
        bounds_.back() = last.end;
      } else {
        report_short(last.row, last.end);
      }
    }
    const Piece& first = pieces.front();
    if (first.begin <= placed_.today) {
      bounds_[0] = std::max(bounds_[0], first.begin);
      return std::nullopt;
    }
    if (first.begin - placed_.today > longest_lead(first)) {
      add(cells_.about_time(
          first.row,
          fmt::format("which is the first delivery, so {} is missing: \"simulation.start\" "
                      "is {}; add quotes, or start later",
                      placed_.name(bounds_[0], first.begin), horizon_.name(0))));
    }
    const std::string stages = placed_.name(bounds_[0], std::min(first.begin, bounds_.back()));
    if (rules_.is_history && first.begin - placed_.today <= 93 * kDay) {
      remarks_.notes.push_back(
          fmt::format("the stages of {} take the front contract's price", stages));
    } else {
      remarks_.warnings.push_back(cells_.about_time(
          first.row,
          fmt::format("which is the first delivery; the stages of {} take its price", stages)));
    }
    return Piece{bounds_[0], first.begin, first.price, first.row};
  }

  void report_short(int row, Seconds end) {
    const auto covered = std::ranges::upper_bound(bounds_, end) - bounds_.begin() - 1;
    const std::string horizon =
        horizon_.has_dates()
            ? fmt::format(
                  "the last stage is {}; add quotes, or lower \"simulation.end\" or "
                  "\"simulation.stages\"",
                  horizon_.name(horizon_.stages() - 1))
            : fmt::format("simulation.stages is {}", horizon_.stages());
    add(cells_.about_time(row,
                          fmt::format("which is the last quote, so the curve covers {} stages, "
                                      "which is shorter than the horizon: {}",
                                      std::max<std::ptrdiff_t>(covered, 0), horizon)));
  }

  // On the line between the neighbours' middles: a price per month, with all months equally long,
  // or between shorter quotes a price per stage.
  void interpolate(const Piece& before, const Piece& after, std::vector<Piece>& pieces) const {
    const bool by_month =
        std::min(before.end - before.begin, after.end - after.begin) >= kShortestMonth;
    const auto position = [&](Seconds moment) {
      const Seconds civil = placed_.clock.civil(moment);
      const int month = by_month ? month_of(civil) : 0;
      const Seconds first = begin_of_month(month);
      return by_month ? month + 1.0 * (civil - first) / (begin_of_month(month + 1) - first)
                      : moment;
    };
    const auto middle = [&](Seconds begin, Seconds end) {
      return (position(begin) + position(end)) / 2;
    };
    const double from = middle(before.begin, before.end);
    const double slope = (after.price - before.price) / (middle(after.begin, after.end) - from);
    for (Seconds begin = before.end; begin < after.begin; begin = pieces.back().end) {
      const auto bound = std::ranges::upper_bound(bounds_, begin);
      const Seconds next =
          by_month ? placed_.clock.moment(begin_of_month(month_of(placed_.clock.civil(begin)) + 1))
          : bound != bounds_.end() ? *bound
                                   : after.begin;
      const Seconds end = std::clamp(next, begin + 1, after.begin);
      pieces.push_back({begin, end, before.price + slope * (middle(begin, end) - from), after.row});
    }
  }

  /// From the start of the horizon to the first gap after it.
  std::vector<Piece> without_gaps(const std::vector<Piece>& quoted) {
    std::vector<Piece> pieces;
    const std::string advice = cells_.advice("interpolate", "true");
    gaps_ = 0;
    for (std::size_t i = 0; i < quoted.size(); ++i) {
      const Piece& before = quoted[i == 0 ? 0 : i - 1];
      const Piece& piece = quoted[i];
      if (before.end < piece.begin && before.end >= bounds_.back()) {
        break;
      }
      if (before.end < piece.begin && piece.begin > bounds_.front()) {
        if (rules_.interpolate) {
          interpolate(before, piece, pieces);
          ++gaps_;
        } else if (++gaps_ <= 3) {
          add(cells_.about_time(
              piece.row,
              fmt::format("but {} is missing between it and {}; add a quote, or {}",
                          placed_.name(before.end, piece.begin), cells_.name(before.row), advice)));
        }
      }
      pieces.push_back(piece);
    }
    std::erase_if(pieces, [&](const Piece& piece) { return piece.end <= bounds_.front(); });
    if (!pieces.empty()) {
      pieces[0].begin = std::max(pieces[0].begin, bounds_.front());
    }
    return pieces;
  }

  // The stages before the first delivery stay flat, and do not bend a smooth curve.
  std::vector<double> average(const std::vector<Piece>& pieces,
                              const std::optional<Piece>& lead_in) {
    if (!lead_in) {
      return averages(pieces, bounds_, rules_.smooth);
    }
    const auto later = std::ranges::upper_bound(bounds_, lead_in->end);
    std::vector<double> prices(std::min<std::size_t>(later - bounds_.begin(), bounds_.size()) - 1,
                               lead_in->price);
    std::vector<Seconds> rest{lead_in->end};
    rest.insert(rest.end(), later, bounds_.end());
    std::vector<double> quoted = averages(pieces, rest, rules_.smooth);
    if (!quoted.empty()) {
      const double share = 1.0 * (lead_in->end - later[-1]) / (*later - later[-1]);
      quoted[0] += share * (lead_in->price - quoted[0]);
    }
    prices.insert(prices.end(), quoted.begin(), quoted.end());
    return prices;
  }

  std::vector<double> check_positive(std::vector<double> prices, const std::vector<Piece>& pieces) {
    const auto is_unusable = [&](double price) {
      return (price <= 0 && !rules_.any_sign) || !std::isfinite(price);
    };
    for (const Piece& piece : pieces) {
      if (is_unusable(piece.price) && is_in_horizon(piece.begin, piece.end)) {
        throw InputError(cells_.about_time(
            piece.row,
            fmt::format("which with the other quotes leaves {:.7g} for {}, {}", piece.price,
                        placed_.name(piece.begin, piece.end),
                        std::isfinite(piece.price) ? kNeedsPositive : "which is no price")));
      }
    }
    const auto bad = std::ranges::find_if(prices, is_unusable);
    if (bad != prices.end()) {
      const int stage = static_cast<int>(bad - prices.begin());
      const auto piece = std::ranges::upper_bound(pieces, bounds_[stage], {}, &Piece::end);
      throw InputError(cells_.about_time(
          piece->row,
          fmt::format(
              "where the smooth curve falls to {:.4g} ({}), {}, or make \"curve_shape\" flat", *bad,
              horizon_.name(stage), kNeedsPositive)));
    }
    return prices;
  }

  const Placement& placed_;
  const QuoteCells& cells_;
  const Horizon& horizon_;
  const CurveRules& rules_;
  Remarks& remarks_;
  std::vector<Seconds> bounds_;
  std::vector<Piece> quotes_;
  std::vector<Span> blanks_;
  Mistakes mistakes_;
  double tick_ = 0;
  int gaps_ = 0;
  int repeats_ = 0;
  int disagreements_ = 0;
};

}  // namespace

StagePrices stage_prices(const Placement& placed, const QuoteCells& cells, const Horizon& horizon,
                         const CurveRules& rules, Remarks& remarks) {
  return Builder(placed, cells, horizon, rules, remarks).run();
}

}  // namespace pathwise
