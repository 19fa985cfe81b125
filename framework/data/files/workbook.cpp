#include "data/files/workbook.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <map>
#include <pugixml.hpp>
#include <utility>

#include "base/text/mistakes.hpp"
#include "base/text/text.hpp"
#include "base/time/civil.hpp"
#include "pathwise/value.hpp"

namespace pathwise {
namespace {

using Format = Workbook::Format;
using Node = pugi::xml_node;

// Some writers put a prefix such as "x:" before every name.
bool is_named(const auto& node, std::string_view name) {
  const std::string_view full = node.name();
  return full.substr(full.find(':') + 1) == name;
}

Node child_of(const Node& node, std::string_view name) {
  return node.find_child([&](const Node& child) { return is_named(child, name); });
}

std::string_view attribute_of(const Node& node, std::string_view name) {
  return node.find_attribute([&](const auto& found) { return is_named(found, name); }).value();
}

/// An entry of the archive, parsed. Its root is null if there is no such entry.
class Part {
 public:
  Part(Archive& archive, const std::string& entry) : bytes_(archive.unpack(entry)) {
    if (bytes_ && !document_.load_buffer_inplace(bytes_->data(), bytes_->size())) {
      throw InputError(fmt::format("{}: the workbook is damaged: its part {} is not XML",
                                   archive.name(), in_quotes(entry)));
    }
  }

  [[nodiscard]] Node root() const { return document_.document_element(); }

