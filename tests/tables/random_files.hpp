// Writes a known curve as a user might have it, and records the schema that it was written by.
#pragma once

#include <fmt/format.h>

#include <functional>
#include <map>
#include <set>

#include "input/market.hpp"
#include "input/workbooks.hpp"
#include "tables/random_curves.hpp"

namespace pathwise::round_trip {

using Keys = std::map<std::string, std::string>;  ///< The values are TOML.
using Line = std::vector<std::string>;

struct WrittenCurve {
  Files files;
  Keys schema;  ///< Every key of the schema.
  Keys needed;  ///< Those of its keys that say what the files cannot show.
};

inline Line operator+(Line left, const Line& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

class RandomWriter {
 public:
  RandomWriter(const KnownCurve& curve, Random& random) : curve_(curve), random_(random) {}

  WrittenCurve write() {
    choose_style();
    if (curve_.resolution.is_within_a_day()) {
      curve_.has_whole_days&& random_.one_in(2) ? spell_parts_of_days() : spell_times();
    } else {
      curve_.resolution.name != "day" && !random_.one_in(3) ? spell_names() : spell_dates();
    }
    state("delivery", fmt::format("['{}']", fmt::join(headers_, "', '")));
    state("resolution", fmt::format("'{}'", curve_.resolution.name));
    order_quotes();
    save(lay_out());
    return result_;
  }

 private:
  void state(const std::string& key, const std::string& value, bool is_needed = false) {
    result_.schema[key] = value;
    if (is_needed) {
      result_.needed[key] = value;
    }
  }

  void choose_style() {
    const auto [pattern, order] =
        random_.pick<std::pair<const char*, std::string>>({{"{Y}-{m:02}-{d:02}", ""},
                                                           {"{Y}-{m:02}-{d:02}", ""},
                                                           {"{Y}/{m:02}/{d:02}", ""},
                                                           {"{d:02}.{m:02}.{Y}", "dmy"},
                                                           {"{d:02}/{m:02}/{Y}", "dmy"},
                                                           {"{m:02}/{d:02}/{Y}", "mdy"},
                                                           {"{m}/{d}/{y}", "mdy"},
                                                           {"{d}-{month:.3}-{Y}", ""},
                                                           {"{month:.3} {d}, {Y}", ""}});
    date_ = pattern;
    if (!order.empty()) {
      state("date_order", "'" + order + "'");
    }
    is_workbook_ = random_.one_in(12);
    separator_ = random_.pick({',', ',', ';', '\t', '|'});
    decimal_ = !is_workbook_ && random_.one_in(separator_ == ',' ? 8 : 2) ? ',' : '.';
    groups_thousands_ = !is_workbook_ && random_.one_in(3);
    // Without other evidence, the manual takes 1.050, and 1,050 between semicolons, for decimals.
    state("decimal", fmt::format("'{}'", decimal_),
          groups_thousands_ && curve_.decimals == 0 && (decimal_ == ',' || separator_ == ';'));
  }

  // The spellings of a delivery. Each sets `headers_` and `cells_`.

  [[nodiscard]] LocalTime local(Instant time) const { return curve_.clock.local(time); }

  /// A column for each pattern, which is filled in with the delivery's beginning.
  void spell(const Line& headers, const Line& patterns) {
    headers_ = headers;
    cells_ = [=, this](const Delivery& quote) {
      Line cells;
      for (const std::string& pattern : patterns) {
        cells.push_back(written(pattern, local(quote.begin)));
      }
      return cells;
    };
  }

  void spell_names() {
    const std::string header = random_.pick({"Delivery", "Contract", "Period"});
    const std::string_view length = curve_.resolution.name;
    if (length == "year") {
      spell({header}, {random_.pick({"Cal-{y}", "CY{y}", "Cal {Y}", "{Y}"})});
    } else if (length == "week") {
      spell({header}, {random_.pick({"{week_year}-W{week:02}", "Wk {week} {week_year}"})});
    } else if (length == "quarter") {
      spell({header}, {random_.pick({"Q{quarter}-{y}", "Q{quarter} {Y}", "Q{quarter}{y}",
                                     "{quarter}Q{y}", "{Y}Q{quarter}"})});
    } else {
      spell({header}, {random_.pick({"{Y}-{m:02}", "{m:02}/{Y}", "{month:.3}-{y}", "{month} {Y}",
                                     "{german} {Y}", "NG{code}{y}", "{code}{y}", "NG{code}{Y}",
                                     "NG{code}{y}.NYM", "{Y}{m:02}"})});
    }
    if (length == "week" && random_.one_in(4)) {
      spell({"Year", "Week"}, {"{week_year}", "{week}"});
    } else if (length == "quarter" && random_.one_in(4)) {
      spell({"Year", "Quarter"}, {"{Y}", random_.pick({"{quarter}", "Q{quarter}"})});
    } else if (length == "month" && random_.one_in(4)) {
      spell({"Year", "Month"}, {"{Y}", random_.pick({"{m}", "{month:.3}"})});
    }
  }

  void spell_dates() {
    const std::string header =
        curve_.day_starts > 0h ? "Gas day" : random_.pick({"Date", "Delivery", "Delivery date"});
    const int form = random_.between(0, 5);
    if (form <= 1) {
      spell({header}, {date_});
    } else if (form == 2) {
      spell({header}, {random_.pick({"{Y}{m:02}{d:02}", "{count}"})});
    } else if (form == 3 && curve_.resolution.name == "day") {
      spell({"Year", "Month", "Day"}, {"{Y}", "{m}", "{d}"});
    } else if (form == 3) {
      headers_ = {header};
      cells_ = [this](const Delivery& quote) {
        return Line{with_offset(quote.begin, curve_.clock)};
      };
    } else {
      const bool includes_last_day = random_.one_in(2);
      state("last_day", includes_last_day ? "'included'" : "'excluded'");
      headers_ = form == 4 ? Line{header} : Line{"Begin", "End"};
      cells_ = [=, this](const Delivery& quote) {
        const std::string first = written(date_, local(quote.begin));
        const std::string last = written(date_, local(quote.end) - (includes_last_day ? 24h : 0h));
        return form == 4 ? Line{first + " to " + last} : Line{first, last};
      };
    }
    if (curve_.day_starts > 0h) {
      state("day_starts", "'06:00'", headers_[0] != "Gas day");
    }
  }

  /// The clock of times that do not name it: in a header, a column or a title, or nowhere.
  void name_clock(bool may_be_in_header) {
    const std::string zone = curve_.clock.name;
    const int place = random_.between(may_be_in_header ? 0 : 1, 4);
    state("time_zone", "'" + zone + "'", place > 2 && zone != curve_.calendar.name);
    if (place == 0) {
      headers_[0] += " (" + zone + ")";
    } else if (place == 1) {
      headers_.emplace_back("Time zone");
      cells_ = [zone, cells = cells_](const Delivery& quote) { return cells(quote) + Line{zone}; };
    } else if (place == 2) {
      titles_.push_back({"All times are in " + zone});
    }
  }

  void spell_times() {
    enum Form { kLocal, kSpreadsheet, kAbbreviation, kOffset, kUnix };
    const Form form = random_.pick({kLocal, kLocal, kSpreadsheet, kAbbreviation, kOffset, kUnix});
    const std::string pattern =
        date_ + random_.pick({" {H:02}:{M:02}", " {H:02}:{M:02}:00", " {hour12}:{M:02} {am}"});
    const auto text = [=, this](Instant time) {
      const Zone& zone = curve_.clock;
      const bool is_winter = zone.offset(time) == zone.winter_offset;
      switch (form) {
        case kSpreadsheet:
          return fmt::format("{:.8f}", (local(time) - chrono::local_days(1899y / 12 / 30)) / 24.0h);
        case kAbbreviation:
          return written(pattern, local(time)) + " " +
                 (is_winter ? zone.winter_name : zone.summer_name);
        case kOffset:
          return replaced(with_offset(time, zone), "+00:00", "Z");
        case kUnix:
          return std::to_string(time.time_since_epoch() / 1s);
        default:
          return written(pattern, local(time));
      }
    };
    const bool has_both_ends = random_.one_in(4);
    const bool is_range = has_both_ends && form == kLocal && random_.one_in(2);
    const bool times_are_ends = !has_both_ends && random_.one_in(3);
    const bool says_which = random_.one_in(2);
    headers_ = has_both_ends && !is_range ? Line{"Start", "End"}
               : is_range || !says_which
                   ? Line{random_.pick({"Time", "Timestamp", "Delivery"})}
                   : Line{times_are_ends ? "Interval ending" : "Interval start"};
    cells_ = [=](const Delivery& quote) {
      return is_range        ? Line{text(quote.begin) + " - " + text(quote.end)}
             : has_both_ends ? Line{text(quote.begin), text(quote.end)}
                             : Line{text(times_are_ends ? quote.end : quote.begin)};
    };
    state("times", times_are_ends ? "'ending'" : "'beginning'", times_are_ends && !says_which);
    if (form == kUnix) {
      state("time_format", "'unix'");
    } else if (form == kLocal || form == kSpreadsheet) {
      name_clock(true);
    }
  }

  /// A date, and beside it a time of day or the number of an hour or a period.
  void spell_parts_of_days() {
    enum Form { kTime, kHour, kPeriod };
    const Form form = random_.pick({kTime, kHour, curve_.resolution.time < 1h ? kPeriod : kHour});
    const chrono::minutes length = curve_.resolution.time;
    const bool times_are_ends = form == kPeriod || random_.one_in(2);
    const bool counts_elapsed = form == kPeriod || (form == kHour && random_.one_in(2));
    const bool has_intervals = form == kHour && length < 1h;
    headers_ = {curve_.day_starts > 0h ? "Gas day" : random_.pick({"Date", "Delivery date"}),
                form == kPeriod     ? random_.pick({"Period", "Settlement period"})
                : random_.one_in(2) ? (form == kHour ? "Hour" : "Time")
                : times_are_ends    ? (form == kHour ? "Hour ending" : "Interval ending")
                                    : (form == kHour ? "Hour beginning" : "Start time")};
    headers_ = headers_ + (has_intervals ? Line{"Interval"} : Line{});
    cells_ = [=, this](const Delivery& quote) {
      const LocalTime day = day_of(local(quote.begin) - curve_.day_starts) + curve_.day_starts;
      const chrono::minutes since =
          counts_elapsed ? quote.begin - curve_.clock.instant(day) : local(quote.begin) - day;
      const chrono::minutes time =
          (since + curve_.day_starts) % 24h + (times_are_ends ? length : 0min);  // Up to 24:00.
      const auto number = since / (form == kHour ? 1h : length) + (times_are_ends ? 1 : 0);
      return Line{written(date_, day), form == kTime
                                           ? fmt::format("{:02}:{:02}", time / 1h, time % 1h / 1min)
                                           : std::to_string(number)} +
             (has_intervals ? Line{std::to_string(since % 1h / length + 1)} : Line{});
    };
    state("times", times_are_ends ? "'ending'" : "'beginning'");
    if (form != kTime) {
      state("hours", counts_elapsed ? "'elapsed'" : "'clock'");
    }
    if (curve_.day_starts > 0h) {
      state("day_starts", "'06:00'");
    }
    name_clock(form == kTime);
  }

  // The table.

  void order_quotes() {
    std::set<Line> labels;
    for (const Delivery& quote : curve_.quotes) {
      quotes_.emplace_back(cells_(quote), quote.price);
      labels.insert(quotes_.back().first);
    }
    // Only the order of the rows tells apart the two hours that share a name in autumn.
    const int order = labels.size() < quotes_.size() ? 0 : random_.between(0, 4);
    if (order == 3) {
      std::ranges::reverse(quotes_);
    }
    for (int i = 1; order == 4 && i < std::ssize(quotes_); ++i) {
      std::swap(quotes_[i], quotes_[random_.between(0, i)]);
    }
  }

  [[nodiscard]] std::string number(double value) const {
    std::string text =
        replaced(fmt::format("{:.{}f}", value, curve_.decimals), ".", {&decimal_, 1});
    const std::size_t digits = std::min(text.find(decimal_), text.size());
    if (groups_thousands_ && digits > 3) {
      text.insert(digits - 3, 1, decimal_ == '.' ? ',' : '.');
    }
    return text;
  }

  /// The first line has the headers. Any number but the curve's own is higher, by 1 or more.
  std::vector<Line> lay_out() {
    std::vector<Line> lines;
    const int layout = random_.between(0, 4);
    if (layout == 0 && headers_.size() == 1 && headers_[0].find('(') == std::string::npos &&
        quotes_.size() < 60) {  // Transposed.
      lines = {{"Commodity"}, {"oil"}, {"gas"}};
      for (const auto& [cells, price] : quotes_) {
        lines[0].push_back(cells[0]);
        lines[1].push_back(number(price + 7));
        lines[2].push_back(number(price));
      }
      result_.schema.erase("delivery");
      state("transposed", "true");
      state("column", "'gas'");
      for (const char* key : {"times", "day_starts"}) {  // No header is left to tell of these.
        if (result_.schema.contains(key) && result_.schema[key] != "'beginning'") {
          result_.needed[key] = result_.schema[key];
        }
      }
    } else if (layout <= 1) {  // One price.
      const std::string header = random_.pick({"Price", "gas", "Gas price (EUR/MWh)", "Settle"});
      lines = {headers_ + Line{header}};
      for (const auto& [cells, price] : quotes_) {
        lines.push_back(cells + Line{number(price)});
      }
      state("column", "'" + header + "'");
    } else if (layout == 2) {  // Wide.
      lines = {headers_ + Line{"Oil", "Gas", "Coal"}};
      for (const auto& [cells, price] : quotes_) {
        lines.push_back(cells + Line{number(price + 7), number(price), number(price + 9)});
      }
      state("column", "'Gas'");
    } else if (layout == 3) {  // Long.
      lines = {Line{"Commodity"} + headers_ + Line{"Price"}};
      for (const auto& [cells, price] : quotes_) {
        lines.push_back(Line{"oil"} + cells + Line{number(price + 7)});
        lines.push_back(Line{"gas"} + cells + Line{number(price)});
      }
      state("column", "'Price'");
      state("where", "{ Commodity = 'gas' }");
    } else {
      lines = as_export();
    }
    return lines;
  }

  /// The curve is that of the day before the start, among older ones and one not yet known.
  std::vector<Line> as_export() {
    std::vector<Line> lines{Line{"Trade date", "Symbol"} + headers_ +
                            Line{"High", "Settle", "Volume"}};
    const LocalTime start = curve_.calendar.local(curve_.stages[0].begin);
    for (const int age : random_.pick<std::vector<int>>({{1}, {2, 1}, {1, 4}, {2, 1, -1}})) {
      for (const auto& [cells, price] : quotes_) {
        lines.push_back(Line{written(date_, start - age * 24h), "NG"} + cells +
                        Line{number(price + 5), number(price + std::abs(age - 1)),
                             std::to_string(random_.between(0, 900))});
      }
    }
    state("column", "'Settle'");
    state("trade_date", "'Trade date'");
    return lines;
  }

  // The files.

  void save(const std::vector<Line>& lines) {
    if (random_.one_in(4)) {
      titles_.insert(titles_.begin(), {random_.pick({"Forward prices", "# from the desk"})});
    }
    if (!titles_.empty() && random_.one_in(2)) {
      titles_.emplace_back();
    }
    state("header_line", std::to_string(titles_.size() + 1));
    is_workbook_ ? state("sheet", "1") : state("separator", fmt::format("'{}'", separator_));
    const int rows = static_cast<int>(lines.size()) - 1;
    const int parts = rows > 2 && random_.one_in(6) ? random_.between(2, 3) : 1;
    Line names;
    for (int part = 0; part < parts; ++part) {
      std::vector<Line> file = titles_;
      file.push_back(lines[0]);
      for (int row = rows * part / parts; row < rows * (part + 1) / parts; ++row) {
        file.push_back(lines[row + 1]);
        if (random_.one_in(4 * rows)) {
          file.emplace_back();
        }
      }
      if (random_.one_in(5)) {
        file.push_back({random_.pick({"Source: the exchange", "Prices are indicative."})});
      }
      names.push_back(fmt::format("{:c}.{}", 'a' + part, is_workbook_ ? "xlsx" : "csv"));
      result_.files[names.back()] = is_workbook_ ? as_workbook(file) : as_csv(file);
    }
    state("file", fmt::format("['{}']", fmt::join(names, "', '")), true);
  }

  std::string as_csv(std::vector<Line> lines) {
    const bool quotes_all = random_.one_in(8);
    const char* line_end = random_.pick({"\n", "\r\n"});
    std::string text;
    for (Line& line : lines) {
      for (std::string& cell : line) {
        cell = quotes_all || cell.find(separator_) != std::string::npos
                   ? fmt::format("\"{}\"", cell)
                   : cell;
      }
      text += fmt::format("{}{}", fmt::join(line, std::string(1, separator_)), line_end);
    }
    return text;
  }

  static std::string as_workbook(const std::vector<Line>& lines) {
    std::string rows;
    for (int row = 0; row < std::ssize(lines); ++row) {
      rows += fmt::format("<row r='{}'>", row + 1);
      for (const std::string& cell : lines[row]) {
        const bool is_number = cell.find_first_not_of("0123456789.") == std::string::npos &&
                               std::ranges::count(cell, '.') < 2;
        rows += is_number ? "<c><v>" + cell + "</v></c>"
                          : "<c t='inlineStr'><is><t>" + cell + "</t></is></c>";
      }
      rows += "</row>";
    }
    return zipped(parts_of({{"name='Sheet1'", rows}}));
  }

  const KnownCurve& curve_;
  Random& random_;
  WrittenCurve result_;
  std::string date_;  ///< A pattern for written().
  char separator_ = ',';
  char decimal_ = '.';
  bool groups_thousands_ = false;
  bool is_workbook_ = false;
  std::vector<Line> titles_;
  Line headers_;                                 ///< The headers of the delivery columns.
  std::function<Line(const Delivery&)> cells_;   ///< A delivery's cells in those columns.
  std::vector<std::pair<Line, double>> quotes_;  ///< Those cells, with the price.
};

}  // namespace pathwise::round_trip
