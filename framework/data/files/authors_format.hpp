// The text files that Yang, Nadarajah and Secomandi publish: a header of four counts, then numbers.
// They name no commodities, so those come in the order in which the experiment lists them.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/text/mistakes.hpp"
#include "base/text/text.hpp"

namespace pathwise {

/// Whether the text, after any title, begins as such a file does.
bool has_authors_format(const Text& text);

/// Takes such a file's numbers one by one. Its functions throw InputError.
class AuthorsFile {
 public:
  AuthorsFile(const Text& text, const std::vector<std::string>& commodities);
  ~AuthorsFile();

  /// Declares how many numbers follow. The count is a double so that no header can overflow it.
  void expect(double count);
  /// Reads the next number. If the next word is not one, records a mistake and returns nothing.
  std::optional<double> number();
  /// Adds a mistake about the last number.
  void reject(std::string_view problem);
  void finish();
  [[noreturn]] void fail(const std::string& problem);

  std::array<int, 4> header{};

  struct Word {
    std::string_view text;
    int line = 0;
  };
  class Words;

 private:
  const Word& advance();

  const Text& text_;
  std::unique_ptr<Words> words_;
  Word last_{.line = 1};
  int expected_ = 4;
  int read_ = 0;
  Mistakes mistakes_;
};

}  // namespace pathwise
