#include "data/history/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "data/history/quoted_days.hpp"
#include "data/infer/infer.hpp"

namespace pathwise {
namespace {

/// The quotes from one day to another, each with its contract.
std::vector<Quote> quotes_between(Seconds first, Seconds last, const LoadedHistory& loaded,
                                  Remarks& remarks) {
  const Quotes& quotes = loaded.quotes;
  const Source& source = quotes.source;
  std::vector<Quote> window;
  std::ranges::copy_if(quotes.all, std::back_inserter(window), [&](const Quote& quote) {
    return quote.traded >= first && quote.traded <= last;
  });
  if (window.empty()) {
    const auto [earliest, latest] = std::ranges::minmax(quotes.all, {}, &Quote::traded);
    throw source.setting().error(fmt::format(
        R"(has no prices from {} to {}, the window that ends at "simulation.start"; {} has )"
        "trade dates from {} to {}",
        date_text(first), date_text(last), source.file(), date_text(earliest.traded),
        date_text(latest.traded)));
  }
  quotes.require_deliveries(window);
  if (!loaded.expiries) {
    return window;
  }
  int unknown = 0;
  std::vector<Quote> known;
  for (Quote quote : window) {
    if (const std::optional<Period> delivery =
            loaded.expiries->nearby(quote.traded, static_cast<int>(quote.period.begin))) {
      quote.period = *delivery;
      known.push_back(quote);
    } else {
      unknown += quotes.is_blank(quote.row) ? 0 : 1;
    }
  }
  if (known.empty()) {
    throw source.setting()["expiries"].error("begins after all the prices of the window");
  }
  if (unknown > 0) {
    remarks.notes.push_back(
        fmt::format("prices left out since the expiries do not reach them: {}", unknown));
  }
  return known;
}

class HistoryBuilder {
 public:
  HistoryBuilder(std::vector<Quote> window, const Quotes& quotes, const HistoryRequest& request,
                 History& history)
      : window_(std::move(window)), quotes_(quotes), request_(request), history_(history) {}

  void run() {
    read_prices();
    drop_filler_prices();
    if (request_.curve) {
      make_curve(*request_.curve);
    }
    history_.remarks.add(warn_if_stale(history_.origin, days_.rbegin()->first, request_.horizon));
    keep_shortest_contracts();
    list_contracts();
    fill_days();
    if (request_.is_normal) {
      history_.unit = typical_size(days_) * quotes_.source.scale();
    }
    for (const auto& [reason, count] : left_out_) {
      if (count > 0) {
        history_.remarks.notes.push_back(fmt::format("{}: {}", reason, count));
      }
    }
  }

 private:
  void count_left_out(const char* reason, std::ptrdiff_t count) { left_out_[reason] += count; }

  void read_prices() {
    Mistakes mistakes;
    QuotedDays zeros;
    for (int entry = 0; std::cmp_less(entry, window_.size()) && mistakes.count() < 10; ++entry) {
      const Period& period = window_[entry].period;
      const std::optional<double> quoted = quotes_.number(window_[entry].row, mistakes);
      const QuotedPrice price{entry, quoted.value_or(0)};
      const Seconds date = window_[entry].traded;
      const int months = period.whole_months();
      if (window_[entry].load != window_[0].load) {
        throw quotes_.time_error(
            window_[entry].row,
            "which is for other hours than {}; a history is of one load, so keep that with "
            R"("where")",
            quotes_.name(window_[0].row));
      }
      if (price.value == 0) {
        days_.try_emplace(date);
        if (quoted && months > 0 && request_.is_normal) {
          zeros[date].try_emplace({month_of(period.begin), months}, price);
        }
      } else if (months == 0) {
        short_contracts_[date].push_back(entry);
        count_left_out("prices left out since they are not of whole months", 1);
      } else if (const auto [place, is_new] =
                     days_[date].try_emplace({month_of(period.begin), months}, price);
                 !is_new) {
        check_repeat(place->second, price, date);
      }
    }
    mistakes.throw_if_any();
    if (!zeros.empty()) {
      add_true_zeros(zeros, days_);
    }
  }

