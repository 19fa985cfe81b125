// What --show prints about a calibration to spot prices: its charts, drawn in text.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text/printable.hpp"
#include "output/summary/number_text.hpp"
#include "output/terminal/columns.hpp"
#include "output/terminal/terminal.hpp"

namespace pathwise {
namespace {

constexpr int kPlotWidth = 40;

std::string chart_text(const Json& chart) {
  const auto number = [&](const char* series, std::size_t point) {
    return number_in(chart[series][point]).value_or(NAN);
  };
  const std::size_t points = chart["labels"].size();
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  for (std::size_t point = 0; point < points; ++point) {
    lowest = std::fmin(lowest, std::fmin(number("observed", point), number("fitted", point)));
    highest = std::fmax(highest, std::fmax(number("observed", point), number("fitted", point)));
  }
  const double precision = std::max({std::abs(lowest), std::abs(highest), 1e-300}) / 30;
  std::vector<Cells> rows{{text_in(chart["axis"]), "observed (o)", "fitted (+)"}};
  std::vector<std::string> plots{""};
  for (std::size_t point = 0; point < points; ++point) {
    const double observed = number("observed", point);
    const double fitted = number("fitted", point);
    if (!std::isfinite(observed + fitted)) {
      continue;
    }
    const auto place = [&](double of) {
      return highest > lowest ? std::lround((of - lowest) / (highest - lowest) * kPlotWidth) : 0;
    };
    rows.push_back({text_in(chart["labels"][point]), format_to_precision(observed, precision),
                    format_to_precision(fitted, precision)});
    std::string& plot = plots.emplace_back(std::max(place(observed), place(fitted)) + 1, ' ');
    plot[place(observed)] = 'o';
    plot[place(fitted)] = place(fitted) == place(observed) ? '*' : '+';
    plot.insert(0, "  |");
  }
  Columns columns(1);
  std::ranges::for_each(rows, [&](const Cells& row) { columns.make_room_for(row); });
  std::string text = fmt::format("\n{}\n", text_in(chart["title"]));
  for (std::size_t row = 0; row < rows.size(); ++row) {
    std::string line = columns.line(rows[row]);
    text += line.insert(line.size() - 1, plots[row]);
  }
  return text;
}

}  // namespace

std::string spot_charts(const std::string& commodity, const Json& history) {
  std::string text = printable(spot_history_line(commodity, history)) + '\n';
  for (const Json& chart : history["charts"]) {
    text += chart_text(chart);
  }
  return text;
}

}  // namespace pathwise
