#include "readers/history/expiries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "readers/curves/column_choice.hpp"
#include "readers/curves/table_cells.hpp"
#include "readers/history/dated_rows.hpp"
#include "readers/numbers.hpp"

namespace pathwise {
namespace {

Table table_of(const Source& source, const FileReader& read_file) {
  const std::vector<std::string> names = source.headers();
  const auto score = [&](const Grid& grid, int row) {
    const std::vector<std::string> cells = grid[row].cells();
    const auto is_of_dates = [](const std::string& cell) { return is_of_time(heading_of(cell)); };
    return std::ranges::any_of(cells, is_number)
               ? 0
               : NameIndex(cells).count(names) +
                     static_cast<int>(std::ranges::count_if(cells, is_of_dates));
  };
  TableFile file(source.file(), read_file(source.file()));
  std::optional<Table> table = file.find_table(score, source.find("sheet"), "expiries");
  if (!table) {
    throw file.no_header(R"("contract" and "expiry")");
  }
  if (table->rows.empty()) {
    throw InputError(table->place(table->header) + ": there are no contracts below this header");
  }
  source.filter(*table);
  return *std::move(table);
}

// A day of first notice is no expiry.
const TimeColumn& expiry_column(const Table& table, const Source& source,
                                const TimeColumns& found) {
  const Value* key = source.find("column");
  const int named = key != nullptr ? column_named(table, *key, key->text) : -1;
  std::vector<const TimeColumn*> columns;
  for (const TimeColumn& column : found.dated) {
    const std::string header = folded(table.header.at(column.columns[0]));
    if (key != nullptr
            ? column.columns[0] == named
            : column.heading == Heading::expiry && header.find("notice") == std::string::npos) {
      columns.push_back(&column);
    }
  }
  if (columns.size() != 1) {
    throw InputError(fmt::format(
        "{}: one column must have the last trading days, as dates, and the headers are {}{}",
        table.place(table.header), quoted_list(table.header.cells()),
        key != nullptr ? "" : "; to name it, " + source.advice("column", "\"ITS HEADER\"")));
  }
  return *columns[0];
}

}  // namespace

Option expiries_option() {
  std::vector<Option> forms = source_forms({delivery_option()});
  std::erase_if(forms[1].parts, [](const Option& key) { return key.name == "scale"; });
  std::ranges::find(forms[1].parts, "column", &Option::name)->help =
      "The header of the last trading days.";
  return Option::one_of("expiries",
                        "For prices by nearby number: each contract's delivery and last trading "
                        "day.",
                        forms)
      .optional();
}

Expiries::Expiries(const Value& setting, const Horizon& horizon, const FileReader& read_file)
    : setting_(setting) {
  const Source source(setting);
  read({table_of(source, read_file), -1}, source, horizon);
  find_gaps();
}

void Expiries::read(const Series& series, const Source& source, const Horizon& horizon) {
  const Table& table = series.table;
  const TimeColumns found = find_time_columns(series, true);
  const TimeColumn& expiry = expiry_column(table, source, found);
  const ColumnChoice choice = choose_columns(series, source, horizon);
  if (!choice.dated || (choice.dated->columns == expiry.columns && !source.find("delivery"))) {
    throw InputError(table.place(table.header) +
                     ": no column says which month each contract delivers in; add one");
  }
  const std::vector<std::optional<Seconds>> days = read_days(series, expiry);
  DeliveryReader deliveries(series, source, *choice.dated);
  for (int row = 0; std::cmp_less(row, days.size()); ++row) {
    const std::optional<Seconds>& day = days[row];
    if (std::optional<Period> period =
            day ? deliveries.read(table.rows[row], *day) : std::nullopt) {
      contracts_.push_back(
          {period->whole_months() > 0 ? *period : Period::months(month_of(period->begin), 1), *day,
           row});
    }
  }
  if (contracts_.empty()) {
    throw InputError(table.place(table.header) + ": there are no contracts below this header");
  }
  const auto terms = [](const Contract& of) { return std::pair(of.delivery.begin, of.last_day); };
  std::ranges::stable_sort(contracts_, {}, terms);
  const auto repeats = std::ranges::unique(contracts_, {}, terms);
  contracts_.erase(repeats.begin(), repeats.end());
  const auto clash = std::ranges::adjacent_find(contracts_, [](const auto& a, const auto& b) {
    return a.delivery.begin == b.delivery.begin || a.last_day >= b.last_day;
  });
  if (clash != contracts_.end()) {
    const TableCells cells(series, source, expiry.columns[0], choice.dated->columns);
    const std::string advice = cells.advice_on_repeat(clash[1].row, clash->row);
    throw InputError(cells.about_price(
        clash[1].row,
        fmt::format("for {}, but line {} has {} for {}; {}",
                    month_text(month_of(clash[1].delivery.begin)), table.rows[clash->row].line(),
                    date_text(clash->last_day), month_text(month_of(clash->delivery.begin)),
                    advice.empty() ? "contracts expire once each, and in order" : advice)));
  }
}

// A missing row would shift every later nearby number to the wrong contract. It shows as a month
// that is listed a year before or after, or that is skipped where all others are there.
void Expiries::find_gaps() {
  std::set<int> months;
  int steps_of_a_month = 0;
  for (const Contract& contract : contracts_) {
    steps_of_a_month += months.contains(month_of(contract.delivery.begin) - 1) ? 1 : 0;
    months.insert(month_of(contract.delivery.begin));
  }
  const bool is_monthly = 5 * steps_of_a_month >= 4 * (std::ssize(months) - 1);
  for (int next = 1; std::cmp_less(next, contracts_.size()); ++next) {
    const int from = month_of(contracts_[next - 1].delivery.end);
    const int to = month_of(contracts_[next].delivery.begin);
    bool is_gap = to - from >= 12;
    for (int month = from; month < to && !is_gap; ++month) {
      is_gap = is_monthly || months.contains(month - 12) || months.contains(month + 12);
    }
    if (is_gap) {
      gaps_.push_back(next);
    }
  }
}

std::optional<Period> Expiries::nearby(Seconds day, int number) const {
  constexpr Seconds kShortestTimeAsFront = 24 * kDay;
  const auto front = std::ranges::lower_bound(contracts_, day, {}, &Contract::last_day);
  if (front == contracts_.end()) {
    throw setting_.error(fmt::format("ends with the expiry on {}, but there are prices of {}",
                                     date_text(contracts_.back().last_day), date_text(day)));
  }
  const std::ptrdiff_t first = front - contracts_.begin();
  const std::ptrdiff_t index = first + number - 1;
  if (index >= std::ssize(contracts_) || day < contracts_[0].last_day - kShortestTimeAsFront) {
    return std::nullopt;
  }
  if (const auto gap = std::ranges::lower_bound(gaps_, first);
      gap != gaps_.end() && *gap <= index) {
    throw setting_.error(fmt::format(
        "lacks a contract between {} and {}, so nearby {} on {} cannot be told; add its row",
        month_text(month_of(contracts_[*gap - 1].delivery.begin)),
        month_text(month_of(contracts_[*gap].delivery.begin)), number, date_text(day)));
  }
  return contracts_[index].delivery;
}

}  // namespace pathwise
