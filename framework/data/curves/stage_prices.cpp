#include "data/curves/stage_prices.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "data/curves/gaps.hpp"
#include "data/curves/needed_quotes.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMostContracts = 400;
constexpr double kFaintShare = 1e-7;
constexpr Seconds kUsualLead = 93 * kDay;  // From a day of trading to the front month's delivery.

/// The unit of the last decimal that a price has, at most a cent.
double tick_of(double price) {
  double tick = 0.01;
  while (tick > 1e-8 && std::abs(std::remainder(price, tick)) > 1e-3 * tick) {
    tick /= 10;
  }
  return tick;
}

void ignore_overlap(const Piece& /*quote*/, double /*average*/) {}

class Builder {
 public:
  Builder(Placement placed, const Quotes& quotes, const CurveRequest& request, bool has_trade_date,
          Remarks& remarks)
      : placed_(std::move(placed)),
        bounds_(placed_.bounds),
        quotes_(quotes),
        request_(request),
        horizon_(request.horizon),
        has_trade_date_(has_trade_date),
        remarks_(remarks),
        interpolate_(quotes.source.is_false("interpolate") ? nullptr
                                                           : quotes.source.find("interpolate")),
        peak_(request.peak_hours,
              {[days = placed_.clock, shift = horizon_.has_dates() ? horizon_.day_start() : 0](
                   Seconds moment) { return days.offset(moment) + shift; }}),
        needed_(needed_quotes(placed_, quotes, request, mistakes_)) {}

  std::vector<double> prices() {
    const auto compare = std::bind_front(&Builder::compare_with_parts, this);
    std::vector<Piece> quoted =
        resolve_overlaps(peak_.quotes_of(Load::base, needed_.priced), compare);
    require_base(quoted);
    if (report_blanks(quoted)) {
      quoted = resolve_overlaps(peak_.quotes_of(Load::base, needed_.priced), ignore_overlap);
    }
    cover_end(quoted);
    cover_start(quoted.front());
    const std::vector<Piece> pieces = without_gaps(quoted);
    mistakes_.throw_if_any();
    if (gaps_ > 0) {
      remarks_.notes.push_back(fmt::format("gaps that are filled: {}", gaps_));
    }
    if (!needed_.blank.empty()) {
      remarks_.notes.push_back(fmt::format("quotes without a price: {}", needed_.blank.size()));
    }
    return checked(shaped(pieces, needed_.priced, compare), pieces);
  }

