#include "toolkit/readers/history/layouts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <limits>
#include <set>
#include <utility>
#include <vector>

#include "toolkit/readers/curves/layout.hpp"
#include "toolkit/readers/curves/years.hpp"
#include "toolkit/readers/history/dated_rows.hpp"
#include "toolkit/readers/history/expiries.hpp"
#include "toolkit/readers/history/nearby.hpp"
#include "toolkit/readers/text/folder.hpp"
#include "toolkit/readers/text/numbers.hpp"

namespace pathwise {
namespace {

using Days = std::vector<std::optional<Seconds>>;

Seconds earliest(const Days& days) {
  Seconds first = std::numeric_limits<Seconds>::max();
  for (const std::optional<Seconds>& day : days) {
    first = std::min(first, day.value_or(first));
  }
  return first;
}

bool has_column_per_date(const Table& table) {
  const std::optional<Label> first =
      table.rows.empty() ? std::nullopt : read_label(table.rows[0].at(0), {});
  return first && first->period.whole_months() > 0 &&
         is_period(table.header.at(table.header.filled_width() - 1), false) && table.width() > 3;
}

// The whole name; else a word that is a code, as in CME_CH2013 or ngf23_daily; else its last words.
std::optional<Label> contract_named(std::string_view name) {
  const auto read = [&](std::size_t from, std::size_t to, bool needs_code) -> std::optional<Label> {
    std::optional<Label> label = read_label(name.substr(from, to - from), {{}, true, true});
    if (!label || label->period.whole_months() == 0 || label->period.lack == Period::Lack::year ||
        (needs_code ? !label->is_code : std::ranges::any_of(label->product, is_digit))) {
      return std::nullopt;
    }
    const bool is_in_front = label->product.data() == name.data() + from;
    label->product = from > 0 ? name.substr(0, from + (is_in_front ? label->product.size() : 0))
                              : label->product;
    return label;
  };
  std::optional<Label> label = read(0, name.size(), false);
  for (const bool is_word : {true, false}) {
    for (std::size_t from = 0, end = 0; !label && from < name.size(); from = end + 1) {
      end = std::min(name.find_first_of("_- ", from), name.size());
      label = read(from, is_word ? end : name.size(), is_word);
    }
  }
  return label;
}

class LayoutReader {
 public:
  LayoutReader(Settlements& settlements, const std::string& commodity, const Horizon& horizon,
               const FileReader& read_file)
      : settlements_(settlements),
        source_(settlements.source()),
        commodity_(commodity),
        horizon_(horizon),
        read_file_(read_file) {}

  Remarks run() && {
    std::error_code ignored;  // Reading reports it.
    std::filesystem::is_directory(source_.file(), ignored) ? read_folder() : read_file();
    return std::move(remarks_);
  }

 private:
  [[nodiscard]] Table table_in(const std::string& name) const {
    std::vector<std::string> names = source_.headers();
    names.push_back(commodity_);
    const auto score = [&](const Grid& grid, int row) {
      constexpr int kAboveAnyOther = 1000;
      return is_nearby_header(grid[row]) ? kAboveAnyOther : quotes_header_score(grid, row, names);
    };
    TableFile file(name, read_file_(name));
    std::optional<Table> table = file.find_table(score, source_.find("sheet"), commodity_);
    if (!table) {
      throw file.no_header(R"("date", "delivery" and "price")");
    }
    return *std::move(table);
  }

  Series series_in(Table table) {
    require_rows(table, "prices");
    Series series = find_series(std::move(table), {source_, commodity_, {commodity_}});
    require_rows(series.table, "prices");
    check_one_date_per_row(series.table);
    if (remarks_.warnings.empty()) {  // Once is enough for a folder.
      remarks_.add(series.remarks);
    }
    return series;
  }

  void refuse_key(const char* name, const char* reason) const {
    if (const Value* key = source_.find(name)) {
      throw key->error(fmt::format("has no effect, since {} {}", source_.file(), reason));
    }
  }

  void read_file() {
    Table table = table_in(source_.file());
    if (is_nearby_header(table.header)) {
      Series series = melt_nearby(std::move(table), source_, commodity_);
      const int column = series.price - 1;
      read_by_nearby(std::move(series), column);
      return;
    }
    if (has_column_per_date(table)) {
      throw InputError(table.about(
          table.rows[0], 0,
          "and the columns are dates, but a history needs a row per date; transpose the table"));
    }
    Series series = series_in(std::move(table));
    const TimeColumns found = find_time_columns(series, true);
    if (const std::optional<int> column =
            names_deliveries(source_, found) ? std::nullopt : nearby_column(series, found)) {
      read_by_nearby(std::move(series), *column);
    } else {
      read_by_contract(std::move(series), found);
    }
  }

  void note_origin(const Series& series, const char* by, const std::vector<int>& columns) {
    const Table& table = series.table;
    remarks_.notes.push_back(table.melted
                                 ? fmt::format("{}, a column per {}", table.name(), by)
                                 : fmt::format("{}, prices from column {}, the {} from {}",
                                               table.name(), table.column_name(series.price), by,
                                               table.column_names(columns)));
  }

