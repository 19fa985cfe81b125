#include "readers/authors_format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string_view>
#include <utility>

#include "readers/mistakes.hpp"
#include "readers/numbers.hpp"

#include "readers/curves/stage_prices.hpp"

namespace pathwise {
namespace {

constexpr int kMostCount = 10'000;
constexpr int kMostNumbers = 4'000'000;
constexpr int kLongestTitle = 200;  // In lines.

struct Word {
  std::string_view text;
  int line = 0;
};

class Words {
 public:
  // Where the numbers have decimal points, a comma can only separate them.
  explicit Words(const Text& text) : rest_(text.content) {
    skip_title();
    const auto is_decimal_point = [](char a, char b) { return a == '.' && is_digit(b); };
    commas_separate_ = std::ranges::adjacent_find(rest_, is_decimal_point) != rest_.end();
  }

  std::optional<Word> next() {
    while (!rest_.empty() && (separator(rest_) > 0 || starts_comment())) {
      line_ += rest_.front() == '\n' ? 1 : 0;
      rest_.remove_prefix(starts_comment() ? std::min(rest_.find('\n'), rest_.size())
                                           : separator(rest_));
    }
    std::size_t length = 0;
    while (length < rest_.size() && separator(rest_.substr(length)) == 0) {
      ++length;
    }
    const Word word{rest_.substr(0, length), line_};
    rest_.remove_prefix(length);
    return length > 0 ? std::optional(word) : std::nullopt;
  }

 private:
  void skip_title() {
    while (!rest_.empty() && line_ < kLongestTitle) {
      const std::string_view line = rest_.substr(0, rest_.find('\n'));
      const std::string_view before_comment = line.substr(0, line.find('#'));
      if (std::ranges::any_of(before_comment, is_digit) &&
          std::ranges::none_of(before_comment, is_letter)) {
        return;
      }
      rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
      ++line_;
    }
  }

  [[nodiscard]] bool starts_comment() const { return rest_.starts_with("# "); }

  [[nodiscard]] std::size_t separator(std::string_view text) const {
    const char c = text.front();
    return c == ';' || c == '"' || (c == ',' && commas_separate_) ? 1 : leading_space(text);
  }

  std::string_view rest_;
  int line_ = 1;
  bool commas_separate_ = false;
};

class Reader {
 public:
  Reader(const Text& text, const std::vector<std::string>& commodities)
      : text_(text), words_(text) {
    for (int& count : header) {
      count = read_whole_number(advance().text).value_or(-1);
      if (count < 0 || count > kMostCount) {
        fail(fmt::format("the header has {}, but needs four counts, each at most {}",
                         in_quotes(last_.text), kMostCount));
      }
    }
    if (std::cmp_not_equal(header[2], commodities.size())) {
      fail(fmt::format("the file has {} commodities, but the experiment has {}: {}", header[2],
                       commodities.size(), quoted_list(commodities)));
    }
    if (header[3] != 1) {
      fail(fmt::format("the header gives {} markets, but only 1 is supported", header[3]));
    }
  }

  // `count` is a double so that no header can make it overflow.
  void expect(double count) {
    if (count > kMostNumbers) {
      fail(fmt::format("the header announces {} numbers; the limit is {}", count, kMostNumbers));
    }
    expected_ = static_cast<int>(count);
    read_ = 0;
  }

  // Empty if it is no number, which is then among the mistakes.
  std::optional<double> number() {
    const std::optional<double> value = read_number(advance().text).as_decimal();
    if (!value) {
      reject("is not a finite number");
    }
    return value;
  }

  void reject(std::string_view problem) {
    mistakes_.add(
        fmt::format("{}: {} {}", text_.place(last_.line), in_quotes(last_.text), problem));
  }

  void finish() {
    if (const std::optional<Word> word = words_.next()) {
      last_ = *word;
      reject(fmt::format(
          "and what follows is left over after the {} numbers that the header announces",
          expected_));
    }
    mistakes_.throw_if_any();
  }

