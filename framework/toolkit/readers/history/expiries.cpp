#include "toolkit/readers/history/expiries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "toolkit/readers/curves/column_choice.hpp"
#include "toolkit/readers/curves/table_cells.hpp"
#include "toolkit/readers/history/dated_rows.hpp"
#include "toolkit/readers/text/numbers.hpp"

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
  require_rows(*table, "contracts");
  source.filter(*table);
  return *std::move(table);
}

const TimeColumn& last_days(const Table& table, const Source& source, const TimeColumns& found) {
  const Value* key = source.find("column");
  const TimeColumn* column = expiry_column(table, found);
  if (key != nullptr) {
    const auto named = std::ranges::find(
        found.dated, std::vector{column_named(table, *key, key->text)}, &TimeColumn::columns);
    column = named != found.dated.end() ? &*named : nullptr;
  }
  if (column == nullptr) {
    throw InputError(fmt::format(
        "{}: one column must have the last trading days, as dates, and the headers are {}{}",
        table.place(table.header), quoted_list(table.header.cells()),
        key != nullptr ? "" : "; to name it, " + source.advice("column", "\"ITS HEADER\"")));
  }
  return *column;
}

}  // namespace

Option expiries_option() {
  std::vector<Option> forms = source_forms({delivery_option(), months_to_delivery_option()});
  std::erase_if(forms[1].parts, [](const Option& key) { return key.name == "scale"; });
  std::ranges::find(forms[1].parts, "column", &Option::name)->help =
      "The header of the last trading days.";
  forms[1].parts[0].help = "CSV, or an .xlsx workbook.";
  return Option::one_of("expiries",
                        "For prices by nearby number: each contract's delivery and last trading "
                        "day.",
                        forms)
      .optional();
}

Expiries::Expiries(const Value& setting, Seconds first_day, const Horizon& horizon,
                   const FileReader& read_file)
    : setting_(setting) {
  const Source source(setting);
  read({table_of(source, read_file), -1}, source, horizon);
  find_gaps();
  // Prices that begin while the first contract is likely the front are those that the table was
  // made for.
  constexpr Seconds kShortestTimeAsFront = 24 * kDay;
  const Seconds first_expiry = contracts_[0].last_day;
  const int before = month_of(contracts_[0].delivery.begin) + 12;
  const auto next_year = std::ranges::find(contracts_, begin_of_month(before),
                                           [](const Contract& of) { return of.delivery.begin; });
  const int months_as_front =
      next_year == contracts_.end() ? 1 : before - month_of(next_year[-1].delivery.begin);
  known_from_ = first_day > add_months(first_expiry, -months_as_front)
                    ? first_day
                    : first_expiry - kShortestTimeAsFront;
}

void Expiries::read(const Series& series, const Source& source, const Horizon& horizon) {
  const Table& table = series.table;
  const TimeColumns found = find_time_columns(series, true);
  const TimeColumn& expiry = last_days(table, source, found);
  const bool is_by_expiry = source.find("months_to_delivery") != nullptr;
  const TimeColumn contract =
      is_by_expiry ? expiry : contract_column(series, source, found, horizon).value_or(expiry);
  if (contract.columns == expiry.columns && !is_by_expiry && source.find("delivery") == nullptr) {
    throw InputError(table.about(table.rows[0], expiry.columns[0], advice_on_expiry(source)));
  }
  const std::vector<std::optional<Seconds>> days = read_days(series, expiry, horizon);
  DeliveryReader deliveries(series, source, contract);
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
    const TableCells cells(series, source, expiry.columns[0], contract.columns);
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
  const auto front = std::ranges::lower_bound(contracts_, day, {}, &Contract::last_day);
  if (front == contracts_.end()) {
    throw setting_.error(fmt::format("ends with the expiry on {}, but there are prices of {}",
                                     date_text(contracts_.back().last_day), date_text(day)));
  }
  const std::ptrdiff_t first = front - contracts_.begin();
  const std::ptrdiff_t index = first + number - 1;
  if (index >= std::ssize(contracts_) || day < known_from_) {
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