  void read_by_contract(Series read, const TimeColumns& found) {
    const std::optional<TimeColumn> contract = contract_column(read, source_, found, horizon_);
    if (!contract || (found.dated.size() == 1 && !may_say_delivery(*contract))) {
      throw InputError(fmt::format(
          "{}: no column says which contract each price is of. A history needs that, since one "
          "series across contracts jumps at every roll; give each price its delivery",
          read.table.place(read.table.header)));
    }
    refuse_key("expiries", "names each price's contract");
    const Days days = read_days(read, trade_column(read, found, contract->columns), horizon_);
    note_origin(read, "contract", contract->columns);
    const Series& series = settlements_.open(std::move(read), contract->columns, true);
    DeliveryReader deliveries(series, source_, *contract);
    for_each_in_window(
        days, [&](int row, Seconds day) { return deliveries.read(series.table.rows[row], day); });
  }

  void read_by_nearby(Series read, int column) {
    if (source_.find("expiries") == nullptr && !read.table.rows.empty()) {
      throw InputError(read.table.about(
          read.table.rows[0], column,
          "which numbers the contracts from the nearest. That number passes to the next contract "
          "at every expiry, so a return taken down it would cross a roll; to give the expiry "
          "dates, " +
              source_.advice("expiries", "\"FILE.csv\"")));
    }
    refuse_key("delivery", "has nearby numbers");
    refuse_key("months_to_delivery",
               "has nearby numbers; it belongs among the keys of \"expiries\"");
    const Days days = read_days(read, trade_column(read, find_time_columns(read, true)), horizon_);
    const Expiries expiries(source_.setting()["expiries"], earliest(days), horizon_, read_file_);
    note_origin(read, "nearby number", {column});
    const Series& series = settlements_.open(std::move(read), {column}, false);
    int unknown = 0;
    std::optional<std::string> stem;
    for_each_in_window(days, [&](int index, Seconds day) {
      const Row& row = series.table.rows[index];
      const std::optional<Period> delivery =
          expiries.nearby(day, read_nearby_number(series.table, source_, row, column, stem));
      unknown += !delivery && is_price(row.at(series.price)) ? 1 : 0;
      return delivery;
    });
    if (unknown > 0 && settlements_.entries().empty()) {
      throw source_.setting()["expiries"].error("begins after all the prices of the window");
    }
    if (unknown > 0) {
      remarks_.notes.push_back(
          fmt::format("prices left out since the expiries do not reach them: {}", unknown));
    }
  }

  void read_folder() {
    for (const char* key : {"expiries", "delivery", "months_to_delivery"}) {
      refuse_key(key, "has a file per contract");
    }
    std::optional<std::pair<std::string, std::string>> first;  // Its product, and the file.
    std::set<std::string> columns;
    int contracts = 0;
    for (const std::filesystem::path& file : data_files_in(source_.file())) {
      const std::string name = file.stem();
      const std::optional<Label> label = contract_named(name);
      if (!label) {
        throw InputError(fmt::format(
            "{}: the name does not say which contract it holds; name it as H2013, CLH13 or "
            "2013-03, or move it out of the folder",
            file.string()));
      }
      first = first.value_or(std::pair(std::string(label->product), file.filename().string()));
      if (label->product != first->first) {
        throw InputError(
            fmt::format("{}: the name seems to be of another product than {}; give each its folder",
                        file.string(), first->second));
      }
      columns.insert(read_contract(file, label->period));
      ++contracts;
    }
    remarks_.notes.push_back(
        fmt::format("{}, files of one contract each: {}, prices from column {}", source_.file(),
                    contracts, fmt::join(columns, " or ")));
  }

  /// Gives the name of the prices' column.
  std::string read_contract(const std::string& file, const Period& delivery) {
    Series read = series_in(table_in(file));
    const TimeColumns found = find_time_columns(read, true);
    const TimeColumn& trade = trade_column(read, found);
    const Days days = read_days(read, trade, horizon_);
    const Series& series = settlements_.open(std::move(read), trade.columns, false);
    const int first_month = earliest_listed(std::ranges::max(days).value_or(0));
    for_each_in_window(days, [&](int /*row*/, Seconds /*day*/) {
      return std::optional(with_decade(delivery, first_month));
    });
    return series.table.column_name(series.price);
  }

  void for_each_in_window(const Days& days, const auto& delivery_of) {
    for (int row = 0; std::cmp_less(row, days.size()); ++row) {
      const std::optional<Seconds>& day = days[row];
      if (day && settlements_.takes(*day)) {
        if (const std::optional<Period> delivery = delivery_of(row, *day)) {
          settlements_.add(*day, *delivery, row);
        }
      }
    }
  }

  Settlements& settlements_;
  const Source& source_;
  const std::string& commodity_;
  const Horizon& horizon_;
  const FileReader& read_file_;
  Remarks remarks_;
};

}  // namespace

Remarks read_settlements(Settlements& settlements, const std::string& commodity,
                         const Horizon& horizon, const FileReader& read_file) {
  return LayoutReader(settlements, commodity, horizon, read_file).run();
}

}  // namespace pathwise
