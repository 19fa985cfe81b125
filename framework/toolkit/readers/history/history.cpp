#include "toolkit/readers/history/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <utility>

#include "toolkit/readers/curves/column_choice.hpp"
#include "toolkit/readers/curves/lengths.hpp"
#include "toolkit/readers/curves/trade_dates.hpp"
#include "toolkit/readers/history/dated_rows.hpp"
#include "toolkit/readers/history/expiries.hpp"
#include "toolkit/readers/history/layouts.hpp"
#include "toolkit/readers/history/quoted_days.hpp"

namespace pathwise {
namespace {

class Builder {
 public:
  Builder(const Settlements& settlements, const HistoryRequest& request, History& history)
      : settlements_(settlements), request_(request), history_(history) {}

  void run() {
    read_prices();
    drop_false_prices();
    if (request_.curve) {
      make_curve(*request_.curve);
    }
    history_.remarks.add(warning_on_age(history_.origin, days_.rbegin()->first, request_.horizon));
    keep_shortest_contracts();
    list_contracts();
    fill_days();
    if (request_.is_normal) {
      history_.unit = typical_size(days_);
    }
    for (const auto& [reason, count] : left_out_) {
      if (count > 0) {
        history_.remarks.notes.push_back(fmt::format("{}: {}", reason, count));
      }
    }
  }

 private:
  void leave_out(const char* reason, std::ptrdiff_t count) { left_out_[reason] += count; }

  // Dates that name months fall on the same day of each, counted from its beginning or its end.
  void refuse_expiries(const std::vector<Quote>& deliveries) const {
    std::set<int> months;
    std::set<int> days;
    const Quote* dated = nullptr;
    int count = 0;
    for (const Quote& quote : deliveries) {
      if (quote.period.unit != Period::Unit::span) {
        const Seconds time = quote.period.begin;
        months.insert(month_of(time));
        days.insert(month_of(time + kDay) > month_of(time) ? 1 : date_of(time).day);
        dated = date_of(time).day > 1 ? &quote : dated;
        ++count;
      }
    }
    const Source& source = settlements_.source();
    if (days.size() > 1 && std::cmp_equal(months.size(), count) &&
        source.find("delivery") == nullptr) {
      throw InputError(settlements_.about_time(dated->row, advice_on_expiry(source)));
    }
  }

  /// By entry, in whole days. A bare date gets its length from the other deliveries.
  [[nodiscard]] std::vector<Period> deliveries() const {
    const std::vector<Settlements::Entry>& entries = settlements_.entries();
    std::map<std::pair<Seconds, Seconds>, int> places;
    std::vector<Quote> distinct;
    std::vector<int> place_of(entries.size());
    for (int entry = 0; std::cmp_less(entry, entries.size()); ++entry) {
      const Period& period = entries[entry].delivery;
      const auto [place, is_new] = places.try_emplace({period.begin, period.end}, distinct.size());
      if (is_new) {
        distinct.push_back({period, entry});
      }
      place_of[entry] = place->second;
    }
    refuse_expiries(distinct);
    Lengths(request_.horizon, settlements_, history_.remarks).give_whole_days(distinct);
    std::vector<Period> periods(entries.size());
    std::ranges::transform(place_of, periods.begin(),
                           [&](int place) { return distinct[place].period; });
    return periods;
  }

