#include "toolkit/readers/history/settlements.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace pathwise {

const Series& Settlements::open(Series series, std::vector<int> columns, bool spell_delivery) {
  spells_delivery_ = spell_delivery;
  const Series& kept = series_.emplace_back(std::move(series));
  cells_.emplace_back(kept, source_, kept.price, std::move(columns));
  return kept;
}

bool Settlements::takes(Seconds date) {
  earliest_ = std::min(earliest_.value_or(date), date);
  latest_ = std::max(latest_.value_or(date), date);
  return date >= first_ && date <= last_;
}

void Settlements::add(Seconds date, const Period& delivery, int row) {
  entries_.push_back({date, delivery, static_cast<int>(cells_.size()) - 1, row});
}

void Settlements::require_any() const {
  if (!entries_.empty()) {
    return;
  }
  throw source_.setting().error(fmt::format(
      R"(has no prices from {} to {}, the window that ends at "simulation.start"; {} has {})",
      date_text(first_), date_text(last_), source_.file(),
      earliest_ && latest_
          ? fmt::format("trade dates from {} to {}", date_text(*earliest_), date_text(*latest_))
          : "none at all"));
}

std::optional<double> Settlements::price(int row, Mistakes& mistakes) const {
  return cells_of(row).price(entries_[row].row, mistakes);
}

std::string Settlements::about_time(int row, std::string_view problem) const {
  return cells_of(row).about_time(
      entries_[row].row,
      spells_delivery_ ? std::string(problem)
                       : fmt::format("for delivery in {}, {}",
                                     month_text(month_of(entries_[row].delivery.begin)), problem));
}

std::string Settlements::about_price(int row, std::string_view problem) const {
  return cells_of(row).about_price(entries_[row].row, problem);
}

std::string Settlements::name(int row) const {
  const std::string name = cells_of(row).name(entries_[row].row);
  return series_.size() > 1 ? name + " of " + series_[entries_[row].part].table.name() : name;
}

std::string Settlements::advice(std::string_view key, std::string_view value) const {
  return source_.advice(key, value);
}

std::string Settlements::advice_on_repeat(int row, int other) const {
  return entries_[row].part == entries_[other].part
             ? cells_of(row).advice_on_repeat(entries_[row].row, entries_[other].row)
             : "";
}

}  // namespace pathwise
