// Which rows and which column hold the values that are wanted.
#include <fmt/core.h>

#include <algorithm>

#include "base/text/numbers.hpp"
#include "base/text/toml_text.hpp"
#include "data/infer/draft.hpp"

namespace pathwise {
namespace {

constexpr int kColumnsOfNames = 100;
constexpr std::size_t kMostNames = 5'000;

class ValueChoice {
 public:
  explicit ValueChoice(Draft& draft)
      : draft_(draft),
        table_(draft.table),
        schema_(draft.schema),
        wanted_(draft.wanted),
        source_(draft.source),
        index_(table_.header.cells()) {
    // A sheet that is named after the commodity is its own.
    shares_table_ =
        wanted_.shares_file && (source_.find("sheet") != nullptr ||
                                !folded(table_.origin().sheet).ends_with(folded(wanted_.name)));
  }

  void run() {
    const Value* column = source_.find("column");
    const bool has_nearby_columns =
        table_.is_transposed && table_.header.at(table_.width() - 2) == "nearby";
    const std::vector<int> named =
        column == nullptr && !table_.is_transposed ? index_.find(wanted_.name) : std::vector<int>();
    if (has_nearby_columns ||
        (column != nullptr && table_.is_transposed && keep_rows_named(column->text))) {
      schema_.value = table_.width() - 1;
    } else if (!named.empty()) {
      take_named_column(named);
    } else {
      const bool is_named = keep_rows_named(wanted_.name);
      if (!is_named) {
        require_no_other_name();
      }
      schema_.value = column != nullptr      ? table_.column_of(*column)
                      : table_.is_transposed ? table_.width() - 1
                                             : only_price(is_named);
    }
    choose_peak();
    draft_.price_columns = {schema_.value, schema_.peak};
    for (const std::string& commodity : wanted_.market) {
      std::ranges::copy(index_.find(commodity), std::back_inserter(draft_.price_columns));
    }
  }

 private:
  void take_named_column(const std::vector<int>& named) {
    const std::string_view header = table_.header.at(schema_.value = named[0]);
    const std::string_view unit = trimmed(header.substr(without_unit(header).size()));
    std::vector<int> rivals(named.begin() + 1, named.end());
    // "Gas (MWh)" beside "Price" is more likely a volume.
    for (const int column : unit.empty() || is_unit(unit) || wanted_.purpose == Purpose::term
                                ? std::vector<int>()
                                : number_columns()) {
      if (column != named[0] && rank_of(column) < kOtherName) {
        rivals.insert(rivals.begin(), column);
      }
    }
    if (!rivals.empty()) {
      throw InputError(
          fmt::format("{}: columns {} and {} could both stand for {}: they are headed {} and {}; "
                      "to take the latter, {}",
                      table_.place(table_.header), named[0] + 1, rivals[0] + 1,
                      in_quotes(wanted_.name), table_.column_name(named[0]),
                      table_.column_name(rivals[0]), source_.advice("column", table_, rivals[0])));
    }
  }

  // The long layout. False if no column has the name in its cells.
  bool keep_rows_named(const std::string& name) {
    const auto may_be_name = [](std::string_view cell) {
      return !cell.empty() && !is_digit(cell.front()) && !is_price(cell);
    };
    for (int column = 0; column < std::min(table_.width(), kColumnsOfNames); ++column) {
      if (draft_.headings[column] == Heading::remark ||
          !mostly(draft_.sample, column, may_be_name)) {
        continue;
      }
      std::vector<std::string> names = distinct_cells(table_.rows, column, kMostNames);
      if (const std::vector<int> found = NameIndex(names).find(name); !found.empty()) {
        keep_rows(column, names, found);
        return true;
      }
      if (names_.empty() &&
          (table_.is_transposed ? column == 0 : folded(table_.header.at(column)) == "commodity")) {
        name_column_ = column;
        names_ = std::move(names);
      }
    }
    return false;
  }

  void keep_rows(int column, std::vector<std::string> names, const std::vector<int>& found) {
    Condition condition{column, {.type = Value::Type::list}};
    for (const int index : found) {
      condition.wanted.items.push_back(text_setting(std::exchange(names[index], "")));
    }
    const std::vector<Value>& kept = condition.wanted.items;
    refuse_rows_that_matter(column, names, kept[0].text);
    const auto removed = std::erase_if(table_.rows, [&](const Row& row) {
      const auto is_dated = [](const std::string& cell) { return is_period(cell, false); };
      if (row.at(column).empty() && has_number(row) && std::ranges::any_of(row.cells(), is_dated)) {
        throw InputError(table_.about(row, column, "but needs the name of a commodity"));
      }
      return std::ranges::find(kept, row.at(column), &Value::text) == kept.end();
    });
    if (removed > 0 && std::ranges::count(schema_.where, column, &Condition::column) == 0) {
      schema_.where.push_back({column, kept.size() == 1 ? kept[0] : condition.wanted});
    }
    draft_.take_sample();
  }