  void check_repeat(const QuotedPrice& known, const QuotedPrice& other, Seconds date) {
    if (known.value != other.value) {
      const std::string advice =
          quotes_.advice_on_repeat(window_[other.entry].row, window_[known.entry].row);
      throw quotes_.number_error(
          window_[other.entry].row,
          fmt::format("but {} has another price for that contract on {}; {}",
                      quotes_.name(window_[known.entry].row), date_text(date),
                      advice.empty() ? "each needs one price a day" : advice));
    }
    count_left_out("prices left out since they are repeated", 1);
  }

  void drop_filler_prices() {
    count_left_out("dates left out since they have few prices or none", drop_holidays(days_));
    if (days_.empty()) {
      throw InputError(
          short_contracts_.empty()
              ? quotes_.number_error(window_[0].row, "and no date of the window has a price")
              : quotes_.time_error(window_[0].row,
                                   "but a history needs contracts for whole months, quarters or "
                                   "years, and has none"));
    }
    count_left_out("dates left out since they repeat the date before", drop_repeated_days(days_));
    count_left_out(
        "prices left out since they only fill the time before a listing or after an expiry",
        drop_padded_prices(days_));
    refuse_expired_contracts();
    if (const std::optional<Delivery> front = missing_front(days_)) {
      const Seconds date = days_.rbegin()->first;
      days_.erase(date);
      history_.remarks.warnings.push_back(fmt::format(
          "{}: {} has no price for {}, which should not have expired yet, so the history ends "
          "with {}",
          history_.origin, date_text(date), month_text(front->first),
          date_text(days_.rbegin()->first)));
    }
  }

  // Exchanges may list a contract until it is settled, some weeks after its delivery.
  void refuse_expired_contracts() const {
    for (const auto& [date, prices] : days_) {
      const auto& [delivery, price] = *prices.begin();
      if (const int months = month_of(date) - delivery.first - delivery.second; months >= 2) {
        throw quotes_.time_error(
            window_[price.entry].row,
            "but its trade date is {}, when that contract had long been delivered. Have day "
            R"(and month been swapped? Mend the dates, or give "date_order")",
            date_text(date));
      }
    }
  }

  void make_curve(const CurveRequest& request) {
    const auto& [date, prices] = *days_.rbegin();
    std::vector<Quote> day;
    for (const auto& [delivery, price] : prices) {
      day.push_back(window_[price.entry]);
    }
    for (const int entry : short_contracts_[date]) {
      day.push_back(window_[entry]);
    }
    for (const Quote& quote : day) {
      Mistakes none;
      history_.last_quotes.emplace_back(quote, quotes_.number(quote.row, none).value_or(0));
    }
    history_.curve = curve_from_one_day(std::move(day), quotes_, request);
    history_.curve->remarks.notes.insert(history_.curve->remarks.notes.begin(),
                                         "the curve is that of its history on " + date_text(date));
  }

  // Longer contracts are averages of the shorter ones, and one in delivery is partly fixed.
  void keep_shortest_contracts() {
    history_.months = std::numeric_limits<int>::max();
    for (const auto& [date, prices] : days_) {
      for (const auto& [delivery, price] : prices) {
        history_.months = std::min(history_.months, delivery.second);
      }
    }
    for (auto& [date, prices] : days_) {
      count_left_out("prices left out since shorter contracts are quoted",
                     std::erase_if(prices, [&](const auto& each) {
                       return each.first.second > history_.months;
                     }));
      count_left_out("prices left out since the contract is in delivery",
                     std::erase_if(prices, [month = month_of(date)](const auto& each) {
                       return each.first.first <= month;
                     }));
    }
    std::erase_if(days_, [](const auto& day) { return day.second.empty(); });
    if (days_.empty()) {
      throw quotes_.time_error(
          window_[0].row,
          "and no price of the window was quoted before its contract's delivery began");
    }
  }

  // A contract that the files lack still counts toward the nearby numbers, if its month is one in
  // which others deliver, or if those follow one another without a gap.
  void list_contracts() {
    std::map<int, Seconds> last_days;
    std::array<bool, 12> delivers{};
    for (const auto& [date, prices] : days_) {
      for (const auto& [delivery, price] : prices) {
        last_days[delivery.first] = date;
        delivers[delivery.first % 12] = true;
      }
    }
    const int first = last_days.begin()->first;
    const bool has_all =
        last_days.rbegin()->first - first == history_.months * (std::ssize(last_days) - 1);
    for (int month = first; has_all && month < first + 12; month += history_.months) {
      delivers[month % 12] = true;
    }
    for (int month = month_of(days_.begin()->first) + 1; month <= last_days.rbegin()->first;
         ++month) {
      if (delivers[month % 12]) {
        const auto quoted = last_days.find(month);
        history_.deliveries.push_back(month);
        last_days_.push_back(std::max(quoted != last_days.end() ? quoted->second : 0,
                                      begin_of_month(month) - kMaxExpiryLead));
      }
    }
  }

