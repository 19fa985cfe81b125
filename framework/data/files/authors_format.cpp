#include "data/files/authors_format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>
#include <utility>

#include "base/text/numbers.hpp"

namespace pathwise {
namespace {

constexpr int kMaxCount = 10'000;
constexpr int kMaxNumbers = 4'000'000;
constexpr int kLongestTitle = 200;  // In lines.

}  // namespace

class AuthorsFile::Words {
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

AuthorsFile::AuthorsFile(const Text& text, const std::vector<std::string>& commodities)
    : text_(text), words_(std::make_unique<Words>(text)) {
  for (int& count : header) {
    count = read_whole_number(advance().text).value_or(-1);
    if (count < 0 || count > kMaxCount) {
      fail(fmt::format("the header has {}, but needs four counts, each at most {}",
                       in_quotes(last_.text), kMaxCount));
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

AuthorsFile::~AuthorsFile() = default;

void AuthorsFile::expect(double count) {
  if (count > kMaxNumbers) {
    fail(fmt::format("the header announces {} numbers; the limit is {}", count, kMaxNumbers));
  }
  expected_ = static_cast<int>(count);
  read_ = 0;
}

std::optional<double> AuthorsFile::number() {
  const std::optional<double> value = read_number(advance().text).as_decimal();
  if (!value) {
    reject("is not a finite number");
  }
  return value;
}

void AuthorsFile::reject(std::string_view problem) {
  mistakes_.add(fmt::format("{}: {} {}", text_.place(last_.line), in_quotes(last_.text), problem));
}

void AuthorsFile::finish() {
  if (const std::optional<Word> word = words_->next()) {
    last_ = *word;
    reject(fmt::format(
        "and what follows is left over after the {} numbers that the header announces", expected_));
  }
  mistakes_.throw_if_any();
}

void AuthorsFile::fail(const std::string& problem) {
  mistakes_.add(text_.place(last_.line) + ": " + problem);
  throw mistakes_.error();
}

const AuthorsFile::Word& AuthorsFile::advance() {
  const std::optional<Word> word = words_->next();
  if (!word) {
    fail(fmt::format(
        "the file is truncated: it ends after {} of the {} numbers that the header announces",
        read_, expected_));
  }
  ++read_;
  return last_ = *word;
}

bool has_authors_format(const Text& text) {
  AuthorsFile::Words words(text);
  std::array<int, 4> header{};
  for (int& count : header) {
    const std::string_view word = words.next().value_or(AuthorsFile::Word{}).text;
    if (word.empty() || !std::ranges::all_of(word, is_digit)) {
      return false;
    }
    count = read_whole_number(word).value_or(kMaxCount);
  }
  // Without this test, a table of integer prices under an unknown header would be accepted.
  const std::string_view content = trimmed(text.content);
  return header[3] == 1 || is_digit(content.front());
}

}  // namespace pathwise
