#include "output/tables/latex.hpp"

#include <fmt/format.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <map>

#include "base/text/printable.hpp"
#include "base/text/text.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kRowsPerPage = 36;

// LaTeX sets \@nodocument to \relax once a document has begun.
constexpr const char* kStart =
    R"(% A comparison by pathwise. Compile it alone, or \input it into a paper, with or without booktabs.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\pathwiseend{}\def\pathwisenotes#1{}
\else
  \documentclass{article}
  \usepackage[paperwidth=40cm,paperheight=24cm,margin=1cm]{geometry}
  \pagestyle{empty}\setlength{\parindent}{0pt}
  \def\pathwiseend{\end{document}}\def\pathwisenotes#1{\par\medskip#1}
  \begin{document}
\fi
\begingroup
\providecommand{\toprule}{\hline}\providecommand{\midrule}{\hline}\providecommand{\bottomrule}{\hline}
)";

// Whether pdfLaTeX's default fonts have this accented letter. Any other is an error there.
bool is_in_default_fonts(char32_t letter) {
  constexpr std::u32string_view kMissing = U"ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";
  return letter >= U'À' && letter <= U'ž' && kMissing.find(letter) == std::u32string_view::npos;
}

// Users' names are shown as they are written, and never run as commands.
std::string latex_text(std::string_view raw) {
  static const std::map<UChar32, const char*> commands{{'\\', R"(\textbackslash{})"},
                                                       {'~', R"(\textasciitilde{})"},
                                                       {'^', R"(\textasciicircum{})"},
                                                       {'<', R"(\textless{})"},
                                                       {'>', R"(\textgreater{})"},
                                                       {'|', R"(\textbar{})"},
                                                       {'"', R"(\texttt{\char34})"},
                                                       {'`', "{`}"},
                                                       {'-', "-{}"},
                                                       {'[', "{[}"},
                                                       {'*', "{*}"},
                                                       {U'€', R"(\texteuro{})"}};
  const std::string text = printable(raw);
  std::string latex;
  for (std::size_t end = 0; end < text.size();) {
    const std::size_t start = end;
    UChar32 letter = 0;
    U8_NEXT_UNSAFE(text.c_str(), end, letter);
    if (const auto command = commands.find(letter); command != commands.end()) {
      latex += command->second;
    } else if (letter < 0x80 || is_in_default_fonts(letter)) {
      latex += std::string_view("#$%&_{}").find(text[start]) != std::string_view::npos ? "\\" : "";
      latex.append(text, start, end - start);
    } else {
      latex += fmt::format("{{[U+{:04X}]}}", letter);
    }
  }
  return latex;
}

// A star hangs out of its column, so that the numbers stay aligned.
std::string latex_number(std::string_view cell) {
  cell = trimmed(cell);
  if (cell == "-") {
    return "--";
  }
  const bool has_star = cell.ends_with('*');
  const bool has_sign = cell.starts_with('-') || cell.starts_with('+');
  return fmt::format("{}{}{}", has_sign ? fmt::format("${}$", cell[0]) : "",
                     latex_text(cell.substr(has_sign, cell.size() - has_sign - has_star)),
                     has_star ? R"(\rlap{$^*$})" : "");
}

std::string latex_row(const Cells& cells, std::size_t text_columns) {
  std::string line;
  for (std::size_t column = 0; column < cells.size(); ++column) {
    line += column > 0 ? " & " : "";
    line +=
        column < text_columns ? latex_text(trimmed(cells[column])) : latex_number(cells[column]);
  }
  return line + " \\\\\n";
}

}  // namespace

std::string latex_document(const ComparisonTable& comparison) {
  const TextTable& table = comparison.table;
  std::string latex = kStart;
  for (std::size_t first = 0; first < table.rows.size(); first += kRowsPerPage) {
    latex += fmt::format("{}\\begin{{tabular}}{{{}{}}}\n\\toprule\n{}", first > 0 ? "\n" : "",
                         std::string(table.text_columns, 'l'),
                         std::string(table.headers.size() - table.text_columns, 'r'),
                         latex_row(table.headers, table.headers.size()));
    for (std::size_t row = first; row < std::min(first + kRowsPerPage, table.rows.size()); ++row) {
      latex += row == first || comparison.is_set_apart(row) ? "\\midrule\n" : "";
      latex += latex_row(table.rows[row], table.text_columns);
    }
    latex += "\\bottomrule\n\\end{tabular}\n";
  }
  latex +=
      "\\endgroup\n% These are printed only if the file is compiled alone. Use them in a "
      "caption.\n";
  latex += fmt::format("\\pathwisenotes{{{}.}}%\n", latex_text(table.title));
  for (const std::string& note : comparison.notes) {
    latex += fmt::format("\\pathwisenotes{{{}}}%\n", latex_text(note));
  }
  return latex + "\\pathwiseend\n";
}

}  // namespace pathwise