 private:
  std::optional<std::string> bytes_;
  pugi::xml_document document_;
};

struct Link {
  std::string type;
  std::string entry;
};

/// The archive entries that `entry` refers to, by relationship id.
std::map<std::string, Link> links_of(Archive& archive, const std::filesystem::path& entry) {
  const std::filesystem::path folder = entry.parent_path();
  const Part part(archive, (folder / "_rels" / entry.filename()).string() + ".rels");
  std::map<std::string, Link> links;
  for (const Node& link : part.root()) {
    const std::string_view type = attribute_of(link, "Type");
    links[std::string(attribute_of(link, "Id"))] = {
        std::string(type.substr(type.rfind('/') + 1)),
        (folder / attribute_of(link, "Target")).lexically_normal().relative_path()};
  }
  return links;
}

std::string entry_of_type(const std::map<std::string, Link>& links, std::string_view type) {
  const auto link =
      std::ranges::find_if(links, [&](const auto& each) { return each.second.type == type; });
  return link == links.end() ? "" : link->second.entry;
}

// _x000D_ stands for a carriage return, and so on for the characters that XML cannot hold.
std::string unescaped(std::string text) {
  constexpr std::size_t kSize = 7;
  for (std::size_t at = 0; (at = text.find("_x00", at)) != std::string::npos; ++at) {
    const char* end = text.data() + std::min(at + kSize - 1, text.size());
    if (int code = 0; at + kSize <= text.size() && *end == '_' &&
                      std::from_chars(&text[at + 2], end, code, 16).ptr == end && code < 128) {
      text.replace(at, kSize, 1, code < ' ' ? ' ' : static_cast<char>(code));
    }
  }
  return text;
}

// Reads a string that is plain or made of styled runs. Guides to pronunciation are left out.
std::string text_of(const Node& string) {
  std::string text;
  for (const Node& piece : string) {
    text += (is_named(piece, "r")   ? child_of(piece, "t")
             : is_named(piece, "t") ? piece
                                    : Node())
                .child_value();
  }
  return unescaped(text);
}

Format format_of(std::string_view code) {
  std::string letters;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    if (code[at] == '"' || code[at] == '[') {
      at = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      ++at;
    } else {
      letters += static_cast<char>(is_letter(code[at]) ? code[at] | ' ' : code[at]);
    }
  }
  const auto has = [&](const char* any) { return letters.find_first_of(any) != std::string::npos; };
  if (has("#?") || (has("0") && !has("s"))) {
    return has("%") ? Format::percent : Format::number;
  }
  if (has("h") || code.starts_with("[h")) {
    return has("dy") ? Format::date : Format::clock;
  }
  return has("d")   ? Format::date
         : has("m") ? Format::month
         : has("y") ? Format::date
                    : Format::number;
}

// ECMA-376, part 1, section 18.8.30. The higher numbers are East Asian dates.
Format built_in_format(int id) {
  if (id == 9 || id == 10) {
    return Format::percent;
  }
  if (id == 17) {
    return Format::month;
  }
  if ((id >= 18 && id <= 21) || id == 46) {
    return Format::clock;
  }
  const bool is_date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return is_date ? Format::date : Format::number;
}

std::vector<Format> read_formats(const Node& styles) {
  std::map<int, Format> custom;
  for (const Node& format : child_of(styles, "numFmts")) {
    custom[format.attribute("numFmtId").as_int()] = format_of(attribute_of(format, "formatCode"));
  }
  std::vector<Format> formats;
  for (const Node& style : child_of(styles, "cellXfs")) {
    const int id = style.attribute("numFmtId").as_int();
    formats.push_back(custom.contains(id) ? custom[id] : built_in_format(id));
  }
  return formats;
}

std::string number_text(std::string_view written, Format format, bool counts_from_1904) {
  constexpr double kLastDay = 200'000;
  double number = 0;
  const char* end = written.data() + written.size();
  if (written.empty() || std::from_chars(written.data(), end, number).ptr != end) {
    return std::string(written);
  }
  if (format == Format::percent) {
    return fmt::format("{:.15g}%", 100 * number);
  }
  const bool may_be_date = number >= 0 && number < kLastDay;
  if (format == Format::number || !may_be_date) {
    return fmt::format("{}", number);  // 3.514, where the file has 3.5139999999999998.
  }
  const Seconds time = from_day_count(number + (counts_from_1904 ? kDaysTo1904 : 0));
  if (format == Format::clock && number <= 1) {
    return number == 1 ? "24:00" : time_text(time).substr(date_text(time).size() + 1);
  }
  if (time != midnight(time)) {
    return time_text(time);
  }
  return format == Format::month && date_of(time).day == 1 ? month_text(month_of(time))
                                                           : date_text(time);
}

/// The column of a reference such as "AB12", where A is 0.
int column_of(std::string_view reference) {
  int column = 0;
  for (std::size_t at = 0; at < reference.size() && is_letter(reference[at]); ++at) {
    column = std::min(26 * column + (reference[at] | ' ') - 'a' + 1, Grid::kMaxColumns + 1);
  }
  return column - 1;
}

/// Cells that are merged down a column. The file has their text in the first alone.
class MergedCells {
 public:
  explicit MergedCells(const Node& merges) {
    for (const Node& merge : merges) {
      const std::string_view range = merge.attribute("ref").value();
      const int last = line_of(range.substr(range.find(':') + 1));
      if (last > line_of(range)) {
        last_lines_[{line_of(range), column_of(range)}] = last;
      }
    }
  }

  /// Completes a row's texts, which are by column. Call it for each row in turn.
  void fill(int line, std::map<int, std::string>& texts) {
    std::erase_if(open_, [&](const auto& merge) { return merge.second.first < line; });
    for (const auto& [column, text] : texts) {
      if (const auto last = last_lines_.find({line, column}); last != last_lines_.end()) {
        open_[column] = {last->second, text};
      }
    }
    for (const auto& [column, merge] : open_) {
      texts[column] = merge.second;
    }
  }

 private:
  static int line_of(std::string_view reference) {
    int line = 0;
    std::from_chars(std::ranges::find_if(reference, is_digit), reference.end(), line);
    return line;
  }

  std::map<std::pair<int, int>, int> last_lines_;    // By the first cell's line and column.
  std::map<int, std::pair<int, std::string>> open_;  // By column: the last line, and the text.
};

}  // namespace

