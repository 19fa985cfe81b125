#include "data/curves/stage_prices.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "data/curves/gaps.hpp"
#include "data/curves/needed_quotes.hpp"
#include "data/curves/stage_groups.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMaxContracts = 400;
constexpr Seconds kUsualLead = 93 * kDay;  // From a day of trading to the front month's delivery.

/// The tick size that the price's decimals suggest, at most 0.01. For 3.514 it is 0.001.
double tick_of(double price) {
  double tick = 0.01;
  while (tick > 1e-8 && std::abs(std::remainder(price, tick)) > 1e-3 * tick) {
    tick /= 10;
  }
  return tick;
}

void ignore_overlap(const PriceSegment& /*quote*/, double /*average*/) {}

class StagePriceBuilder {
 public:
  StagePriceBuilder(Placement placed, const Quotes& quotes, const CurveRequest& request,
                    bool has_trade_date, Remarks& remarks)
      : placed_(std::move(placed)),
        boundaries_(placed_.boundaries),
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
    const auto compare = std::bind_front(&StagePriceBuilder::check_redundant_quote, this);
    std::vector<PriceSegment> quoted =
        resolve_overlaps(peak_.quotes_of(Load::base, needed_.priced), compare);
    require_base(quoted);
    if (report_blanks(quoted)) {
      quoted = resolve_overlaps(peak_.quotes_of(Load::base, needed_.priced), ignore_overlap);
    }
    cover_end(quoted);
    cover_start(quoted.front());
    const std::vector<PriceSegment> segments = without_gaps(quoted);
    mistakes_.throw_if_any();
    if (gaps_ > 0) {
      remarks_.notes.push_back(fmt::format("gaps that are filled: {}", gaps_));
    }
    if (!needed_.blank.empty()) {
      remarks_.notes.push_back(fmt::format("quotes without a price: {}", needed_.blank.size()));
    }
    return checked(stage_averages(segments, needed_.priced, compare), segments);
  }

  // The curve is linear in the quotes. So a quote's share in each stage's price is the curve that
  // results when that quote is 1 and all others are 0.
  std::vector<ForwardContract> contracts() {
    const std::vector<PriceSegment>& quotes = needed_.priced;
    std::vector<ForwardContract> contracts;
    for (std::size_t k = 0; k < quotes.size() && quotes.size() <= kMaxContracts; ++k) {
      std::vector<PriceSegment> alone = quotes;
      for (PriceSegment& quote : alone) {
        quote.price = &quote == &alone[k] ? 1 : 0;
      }
      const std::vector<double> shares = stage_averages(
          without_gaps(resolve_overlaps(peak_.quotes_of(Load::base, alone), ignore_overlap)), alone,
          ignore_overlap);
      const char* load = std::array{"", " peak", " off-peak"}[static_cast<int>(quotes[k].load)];
      ForwardContract contract{placed_.name(quotes[k].begin, quotes[k].end) + load, quotes[k].price,
                               shares_that_count(shares)};
      if (!contract.shares.empty()) {
        contracts.push_back(std::move(contract));
      }
    }
    return contracts;
  }

  [[nodiscard]] std::vector<QuotedStage> stages() const {
    return group_stages(placed_, needed_.priced, peak_, horizon_);
  }

 private:
  // Checks a quote against the average of the shorter quotes that cover it. Small differences are
  // normal: the exchange weighs hours where we may weigh days, and settles each contract alone.
  void check_redundant_quote(const PriceSegment& quote, double average) {
    constexpr double kRounding = 1e-4;
    constexpr double kMaxDifference = 0.02;
    for (const PriceSegment& each : tick_ == 1 ? needed_.priced : std::vector<PriceSegment>()) {
      tick_ = std::min(tick_, tick_of(each.price));
    }
    const double difference = std::abs(average - quote.price);
    if (difference <= tick_ + kRounding * std::abs(quote.price) ||
        !placed_.is_in_horizon(quote.begin, quote.end) || mistakes_.count() > 0) {
      return;
    }
    const bool is_fault = difference > tick_ + kMaxDifference * std::abs(quote.price);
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

  /// The time up to which the segments cover [begin, end) without a gap. It may exceed `end`.
  [[nodiscard]] Seconds covered_until(const std::vector<PriceSegment>& segments, Seconds begin,
                                      Seconds end) const {
    Seconds covered = std::max(begin, placed_.today);
    auto segment = std::ranges::upper_bound(segments, covered, {}, &PriceSegment::end);
    for (; segment != segments.end() && segment->begin <= covered && covered < end; ++segment) {
      covered = segment->end;
    }
    return covered;
  }

  void require_base(const std::vector<PriceSegment>& base) const {
    for (const PriceSegment& quote : needed_.priced) {
      const bool has_matching_quote =
          quote.load != Load::off_peak ||
          (&quote != needed_.priced.data() && (&quote)[-1].begin == quote.begin &&
           (&quote)[-1].end == quote.end);
      if (quote.load != Load::base &&
          (placed_.is_in_horizon(quote.begin, quote.end) || base.empty()) &&
          (!has_matching_quote || covered_until(base, quote.begin, quote.end) < quote.end)) {
        throw quotes_.time_error(
            quote.row,
            "a quote for {} hours, which says nothing of the others; add the base quote of "
            "that period, or to take it for all hours, {}",
            quote.load == Load::peak ? "peak" : "off-peak", quotes_.source.advice("peak", false));
      }
    }
  }

  /// Reports the blank quotes that the curve needs, and returns whether there are any. Each gets a
  /// dummy price, so that it is not reported again as a gap.
  bool report_blanks(const std::vector<PriceSegment>& segments) {
    const std::size_t count = needed_.priced.size();
    for (const auto& [begin, end, row, load] : needed_.blank) {
      const Seconds covered = covered_until(segments, begin, end);
      const auto next = std::ranges::upper_bound(segments, covered, {}, &PriceSegment::end);
      const bool is_between = next != segments.begin() && next != segments.end();
      if (load == Load::base && covered < std::min(end, boundaries_.back()) &&
          (!is_between || interpolate_ == nullptr)) {
        mistakes_.add(quotes_.number_error(
            row, "but needs a price, which is a finite number" +
                     (is_between ? "; " + advice_on_gap(next[-1], *next, quotes_, horizon_) : "")));
        needed_.priced.push_back({begin, end, 1, row});
      }
    }
    return needed_.priced.size() > count;
  }

  void cover_end(const std::vector<PriceSegment>& segments) {
    const PriceSegment last =
        segments.empty() ? PriceSegment{.end = boundaries_.front(), .row = placed_.spans.back().row}
                         : segments.back();
    const Seconds last_stage = boundaries_[boundaries_.size() - 2];
    if (last.end >= boundaries_.back()) {
      return;
    }
    // Some files omit a price that repeats the one before, even if it is the last of its day.
    holds_last_ = !segments.empty() && interpolate_ != nullptr && interpolate_->text == "hold" &&
                  last.end - last.begin < kShortestDay && horizon_.has_dates() &&
                  boundaries_.back() <=
                      placed_.clock.moment(midnight(placed_.clock.civil(last.begin)) + kDay);
    if (holds_last_) {
      return;
    }
    if (last.end > last_stage && boundaries_.back() - last_stage <= kWeek + kHour &&
        last.end - last.begin >= kShortestMonth) {
      remarks_.warn(quotes_.time_error(
          last.row, "which ends within the last stage; the rest of that stage takes its price"));
      boundaries_.back() = last.end;
      return;
    }
    const auto covered = std::ranges::upper_bound(boundaries_, last.end) - boundaries_.begin() - 1;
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
    if (segments.empty()) {
      throw mistakes_.error();
    }
  }

  // A contract stops trading before it delivers, so the first delivery may be somewhat after today.
  // The stages before it then take its price.
  void cover_start(const PriceSegment& first) {
    const Seconds lead = first.begin - placed_.today;
    if (lead <= 0) {
      boundaries_[0] = std::max(boundaries_[0], first.begin);
      return;
    }
    const auto quote = std::ranges::find(needed_.priced, first.row, &PriceSegment::row);
    const Seconds length = quote->end - quote->begin;
    const Seconds longest = length >= kShortestMonth
                                ? std::max(kUsualLead, has_trade_date_ ? length + 31 * kDay : 0)
                            : length >= kShortestDay ? 4 * kDay
                                                     : 0;
    const std::string stages =
        placed_.name(boundaries_[0], std::min(first.begin, boundaries_.back()));
    if (lead > longest) {
      mistakes_.add(quotes_.time_error(
          first.row,
          R"(which is the first delivery, so {} is missing: "simulation.start" is {}; add )"
          "quotes, or start later",
          placed_.name(boundaries_[0], first.begin), horizon_.name(0)));
    } else if (request_.has_cash_price) {
      remarks_.notes.push_back(
          fmt::format("the stages of {} lead from today's cash price to the first quote", stages));
    } else if (quotes_.purpose == Purpose::history && lead <= kUsualLead) {
      remarks_.notes.push_back(
          fmt::format("the stages of {} take the front contract's price", stages));
    } else {
      remarks_.warn(quotes_.time_error(
          first.row, "which is the first delivery; the stages of {} take its price", stages));
    }
  }

  /// Fills or reports each gap, and drops everything from the first gap after the horizon.
  std::vector<PriceSegment> without_gaps(const std::vector<PriceSegment>& quoted) {
    std::vector<PriceSegment> segments;
    gaps_ = 0;
    for (std::size_t i = 0; i < quoted.size(); ++i) {
      const PriceSegment& before = quoted[i == 0 ? 0 : i - 1];
      const PriceSegment& segment = quoted[i];
      if (before.end < segment.begin && before.end >= boundaries_.back()) {
        break;
      }
      if (before.end < segment.begin && segment.begin > boundaries_.front()) {
        if (++gaps_; interpolate_ != nullptr) {
          fill_gap(before, segment, *interpolate_, placed_, segments);
        } else if (gaps_ <= 3) {
          mistakes_.add(quotes_.time_error(
              segment.row, "but {} is missing between it and {}; add a quote, or {}",
              placed_.name(before.end, segment.begin), quotes_.name(before.row),
              advice_on_gap(before, segment, quotes_, horizon_)));
        }
      }
      segments.push_back(segment);
    }
    segments.back().end = holds_last_ ? boundaries_.back() : segments.back().end;
    return segments;
  }

  // The base curve's averages between the boundaries. Stages before the first delivery are flat,
  // and neither they nor past deliveries affect a smooth curve.
  [[nodiscard]] std::vector<double> base_between(std::vector<PriceSegment> segments,
                                                 std::span<const Seconds> boundaries) const {
    std::erase_if(segments,
                  [&](const PriceSegment& segment) { return segment.end <= boundaries_.front(); });
    const Seconds first = segments[0].begin = std::max(segments[0].begin, boundaries_.front());
    if (first <= boundaries.front()) {
      return average_prices(segments, boundaries, request_.smooth);
    }
    const auto later = std::ranges::upper_bound(boundaries, first);
    std::vector<double> prices(later - boundaries.begin() - 1, segments[0].price);
    std::vector<Seconds> rest{first};
    rest.insert(rest.end(), later, boundaries.end());
    std::vector<double> quoted = average_prices(segments, rest, request_.smooth);
    if (!quoted.empty()) {
      quoted[0] +=
          1.0 * (first - later[-1]) / (*later - later[-1]) * (segments[0].price - quoted[0]);
    }
    prices.insert(prices.end(), quoted.begin(), quoted.end());
    return prices;
  }

  [[nodiscard]] std::vector<double> stage_averages(
      const std::vector<PriceSegment>& segments, const std::vector<PriceSegment>& quotes,
      const std::function<void(const PriceSegment&, double)>& covered) const {
    std::vector<double> prices = base_between(segments, boundaries_);
    if (std::vector<PriceSegment> peaks = peak_.quotes_of(Load::peak, quotes); !peaks.empty()) {
      const auto base = [&](std::span<const Seconds> boundaries) {
        return base_between(segments, boundaries);
      };
      std::ranges::transform(prices,
                             peak_.premiums(std::move(peaks), segments, boundaries_, base, covered),
                             prices.begin(), std::plus());
    }
    return prices;
  }

  std::vector<double> checked(std::vector<double> prices,
                              const std::vector<PriceSegment>& segments) const {
    mistakes_.throw_if_any();
    const auto is_unusable = [&](double price) {
      return (price <= 0 && !request_.allows_any_sign) || !std::isfinite(price);
    };
    for (const PriceSegment& segment : segments) {
      if (is_unusable(segment.price) && placed_.is_in_horizon(segment.begin, segment.end)) {
        throw quotes_.time_error(
            segment.row, "which with the other quotes leaves {:.7g} for {}, {}", segment.price,
            placed_.name(segment.begin, segment.end),
            std::isfinite(segment.price) ? kNeedsPositiveAdvice : "which is no price");
      }
    }
    if (const auto bad = std::ranges::find_if(prices, is_unusable); bad != prices.end()) {
      const int stage = static_cast<int>(bad - prices.begin());
      throw quotes_.time_error(
          std::ranges::upper_bound(segments, boundaries_[stage], {}, &PriceSegment::end)->row,
          "where the {} curve falls to {:.4g} ({}), {}{}", request_.smooth ? "smooth" : "off-peak",
          *bad, horizon_.name(stage), kNeedsPositiveAdvice,
          request_.smooth ? R"(, or make "curve_shape" flat)" : "");
    }
    return prices;
  }

  Placement placed_;
  std::vector<Seconds>& boundaries_;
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
  StagePriceBuilder builder(std::move(placed), quotes, request, has_trade_date, curve.remarks);
  curve.prices = builder.prices();
  curve.contracts = builder.contracts();
  curve.stages = builder.stages();
}

}  // namespace pathwise
