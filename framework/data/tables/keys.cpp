#include "data/tables/keys.hpp"

#include <utility>

namespace pathwise {
namespace {

Option one_or_several(const char* name, const char* help, const Option& one) {
  return Option::one_of(name, help, {one, Option::list("", "", one)});
}

Option header_or_number() {
  return Option::one_of("", "", {Option::text("", ""), Option::integer("", "").at_least(1)});
}

Option column_or_false(const char* name, const char* help) {
  return Option::one_of(name, help, {header_or_number(), Option::boolean("", "")});
}

Option columns_or_false(const char* name, const char* help) {
  Option option = column_or_false(name, help);
  option.parts.push_back(Option::list("", "", header_or_number()));
  return option;
}

std::vector<Option> keys_of_cells() {
  const Option cell = Option::one_of("", "", {Option::text("", ""), Option::number("", "")});
  return {
      Option::one_of("sheet", "A workbook's sheet, by name or by number.", {header_or_number()}),
      Option::text("separator", "Between the cells of a CSV file.", {",", ";", "\t", "|"}),
      Option::integer("header_line", "The line of the headers, or 0 if there are none.")
          .at_least(0),
      Option::map(
          "where", "Keeps the rows that have these values.",
          one_or_several("", "Under that header. Text that ends in * is a beginning.", cell)),
      Option::one_of("column", "The header of the numbers.", {header_or_number()})};
}

std::vector<Option> keys_of_times() {
  return {
      columns_or_false(
          "delivery",
          "The columns that say when a row delivers; false if the rows are the stages."),
      Option::text("time_format", R"(Of the deliveries: as strptime takes it, or "unix".)"),
      Option::text("date_order", "Of day, month and year.", {"dmy", "mdy", "ymd"}),
      Option::text("time_zone",
                   R"(The clock of the file's times, such as "Europe/Berlin" or "UTC+1".)"),
      Option::text("times", "Which end of its interval a time names.", {"beginning", "ending"}),
      one_or_several("resolution", R"(How long a row delivers, such as "month", "day" or "15min".)",
                     Option::text("", "")),
      Option::text("last_day", "Whether a range of dates takes in its last day.",
                   {"included", "excluded"}),
      Option::text("day_starts", R"(When the file's days begin, such as "06:00" for gas days.)"),
      Option::text("hours", "How a day's hours are numbered when the clocks change.",
                   {"clock", "elapsed"}),
      Option::integer("year", "Of the first month, if the file names no years.")
          .between(1900, 2499)};
}

}  // namespace

Option interpolate_option() {
  return Option::one_of(
      "interpolate",
      R"(Fills gaps between quotes: along straight lines, or with "hold" at the last price.)",
      {Option::boolean("", ""), Option::text("", "", {"hold"})});
}

std::vector<Option> table_forms(Purpose purpose) {
  using enum Purpose;
  const Option file = Option::file_or_folder("", "CSV, an .xlsx workbook, or a folder of them.");
  std::vector<Option> keys{
      one_or_several("file", "One or more files, whose rows are joined.", file)};
  const auto add = [&](bool applies, const std::vector<Option>& more) {
    for (const Option& key : applies ? more : std::vector<Option>()) {
      keys.push_back(Option(key).optional());
    }
  };
  add(true, keys_of_cells());
  add(purpose != expiries,
      {Option::number("scale", "Multiplies the numbers.").above(0).at_most(1e30)});
  add(purpose != expiries && purpose != loadings,
      {Option::text("decimal", "The decimal mark, for numbers such as 1.050.", {".", ","}),
       Option::boolean("transposed", "Whether there is a column per delivery.")});
  add(purpose != loadings, keys_of_times());
  add(purpose == curve || purpose == history,
      {columns_or_false("trade_date", "The column of the days on which the prices were quoted."),
       column_or_false("peak",
                       "The column of peak prices beside base prices; false if every quote is for "
                       "all hours.")});
  add(purpose == curve || purpose == history || purpose == spot, {interpolate_option()});
  add(purpose == curve,
      {column_or_false("discount",
                       "The column of discount factors; false if there is none to use.")});
  add(purpose == history || purpose == expiries,
      {Option::integer(
           "months_to_delivery",
           "For contracts known only by their expiry: in which month after it they deliver.")
           .between(0, 12)});
  if (purpose == history) {
    add(true, {Option::one_of(
                  "expiries",
                  "For prices by nearby number: each contract's delivery and last trading day.",
                  table_forms(expiries))});
  }
  return {Option::file_or_folder(kTableForm, file.help), Option::list(kTableForm, "", file),
          Option::record(kTableForm, "A table in a file.", keys)};
}

bool refers_to_file(const Value& setting) {
  const Value* key = setting.find("file");
  const Value& file = key != nullptr ? *key : setting;
  const bool is_list = file.type == Value::Type::list && !file.items.empty();
  return (is_list ? file.items[0] : file).type == Value::Type::text;
}

}  // namespace pathwise