Workbook::Workbook(std::string name, std::string bytes)
    : archive_(std::move(name), std::move(bytes)) {
  const std::string entry = entry_of_type(links_of(archive_, ""), "officeDocument");
  const Part book(archive_, entry.ends_with(".xml") ? entry : "");
  std::map<std::string, Link> links = links_of(archive_, entry);
  for (const Node& sheet : child_of(book.root(), "sheets")) {
    const Link& link = links[std::string(attribute_of(sheet, "id"))];
    if (link.type == "worksheet") {
      const std::string_view state = attribute_of(sheet, "state");
      const std::string title(attribute_of(sheet, "name"));
      sheets_.push_back({is_utf8(title) ? unescaped(title) : "",
                         !state.empty() && state != "visible", link.entry});
    }
  }
  if (sheets_.empty()) {
    throw InputError(
        archive_.name() +
        ": is an archive, but no .xlsx workbook with a sheet of cells; unpack it, or save the "
        "sheet as .xlsx or CSV");
  }
  counts_from_1904_ = child_of(book.root(), "workbookPr").attribute("date1904").as_bool();
  is_uncalculated_ = child_of(book.root(), "calcPr").attribute("fullCalcOnLoad").as_bool();
  formats_ = read_formats(Part(archive_, entry_of_type(links, "styles")).root());
  const Part strings(archive_, entry_of_type(links, "sharedStrings"));
  for (const Node& string : strings.root()) {
    strings_.push_back(text_of(string));
  }
}

Grid Workbook::read(const Sheet& sheet) {
  const std::string name = fmt::format("{}[{}]", archive_.name(), excerpt(sheet.name));
  Grid grid({.name = name, .sheet = sheet.name, .counts_from_1904 = counts_from_1904_});
  const auto damage = [&](int line, std::string_view what) {
    return InputError(fmt::format("{}:{}: the workbook is damaged: {}", name, line, what));
  };
  const auto text_in = [&](const Node& cell, int line) {
    const std::string_view type = cell.attribute("t").value();
    const Node value = child_of(cell, "v");
    if (type == "s") {
      const std::size_t index = value.text().as_uint(-1);
      return index < strings_.size() ? strings_[index] : throw damage(line, "a text is missing");
    }
    if (type == "inlineStr") {
      return text_of(child_of(cell, "is"));
    }
    if (type == "b") {
      return std::string(value.text().as_bool() ? "TRUE" : "FALSE");
    }
    if (type == "str" || type == "e" || type == "d") {
      return unescaped(value.child_value());
    }
    if (!child_of(cell, "f").empty() &&
        (value.text().empty() || (is_uncalculated_ && value.text().as_double() == 0))) {
      return std::string(
          "#FORMULA, saved without its result; save the workbook from a spreadsheet");
    }
    const std::size_t style = cell.attribute("s").as_uint();
    return number_text(value.child_value(),
                       style < formats_.size() ? formats_[style] : Format::number,
                       counts_from_1904_);
  };
  const Part part(archive_, sheet.part);
  if (!part.root()) {
    throw damage(1, "the sheet is missing");
  }
  MergedCells merged(child_of(part.root(), "mergeCells"));
  int line = 0;
  for (const Node& row : child_of(part.root(), "sheetData")) {
    line = std::clamp(row.attribute("r").as_int(line + 1), 1, 1 << 30);
    std::map<int, std::string> texts;
    int last = -1;
    for (const Node& cell : row) {
      last = std::max(last + 1, column_of(cell.attribute("r").value()));
      texts[last] = is_named(cell, "c") ? text_in(cell, line) : "";
    }
    merged.fill(line, texts);
    for (const auto& [column, text] : texts) {
      if (!is_utf8(text)) {
        throw damage(line, "a text is not UTF-8");
      }
      while (!text.empty() && grid.current_row_width() <= column) {
        grid.add_cell(grid.current_row_width() == column ? text : "", line);
      }
    }
    grid.end_row(line);
  }
  return grid;
}

}  // namespace pathwise