  // The curve is linear in the quotes, so a quote's shares are the curve of that one alone, at 1.
  std::vector<ForwardContract> contracts() {
    const std::vector<Piece>& quotes = needed_.priced;
    std::vector<ForwardContract> contracts;
    for (std::size_t k = 0; k < quotes.size() && quotes.size() <= kMostContracts; ++k) {
      std::vector<Piece> alone = quotes;
      for (Piece& quote : alone) {
        quote.price = &quote == &alone[k] ? 1 : 0;
      }
      const std::vector<double> shares =
          shaped(without_gaps(resolve_overlaps(peak_.quotes_of(Load::base, alone), ignore_overlap)),
                 alone, ignore_overlap);
      const char* load = std::array{"", " peak", " off-peak"}[static_cast<int>(quotes[k].load)];
      ForwardContract contract{placed_.name(quotes[k].begin, quotes[k].end) + load,
                               quotes[k].price};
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

 private:
  // The exchange weighs hours where we may weigh days, and settles each contract by itself.
  void compare_with_parts(const Piece& quote, double average) {
    constexpr double kRounding = 1e-4;
    constexpr double kMostDifference = 0.02;
    for (const Piece& each : tick_ == 1 ? needed_.priced : std::vector<Piece>()) {
      tick_ = std::min(tick_, tick_of(each.price));
    }
    const double difference = std::abs(average - quote.price);
    if (difference <= tick_ + kRounding * std::abs(quote.price) ||
        !placed_.is_in_horizon(quote.begin, quote.end) || mistakes_.count() > 0) {
      return;
    }
    const bool is_fault = difference > tick_ + kMostDifference * std::abs(quote.price);
    const InputError problem = quotes_.time_error(
        quote.row,
        "quoted at {:.7g}, but the shorter quotes within it average {:.7g}, a difference of "
        "{:.3g}; {}",
        quote.price, average, difference,
        is_fault ? "mend the one that is wrong, or remove it" : "they are used");
    if (is_fault || ++disagreements_ <= 5) {
      is_fault ? mistakes_.add(problem) : remarks_.warn(problem);
    }
  }

  /// From `begin` on, how far the pieces reach without a gap, if not beyond `end`.
  [[nodiscard]] Seconds reach_of(const std::vector<Piece>& pieces, Seconds begin,
                                 Seconds end) const {
    Seconds covered = std::max(begin, placed_.today);
    auto piece = std::ranges::upper_bound(pieces, covered, {}, &Piece::end);
    for (; piece != pieces.end() && piece->begin <= covered && covered < end; ++piece) {
      covered = piece->end;
    }
    return covered;
  }

  void require_base(const std::vector<Piece>& base) const {
    for (const Piece& quote : needed_.priced) {
      const bool has_twin = quote.load != Load::off_peak ||
                            (&quote != needed_.priced.data() && (&quote)[-1].begin == quote.begin &&
                             (&quote)[-1].end == quote.end);
      if (quote.load != Load::base &&
          (placed_.is_in_horizon(quote.begin, quote.end) || base.empty()) &&
          (!has_twin || reach_of(base, quote.begin, quote.end) < quote.end)) {
        throw quotes_.time_error(
            quote.row,
            "a quote for {} hours, which says nothing of the others; add the base quote of "
            "that period, or to take it for all hours, {}",
            quote.load == Load::peak ? "peak" : "off-peak", quotes_.source.advice("peak", false));
      }
    }
  }

  /// Those that are needed count as quotes from here on, so that they leave no second mistake.
  bool report_blanks(const std::vector<Piece>& pieces) {
    const std::size_t count = needed_.priced.size();
    for (const auto& [begin, end, row, load] : needed_.blank) {
      const Seconds covered = reach_of(pieces, begin, end);
      const auto next = std::ranges::upper_bound(pieces, covered, {}, &Piece::end);
      const bool is_between = next != pieces.begin() && next != pieces.end();
      if (load == Load::base && covered < std::min(end, bounds_.back()) &&
          (!is_between || interpolate_ == nullptr)) {
        mistakes_.add(quotes_.number_error(
            row, "but needs a price, which is a finite number" +
                     (is_between ? "; " + advice_on_gap(next[-1], *next, quotes_, horizon_) : "")));
        needed_.priced.push_back({begin, end, 1, row});
      }
    }
    return needed_.priced.size() > count;
  }

  void cover_end(const std::vector<Piece>& pieces) {
    const Piece last = pieces.empty()
                           ? Piece{.end = bounds_.front(), .row = placed_.spans.back().row}
                           : pieces.back();
    const Seconds last_stage = bounds_[bounds_.size() - 2];
    if (last.end >= bounds_.back()) {
      return;
    }
    // A price that is left out because it repeats may be the last of its day.
    holds_last_ =
        !pieces.empty() && interpolate_ != nullptr && interpolate_->text == "hold" &&
        last.end - last.begin < kShortestDay && horizon_.has_dates() &&
        bounds_.back() <= placed_.clock.moment(midnight(placed_.clock.civil(last.begin)) + kDay);
    if (holds_last_) {
      return;
    }
    if (last.end > last_stage && bounds_.back() - last_stage <= kWeek + kHour &&
        last.end - last.begin >= kShortestMonth) {
      remarks_.warn(quotes_.time_error(
          last.row, "which ends within the last stage; the rest of that stage takes its price"));
      bounds_.back() = last.end;
      return;
    }
    const auto covered = std::ranges::upper_bound(bounds_, last.end) - bounds_.begin() - 1;
    mistakes_.add(quotes_.time_error(
        last.row,
        "which is the last quote, so the curve covers {} stages, which is shorter than the "
        "horizon: {}",
        std::max<std::ptrdiff_t>(covered, 0),
        horizon_.has_dates()
            ? fmt::format(
                  R"(the last stage is {}; add quotes, or lower "simulation.end" or "simulation.stages")",
                  horizon_.name(horizon_.stages() - 1))
            : fmt::format("simulation.stages is {}", horizon_.stages())));
    if (pieces.empty()) {
      throw mistakes_.error();
    }
  }

  // A contract stops trading before it delivers, so a curve begins somewhat after its day.
  void cover_start(const Piece& first) {
    const Seconds lead = first.begin - placed_.today;
    if (lead <= 0) {
      bounds_[0] = std::max(bounds_[0], first.begin);
      return;
    }
    const auto quote = std::ranges::find(needed_.priced, first.row, &Piece::row);
    const Seconds length = quote->end - quote->begin;
    const Seconds longest = length >= kShortestMonth
                                ? std::max(kUsualLead, has_trade_date_ ? length + 31 * kDay : 0)
                            : length >= kShortestDay ? 4 * kDay
                                                     : 0;
    const std::string stages = placed_.name(bounds_[0], std::min(first.begin, bounds_.back()));
    if (lead > longest) {
      mistakes_.add(quotes_.time_error(
          first.row,
          R"(which is the first delivery, so {} is missing: "simulation.start" is {}; add )"
          "quotes, or start later",
          placed_.name(bounds_[0], first.begin), horizon_.name(0)));
    } else if (quotes_.purpose == Purpose::history && lead <= kUsualLead) {
      remarks_.notes.push_back(
          fmt::format("the stages of {} take the front contract's price", stages));
    } else {
      remarks_.warn(quotes_.time_error(
          first.row, "which is the first delivery; the stages of {} take its price", stages));
    }
  }

  /// Up to the first gap after the horizon.
  std::vector<Piece> without_gaps(const std::vector<Piece>& quoted) {
    std::vector<Piece> pieces;
    gaps_ = 0;
    for (std::size_t i = 0; i < quoted.size(); ++i) {
      const Piece& before = quoted[i == 0 ? 0 : i - 1];
      const Piece& piece = quoted[i];
      if (before.end < piece.begin && before.end >= bounds_.back()) {
        break;
      }
      if (before.end < piece.begin && piece.begin > bounds_.front()) {
        if (++gaps_; interpolate_ != nullptr) {
          fill_gap(before, piece, *interpolate_, placed_, pieces);
        } else if (gaps_ <= 3) {
          mistakes_.add(quotes_.time_error(
              piece.row, "but {} is missing between it and {}; add a quote, or {}",
              placed_.name(before.end, piece.begin), quotes_.name(before.row),
              advice_on_gap(before, piece, quotes_, horizon_)));
        }
      }
      pieces.push_back(piece);
    }
    pieces.back().end = holds_last_ ? bounds_.back() : pieces.back().end;
    return pieces;
  }

  // The stages before the first delivery stay flat, and do not bend a smooth curve. Nor does the
  // past.
  [[nodiscard]] std::vector<double> base_between(std::vector<Piece> pieces,
                                                 std::span<const Seconds> bounds) const {
    std::erase_if(pieces, [&](const Piece& piece) { return piece.end <= bounds_.front(); });
    const Seconds first = pieces[0].begin = std::max(pieces[0].begin, bounds_.front());
    if (first <= bounds.front()) {
      return averages(pieces, bounds, request_.smooth);
    }
    const auto later = std::ranges::upper_bound(bounds, first);
    std::vector<double> prices(later - bounds.begin() - 1, pieces[0].price);
    std::vector<Seconds> rest{first};
    rest.insert(rest.end(), later, bounds.end());
    std::vector<double> quoted = averages(pieces, rest, request_.smooth);
    if (!quoted.empty()) {
      quoted[0] += 1.0 * (first - later[-1]) / (*later - later[-1]) * (pieces[0].price - quoted[0]);
    }
    prices.insert(prices.end(), quoted.begin(), quoted.end());
    return prices;
  }

  [[nodiscard]] std::vector<double> shaped(
      const std::vector<Piece>& pieces, const std::vector<Piece>& quotes,
      const std::function<void(const Piece&, double)>& covered) const {
    std::vector<double> prices = base_between(pieces, bounds_);
    if (std::vector<Piece> peaks = peak_.quotes_of(Load::peak, quotes); !peaks.empty()) {
      const auto base = [&](std::span<const Seconds> bounds) {
        return base_between(pieces, bounds);
      };
      std::ranges::transform(prices,
                             peak_.premiums(std::move(peaks), pieces, bounds_, base, covered),
                             prices.begin(), std::plus());
    }
    return prices;
  }

  std::vector<double> checked(std::vector<double> prices, const std::vector<Piece>& pieces) const {
    mistakes_.throw_if_any();
    const auto is_unusable = [&](double price) {
      return (price <= 0 && !request_.any_sign) || !std::isfinite(price);
    };
    for (const Piece& piece : pieces) {
      if (is_unusable(piece.price) && placed_.is_in_horizon(piece.begin, piece.end)) {
        throw quotes_.time_error(piece.row, "which with the other quotes leaves {:.7g} for {}, {}",
                                 piece.price, placed_.name(piece.begin, piece.end),
                                 std::isfinite(piece.price) ? kNeedsPositive : "which is no price");
      }
    }
    if (const auto bad = std::ranges::find_if(prices, is_unusable); bad != prices.end()) {
      const int stage = static_cast<int>(bad - prices.begin());
      throw quotes_.time_error(
          std::ranges::upper_bound(pieces, bounds_[stage], {}, &Piece::end)->row,
          "where the {} curve falls to {:.4g} ({}), {}{}", request_.smooth ? "smooth" : "off-peak",
          *bad, horizon_.name(stage), kNeedsPositive,
          request_.smooth ? R"(, or make "curve_shape" flat)" : "");
    }
    return prices;
  }

  Placement placed_;
  std::vector<Seconds>& bounds_;
  const Quotes& quotes_;
  const CurveRequest& request_;
  const Horizon& horizon_;
  bool has_trade_date_;
  Remarks& remarks_;
  const Value* interpolate_;
  PeakShape peak_;
  Mistakes mistakes_;
  NeededQuotes needed_;
  bool holds_last_ = false;
  double tick_ = 1;
  int gaps_ = 0;
  int disagreements_ = 0;
};

}  // namespace

void price_stages(Placement placed, const Quotes& quotes, const CurveRequest& request,
                  bool has_trade_date, Curve& curve) {
  Builder builder(std::move(placed), quotes, request, has_trade_date, curve.remarks);
  curve.prices = builder.prices();
  curve.contracts = builder.contracts();
}

}  // namespace pathwise
