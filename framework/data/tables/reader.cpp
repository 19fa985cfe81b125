#include "data/tables/reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "base/text/numbers.hpp"
#include "base/time/zones.hpp"
#include "data/tables/deliveries.hpp"
#include "data/tables/moments.hpp"
#include "data/tables/row_times.hpp"
#include "data/tables/years.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

class RowReader {
 public:
  RowReader(int first_row, const Horizon& horizon, Quotes& quotes)
      : cells_(quotes.cells),
        table_(cells_.series().back().table),
        schema_(cells_.series().back().schema),
        first_row_(first_row),
        horizon_(horizon),
        remarks_(quotes.remarks),
        delivery_of_(schema_.delivery),
        trade_date_of_(schema_.trade_date),
        zone_(schema_.time_zone.empty() ? std::nullopt : find_clock(schema_.time_zone)) {}

  std::vector<Quote> run() && {
    quotes_.reserve(table_.rows.size());
    const std::vector<std::string> labels = labels_of_other_rows();
    int passed_over = 0;
    for (int index = 0; std::cmp_less(index, table_.rows.size()); ++index) {
      const Row& row = table_.rows[index];
      if (std::ranges::count(labels, row.at(0)) > 0 || !add(row, first_row_ + index)) {
        passed_over += is_price(row.at(schema_.value)) ? 1 : 0;
      }
    }
    if (passed_over > 0) {
      remarks_.notes.push_back(
          fmt::format("rows of cash prices or totals that are passed over: {}", passed_over));
    }
    return std::move(quotes_);
  }

 private:
  /// The first column may mark some rows as cash prices or totals. Most rows are never such.
  [[nodiscard]] std::vector<std::string> labels_of_other_rows() const {
    std::vector<std::string> labels = distinct_cells(table_.rows, 0, 200);
    std::erase_if(labels, std::not_fn(is_total_or_cash_label));
    const bool are_most = mostly(
        table_.rows, 0, [&](std::string_view cell) { return std::ranges::count(labels, cell); });
    return are_most ? std::vector<std::string>() : labels;
  }

  /// False for a note, a row of units, a total or the header again. A lost date beside a price is
  /// none of them.
  [[nodiscard]] bool should_have_time(const Row& row) const {
    const std::string_view time = row.at(schema_.delivery.first());
    const std::string_view value = row.at(schema_.value);
    const bool has_value =
        schema_.value < 0
            ? row.filled_width() > 1 && row.at(0) != table_.header.at(0)
            : read_amount(value).as_decimal() || value.starts_with('#') || time.starts_with('#');
    return has_value && !is_total_or_cash_label(time) && !is_total_or_cash_label(row.at(0));
  }

  bool add(const Row& row, int number) {
    Quote quote{.traded = trade_date_of(row), .row = number};
    std::optional<RowTime> time = delivery_of_(row);
    if (schema_.delivery.columns.empty()) {
      if (is_total_label(row.at(0)) || (number == first_row_ && is_unit(row.at(schema_.value)))) {
        return false;
      }
      time->number = static_cast<int>(quotes_.size());
    } else if (time && !time->product.empty() && !time->is_code &&
               (row.filled_width() == 1 || is_total_label(time->product))) {
      time.reset();
    }
    if (!time && !should_have_time(row)) {
      return false;
    }
    quote.is_read = time.has_value();
    if (time) {
      quote.period = period_of(*time, quote.traded);
      quote.repeated_hour = time->repeated_hour;
      check_product(*time, row);
      quote.load = schema_.is_peak         ? Load::peak
                   : schema_.ignores_loads ? Load::base
                                           : load_of(*time, row);
    }
    quotes_.push_back(quote);
    return true;
  }

  Seconds trade_date_of(const Row& row) {
    const std::optional<RowTime> time =
        schema_.trade_date.columns.empty() ? std::nullopt : trade_date_of_(row);
    if (!time || time->period.lack != Period::Lack::nothing ||
        time->period.end - time->period.begin > kDay) {
      return Quote::kNoDate;
    }
    const Period& period = time->period;
    if (period.begin_offset && (zone_ || horizon_.has_zone())) {
      const Seconds local = (zone_ ? *zone_ : horizon_.clock()).civil(period.moment());
      if (time_of_day(local) == 0) {
        return local;
      }
    }
    return midnight(period.begin + (schema_.trades_at_midnight ? kEvening : 0));
  }