  void fill_days() {
    constexpr int kMaxContracts = 1000;
    const std::vector<int>& deliveries = history_.deliveries;
    int front = 0;
    for (const auto& [date, prices] : days_) {
      while (last_days_[front] < date) {
        ++front;
      }
      History::Day& day = history_.days.emplace_back(date, front);
      for (const auto& [delivery, price] : prices) {
        const int place =
            std::ranges::lower_bound(deliveries, delivery.first) - deliveries.begin() - front;
        if (place < kMaxContracts) {
          count_left_out("prices that are blank or missing", place - std::ssize(day.prices));
          const bool is_usable = price.value > 0 || request_.is_normal;
          count_left_out("negative prices left out", is_usable ? 0 : 1);
          day.prices.resize(place);
          day.prices.push_back(is_usable ? price.value * quotes_.source.scale() : 0);
        }
      }
    }
  }

  std::vector<Quote> window_;
  const Quotes& quotes_;
  const HistoryRequest& request_;
  History& history_;

  QuotedDays days_;
  // Indices in `window_` of the quotes that are not for whole months. Only the curve uses them.
  std::map<Seconds, std::vector<int>> short_contracts_;
  std::vector<Seconds> last_days_;  // By contract.
  std::map<std::string_view, std::ptrdiff_t> left_out_;
};

}  // namespace

LoadedHistory load_history(const Value& setting, const Horizon& horizon,
                           const FileReader& read_file) {
  TableFiles files(read_file);
  LoadedHistory loaded{read_quotes(
      {Source(setting), Purpose::history, setting.name, {setting.name}}, horizon, files)};
  Quotes& quotes = loaded.quotes;
  std::erase_if(quotes.all, [&](const Quote& quote) {
    if (quote.traded == Quote::kNoDate && !quotes.is_blank(quote.row)) {
      throw quotes.trade_date_error(quote.row, "but needs a date, written as in the other rows");
    }
    return quote.traded == Quote::kNoDate;
  });
  if (quotes.all.empty() || (quotes.delivery_kind != DeliveryKind::dates &&
                             quotes.delivery_kind != DeliveryKind::nearby)) {
    throw setting.error("has no prices with a trade date and a contract, such as 2025-01 or NGF25");
  }
  if (quotes.delivery_kind == DeliveryKind::nearby) {
    loaded.expiries.emplace(setting["expiries"],
                            std::ranges::min(quotes.all, {}, &Quote::traded).traded, horizon,
                            files);
    Value& schema = quotes.remarks.schemas[0];
    std::erase_if(schema.items, [](const Value& key) { return key.name == "expiries"; });
    quotes.remarks.schemas.push_back(loaded.expiries->schema());
  }
  return loaded;
}

std::vector<Seconds> calendar_traits(const Horizon& horizon) {
  const int months = horizon.months_per_stage();
  return {std::lround(horizon.stages_per_year()),
          months > 0 ? month_of(horizon.clock().civil(horizon.delivery(0))) % months : 0,
          horizon.day_start(),
          horizon.has_zone() ? 1 : 0,
          horizon.clock().offset(begin_of({2020, 1})),
          horizon.clock().offset(begin_of({2020, 7})),
          horizon.clock().offset(begin_of({2020, 3, 20}))};
}

History cut_history(const LoadedHistory& loaded, const HistoryRequest& request) {
  const Source& source = loaded.quotes.source;
  const Seconds today = request.last_day.value_or(midnight(request.horizon.start()));
  const Seconds first = years_before(today, request.years);
  History history{.commodity = source.setting().name,
                  .origin = source.file(),
                  .remarks = {{describe_origin(loaded.quotes)}}};
  history.remarks.add(loaded.quotes.remarks);
  HistoryBuilder(quotes_between(first, today, loaded, history.remarks), loaded.quotes, request,
                 history)
      .run();
  return history;
}

}  // namespace pathwise