  // Rows of discount factors, or a few under a misspelt name, would otherwise go unnoticed.
  void refuse_rows_that_matter(int column, std::vector<std::string> others,
                               const std::string& name) const {
    const auto refusal = [&](const std::string& other, const std::string& problem) {
      const auto cell = [&](const Row& row) { return row.at(column); };
      return InputError(
          table_.about(*std::ranges::find(table_.rows, other, cell), column, problem));
    };
    for (const std::string& other : wanted_.takes_discount&& source_.find("discount") == nullptr
                                        ? others
                                        : std::vector<std::string>()) {
      if (heading_of(other) == Heading::discount || heading_of(other) == Heading::interest) {
        throw refusal(
            other,
            R"(which would not be used; give discount factors a column of their own, or give "interest_rate", or to discount nothing, )" +
                source_.advice("discount", "false"));
      }
    }
    std::erase_if(others, [&](const std::string& other) {
      return other.empty() || std::ranges::any_of(other, is_digit) ||
             !NameIndex(wanted_.market).find(other).empty() || are_other_commodities(other, name);
    });
    const std::string like = closest(name, others);
    const auto count_of = [&](const std::string& of) {
      return count_in(table_.rows, column, [&](std::string_view cell) { return cell == of; });
    };
    if (!like.empty() && (count_of(like) == 1 || 2 * count_of(like) <= count_of(name))) {
      throw refusal(
          like,
          fmt::format("which may be a misspelling of {}; mend it, or to leave the row out, {}",
                      in_quotes(name), source_.advice_on_rows(table_, column, name)));
    }
  }

  // The table does not name the commodity, so it must hold no other.
  void require_no_other_name() {
    const std::string own_table =
        R"(; for other names, give each commodity a table with "file", and "column" or "where")";
    const bool is_by_name = !names_.empty() && source_.find("where") == nullptr &&
                            !std::ranges::all_of(names_, [](const std::string& name) {
                              return load_in(name) && product_of(name).empty();
                            });
    if (shares_table_ && !is_by_name) {
      throw InputError(
          fmt::format("{}: no column is headed {}, and no row has that name; the headers are {}{}",
                      table_.place(table_.header), in_quotes(wanted_.name),
                      quoted_list(table_.header.cells()), own_table));
    }
    if (!is_by_name) {
      return;
    }
    const auto settlement = std::ranges::find(names_, Heading::settlement, heading_of);
    if (!shares_table_ && settlement != names_.end()) {
      keep_rows(name_column_, names_, {static_cast<int>(settlement - names_.begin())});
    } else if (shares_table_ || names_.size() > 1 ||
               are_other_commodities(names_[0], wanted_.name)) {
      throw InputError(fmt::format(
          "{}: no row has the commodity {}; column {} has {}{}", table_.name(),
          in_quotes(wanted_.name), table_.column_name(name_column_), quoted_list(names_),
          shares_table_ ? own_table
                        : "; to take the first, " +
                              (table_.is_transposed
                                   ? source_.advice("column", toml_string(names_[0]))
                                   : source_.advice_on_rows(table_, name_column_, names_[0]))));
    }
  }

  static constexpr int kOtherName = 2;
  static constexpr int kNoPrice = 4;

  /// How likely a column of numbers is to be the one that is wanted; the likeliest has the least.
  [[nodiscard]] int rank_of(int column) const {
    const Heading heading = draft_.headings[column];
    if (wanted_.purpose == Purpose::term) {
      return heading == Heading::interest && wanted_.name == "interest_rate" ? 0
             : heading == Heading::discount                                  ? kNoPrice
                                                                             : kOtherName;
    }
    return heading == Heading::settlement                                     ? 0
           : heading == Heading::price                                        ? 1
           : heading == Heading::unknown || load_in(table_.header.at(column)) ? kOtherName
           : folded(without_unit(table_.header.at(column))) == "rate"         ? kOtherName + 1
                                                                              : kNoPrice;
  }