  [[nodiscard]] Period period_of(const RowTime& time, Seconds traded) const {
    const TimeColumns& columns = schema_.delivery;
    if (columns.columns.empty() || columns.has(TimePart::stage) || columns.has(TimePart::nearby)) {
      return Period::day(time.number);
    }
    if (columns.has(TimePart::months_ahead)) {
      constexpr int kMostMonths = 12 * 400;
      const Seconds today = traded != Quote::kNoDate || !horizon_.has_dates()
                                ? std::max<Seconds>(traded, 0)
                                : horizon_.start();
      return Period::months(month_of(today) + std::min(time.number, kMostMonths), 1);
    }
    if (schema_.months_to_delivery) {
      return Period::months(month_of(time.period.begin) + *schema_.months_to_delivery, 1);
    }
    Period period = time.period;
    if (period.lack == Period::Lack::day && horizon_.has_dates()) {
      const Seconds shift = midnight(horizon_.start()) - begin_of({Period::kPlaceholderYear, 1});
      period.begin += shift;
      period.end += shift;
      period.lack = Period::Lack::nothing;
    }
    period.end -= period.is_range_of_days && schema_.includes_last_day == false ? kDay : 0;
    return columns.has(TimePart::slot) ? slot_period(period, time, schema_,
                                                     zone_                 ? &*zone_
                                                     : horizon_.has_zone() ? &horizon_.clock()
                                                                           : nullptr)
                                       : period;
  }

  // NGF25 and CLF25 are two products. Q1-25 may stand beside either.
  void check_product(const RowTime& time, const Row& row) {
    const bool is_nearby = schema_.delivery.has(TimePart::nearby);
    const int column = schema_.delivery.first();
    const std::string name = is_nearby ? nearby_stem(row.at(column)) : std::string(time.product);
    if (!product_ || (product_->name.empty() && !product_->is_code && time.is_code)) {
      product_ = {name, time.is_code, row};
    }
    if (name == product_->name || (name.empty() && !time.is_code && product_->is_code) ||
        product_of(name) == product_of(product_->name)) {
      return;
    }
    if (schema_.delivery.has(TimePart::file_name)) {
      throw InputError(
          fmt::format("{}: the name seems to be of another product than {}; give each its folder",
                      row.grid().origin().name, product_->row.grid().origin().name));
    }
    throw InputError(table_.about(
        row, column,
        fmt::format("which seems to be another product than {} on line {}; {}",
                    in_quotes(product_->row.at(column)), product_->row.line(),
                    name.empty() || product_->name.empty()
                        ? "if it is the same, write them alike"
                        : "to keep the first, " + cells_.source().advice_on_rows(
                                                      table_, column, product_->name + "*"))));
  }

  Load load_of(const RowTime& time, const Row& row) {
    for (const std::string_view text :
         {time.product, row.at(schema_.load), table_.header.at(schema_.value)}) {
      const auto [known, is_new] = loads_.try_emplace(text);
      if (const std::optional<Load> load = is_new ? known->second = load_in(text) : known->second) {
        return *load;
      }
    }
    return Load::base;
  }

  struct Product {
    std::string name;
    bool is_code = false;
    Row row;
  };

  const Cells& cells_;
  const Table& table_;
  const Schema& schema_;
  int first_row_;
  const Horizon& horizon_;
  Remarks& remarks_;
  TimeReader delivery_of_;
  TimeReader trade_date_of_;
  std::optional<Clock> zone_;
  std::vector<Quote> quotes_;
  std::optional<Product> product_;  // Of the first row.
  std::unordered_map<std::string_view, std::optional<Load>> loads_;
};

}  // namespace

void read_series(Series series, const Horizon& horizon, Quotes& quotes) {
  const int first_row = quotes.cells.add(std::move(series));
  const Schema& schema = quotes.cells.series().back().schema;
  std::vector<Quote> read = RowReader(first_row, horizon, quotes).run();
  Dating dating = schema.delivery.has(TimePart::nearby) ? Dating::nearby : Dating::stages;
  if (!schema.delivery.columns.empty() && !schema.delivery.has(TimePart::stage) &&
      dating != Dating::nearby) {
    dating = complete_years(read, schema, horizon);
    dating = std::max({dating, give_deliveries(read, horizon, quotes),
                       schema.gives_only_order ? Dating::order : dating});
    put_on_clock(read, horizon, quotes);
  }
  if (first_row > 0 && std::max(dating, quotes.dating) >= Dating::stages &&
      dating != quotes.dating) {
    throw quotes.cells.source().setting().error("names files of which only some have dates");
  }
  quotes.dating = std::max(quotes.dating, dating);
  if (quotes.all.empty()) {
    quotes.all = std::move(read);
  } else {
    quotes.all.insert(quotes.all.end(), read.begin(), read.end());
  }
}

void Quotes::require_read(std::span<const Quote> quotes) const {
  constexpr int kMostMistakes = 20;
  Mistakes mistakes;
  for (const Quote& quote : quotes) {
    if (!quote.is_read && mistakes.count() < kMostMistakes) {
      mistakes.add(cells.about_time(
          quote.row, dating == Dating::nearby
                         ? "but needs a nearby number, where the front is 1"
                         : "but needs a delivery: a stage number, a date or a period, such as "
                           "2025-01 or Q1-25, written as in the other rows"));
    }
  }
  mistakes.throw_if_any();
}

}  // namespace pathwise