  [[noreturn]] void fail(const std::string& problem) {
    mistakes_.add(text_.place(last_.line) + ": " + problem);
    throw mistakes_.error();
  }

  std::array<int, 4> header{};

 private:
  const Word& advance() {
    const std::optional<Word> word = words_.next();
    if (!word) {
      fail(
          fmt::format("the file is truncated: it ends after {} of the {} numbers that the header "
                      "announces",
                      read_, expected_));
    }
    ++read_;
    return last_ = *word;
  }

  const Text& text_;
  Words words_;
  Word last_{.line = 1};
  int expected_ = 4;
  int read_ = 0;
  Mistakes mistakes_;
};

}  // namespace

bool has_authors_format(const Text& text) {
  Words words(text);
  std::array<int, 4> header{};
  for (int& count : header) {
    const std::string_view word = words.next().value_or(Word{}).text;
    if (word.empty() || !std::ranges::all_of(word, is_digit)) {
      return false;
    }
    count = read_whole_number(word).value_or(kMostCount);
  }
  // A table of whole prices under a wrong header would pass but for this.
  const std::string_view content = trimmed(text.content);
  return header[3] == 1 || is_digit(content.front());
}

InitialCurves read_authors_curves(const Text& text, const std::vector<std::string>& commodities,
                                  const Horizon& horizon,
                                  const std::function<bool(const std::string&)>& has_any_sign) {
  Reader reader(text, commodities);
  const int length = reader.header[0] + 1;
  if (reader.header[1] != 1) {
    reader.fail(fmt::format("the header gives {} steps per month, but a file of curves needs 1",
                            reader.header[1]));
  }
  if (horizon.stages_per_year() != 12) {
    reader.fail(
        fmt::format("the curves are monthly, so simulation.stages_per_year must be 12, not {}",
                    horizon.stages_per_year()));
  }
  if (length < horizon.stages()) {
    reader.fail(fmt::format(
        "the curves have {} prices, which is shorter than the horizon: simulation.stages is {}",
        length, horizon.stages()));
  }
  reader.expect(1.0 + 1.0 * length * reader.header[2]);
  const double discount = reader.number().value_or(1);
  if (discount <= 0 || discount >= 2) {
    reader.reject("is the discount factor of one month, which must be above 0 and below 2");
  }
  InitialCurves curves;
  for (int stage = 0; stage < horizon.stages(); ++stage) {
    curves.discount.push_back(std::exp(std::log(discount) * stage));
  }
  for (const std::string& commodity : commodities) {
    std::vector<double>& prices = curves.prices.emplace_back();
    for (int stage = 0; stage < length; ++stage) {
      prices.push_back(reader.number().value_or(1));
      if (prices.back() <= 0 && stage < horizon.stages() && !has_any_sign(commodity)) {
        reader.reject(fmt::format("is the price of {} at stage {}, {}", in_quotes(commodity), stage,
                                  kNeedsPositive));
      }
    }
    prices.resize(horizon.stages());
  }
  reader.finish();
  return curves;
}

Loadings read_authors_loadings(const Text& text, const std::vector<std::string>& commodities) {
  Reader reader(text, commodities);
  const auto [months, maturities, count, markets] = reader.header;
  if ((months != 12 && months != 1) || maturities == 0) {
    reader.fail(
        fmt::format("the header gives {} calendar months and {} maturities, but a file of "
                    "loadings needs 12 or 1, and at least 1",
                    months, maturities));
  }
  Loadings loadings{count, months, maturities * count, maturities};
  const double size = 1.0 * count * months * loadings.factors * maturities;
  reader.expect(size);
  loadings.values.resize(static_cast<std::size_t>(size));
  for (double& value : loadings.values) {
    value = reader.number().value_or(0);
  }
  reader.finish();
  return loadings;
}

}  // namespace pathwise