  void read_prices() {
    periods_ = deliveries();
    Mistakes mistakes;
    QuotedDays zeros;
    for (int entry = 0; std::cmp_less(entry, periods_.size()) && mistakes.count() < 10; ++entry) {
      const Period& period = periods_[entry];
      const std::optional<double> quoted = settlements_.price(entry, mistakes);
      const QuotedPrice price{entry, quoted.value_or(0)};
      const Seconds date = settlements_.entries()[entry].date;
      const int months = period.whole_months();
      if (price.value == 0) {
        days_.try_emplace(date);
        if (quoted && months > 0 && request_.is_normal) {
          zeros[date].try_emplace({month_of(period.begin), months}, price);
        }
      } else if (months == 0) {
        short_contracts_[date].push_back(entry);
        leave_out("prices left out since they are not of whole months", 1);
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
      const std::string advice = settlements_.advice_on_repeat(other.entry, known.entry);
      throw InputError(settlements_.about_price(
          other.entry, fmt::format("but {} has another price for that contract on {}; {}",
                                   settlements_.name(known.entry), date_text(date),
                                   advice.empty() ? "each needs one price a day" : advice)));
    }
    leave_out("prices left out since they are repeated", 1);
  }

  void drop_false_prices() {
    leave_out("dates left out since they have few prices or none", drop_holidays(days_));
    if (days_.empty()) {
      throw InputError(
          short_contracts_.empty()
              ? settlements_.about_price(0, "and no date of the window has a price")
              : settlements_.about_time(0,
                                        "but a history needs contracts for whole months, "
                                        "quarters or years, and has none"));
    }
    leave_out("dates left out since they repeat the date before", drop_repeated_days(days_));
    leave_out("prices left out since they only fill the time before a listing or after an expiry",
              drop_fillings(days_));
    if (const std::optional<Delivery> front = missing_front(days_)) {
      const Seconds date = days_.rbegin()->first;
      days_.erase(date);
      history_.remarks.warnings.push_back(fmt::format(
          "{}: {} has no price for {}, which should not have expired yet, so the history ends with "
          "{}",
          history_.origin, date_text(date), month_text(front->first),
          date_text(days_.rbegin()->first)));
    }
  }

  void make_curve(const CurveRequest& request) {
    const auto& [date, prices] = *days_.rbegin();
    Dating dating{.traded = date};
    for (const auto& [delivery, price] : prices) {
      dating.quotes.push_back({periods_[price.entry], price.entry});
    }
    for (const int entry : short_contracts_[date]) {
      dating.quotes.push_back({settlements_.entries()[entry].delivery, entry});
    }
    history_.curve =
        curve_of_history(std::move(dating), settlements_, settlements_.source(), request);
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
      leave_out("prices left out since shorter contracts are quoted",
                std::erase_if(
                    prices, [&](const auto& each) { return each.first.second > history_.months; }));
      leave_out("prices left out since the contract is in delivery",
                std::erase_if(prices, [month = month_of(date)](const auto& each) {
                  return each.first.first <= month;
                }));
    }
    std::erase_if(days_, [](const auto& day) { return day.second.empty(); });
    if (days_.empty()) {
      throw InputError(settlements_.about_time(
          0, "and no price of the window was quoted before its contract's delivery began"));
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
                                      begin_of_month(month) - kLongestLead));
      }
    }
  }

  void fill_days() {
    constexpr int kMostContracts = 1000;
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
        if (place < kMostContracts) {
          leave_out("prices that are blank or missing", place - std::ssize(day.prices));
          const bool is_usable = price.value > 0 || request_.is_normal;
          leave_out("negative prices left out", is_usable ? 0 : 1);
          day.prices.resize(place);
          day.prices.push_back(is_usable ? price.value : 0);
        }
      }
    }
  }

  const Settlements& settlements_;
  const HistoryRequest& request_;
  History& history_;
  std::vector<Period> periods_;  // By entry.
  QuotedDays days_;
  std::map<Seconds, std::vector<int>> short_contracts_;  // Entries, which serve only the curve.
  std::vector<Seconds> last_days_;                       // By contract.
  std::map<std::string_view, std::ptrdiff_t> left_out_;
};

}  // namespace

std::vector<Option> history_forms() {
  std::vector<Option> forms = source_forms(
      {expiries_option(), interpolate_option(), delivery_option(), months_to_delivery_option()});
  const auto file = [](const char* name) {
    return Option::file_or_folder(name, "CSV, an .xlsx workbook, or a folder of one per contract.");
  };
  forms[0] = file("");
  forms[1].parts[0] = file("file");
  return forms;
}

History read_history(const Value& setting, const HistoryRequest& request,
                     const FileReader& read_file) {
  const Source source(setting);
  const Seconds today = midnight(request.horizon.start());
  const double months = 12 * request.years;
  Settlements settlements(
      source,
      add_months(today, -static_cast<int>(months)) - std::lround(30 * std::fmod(months, 1)) * kDay,
      today);
  History history{.commodity = setting.name, .origin = source.file()};
  history.remarks = read_settlements(settlements, setting.name, request.horizon, read_file);
  settlements.require_any();
  Builder(settlements, request, history).run();
  return history;
}

}  // namespace pathwise