  /// Those that are not of time, the likeliest first.
  [[nodiscard]] std::vector<int> number_columns() const {
    const std::vector<Row>& sample = draft_.sample;
    std::vector<int> columns;
    for (int column = 0; column < table_.width(); ++column) {
      const int values =
          count_in(sample, column, [&](std::string_view cell) { return draft_.is_value(cell); });
      const bool may_be_time = column == 0 && table_.width() > 1 &&
                               draft_.headings[0] == Heading::unknown &&
                               count_in(sample, 0, [](std::string_view cell) {
                                 return read_whole_number(cell) || is_period(cell, true);
                               }) >= values;
      if (values > 0 && !is_of_time(draft_.headings[column]) && !may_be_time &&
          draft_.headings[column] != Heading::repeated_hour &&
          (rank_of(column) < kOtherName ||
           2 * values > std::ssize(sample) - count_in(sample, column, is_blank))) {
        columns.push_back(column);
      }
    }
    const auto is_priced = [&](int column) {
      return has_word(table_.header.at(column), " price preis prix ") ||
             !currency_in(table_.header.at(column)).empty();
    };
    std::ranges::stable_sort(
        columns, {}, [&](int column) { return std::pair(rank_of(column), !is_priced(column)); });
    return columns;
  }

  int only_price(bool is_named) {
    std::vector<int> columns = number_columns();
    const auto is_beside_base = [&](int column) {
      return std::ranges::any_of(columns, [&](int other) { return is_peak_of(column, other); });
    };
    columns.erase(
        std::remove_if(columns.begin() + (columns.empty() ? 0 : 1), columns.end(), is_beside_base),
        columns.end());
    if (columns.size() == 2 && is_peak_of(columns[0], columns[1])) {
      columns.erase(columns.begin());
    }
    const bool is_clear = !columns.empty() && rank_of(columns[0]) < kNoPrice &&
                          (columns.size() == 1 || rank_of(columns[1]) > rank_of(columns[0]));
    if (is_clear &&
        (is_named || !are_other_commodities(table_.header.at(columns[0]), wanted_.name))) {
      return columns[0];
    }
    std::vector<std::string> headers(columns.size());
    std::ranges::transform(columns, headers.begin(),
                           [&](int column) { return std::string(table_.header.at(column)); });
    throw InputError(fmt::format(
        "{}: no column is headed {}{}, and {}", table_.place(table_.header),
        in_quotes(wanted_.name),
        wanted_.purpose == Purpose::term ? "" : " or as a settlement price",
        columns.empty()
            ? "none has prices; the headers are " + quoted_list(table_.header.cells())
            : fmt::format("there are numbers under {}; to take {}, {}", quoted_list(headers),
                          is_clear ? "them all the same" : "the first",
                          source_.advice("column", table_, columns[0]))));
  }

  [[nodiscard]] bool is_peak_of(int column, int base) const {
    const std::string product = product_of(without_unit(table_.header.at(column)));
    return load_in(table_.header.at(column)).value_or(Load::base) != Load::base &&
           load_in(table_.header.at(base)).value_or(Load::base) == Load::base &&
           (product.empty() || product == product_of(without_unit(table_.header.at(base))));
  }

  void choose_peak() {
    const Value* key = source_.find("peak");
    const auto names_peak = [](const Value& setting) {
      return load_in(toml_value(setting)).value_or(Load::base) != Load::base;
    };
    const auto asks_for_peak = [&](const char* name) {
      return source_.find(name) != nullptr && names_peak(*source_.find(name));
    };
    schema_.ignores_loads = source_.is_false("peak") || names_peak(text_setting(wanted_.name)) ||
                            wanted_.purpose == Purpose::term ||
                            (!draft_.horizon.is_finer_than_days() &&
                             (asks_for_peak("column") ||
                              (asks_for_peak("where") &&
                               !has_word(toml_value(*source_.find("where")), " base baseload "))));
    if (key != nullptr && !source_.is_false("peak")) {
      schema_.peak = table_.column_of(*key);
    }
    const bool may_infer =
        key == nullptr && source_.find("column") == nullptr && wanted_.purpose == Purpose::curve;
    for (const int column : may_infer ? number_columns() : std::vector<int>()) {
      if (is_peak_of(column, schema_.value) && load_in(table_.header.at(column)) == Load::peak &&
          NameIndex(wanted_.market).find(table_.header.at(column)).empty()) {
        schema_.peak = column;
      }
    }
  }

  Draft& draft_;
  Table& table_;
  Schema& schema_;
  const Wanted& wanted_;
  const Source& source_;
  NameIndex index_;
  bool shares_table_ = false;
  int name_column_ = 0;             // One that has the names of other commodities,
  std::vector<std::string> names_;  // and those names.
};

}  // namespace

void choose_values(Draft& draft) {
  const bool has_values = draft.wanted.purpose != Purpose::expiries;
  draft.schema.where = draft.source.filter(draft.table);
  draft.take_sample();
  if (has_values && !(draft.table.rows.empty() &&
                      NameIndex(draft.table.header.cells()).find(draft.wanted.name).empty())) {
    ValueChoice(draft).run();
  }
  draft.table.require_rows(has_values ? "prices" : "contracts");
  draft.take_sample();
}

}  // namespace pathwise
