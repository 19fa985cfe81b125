#include "toolkit/readers/text/text.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <cerrno>
#include <cstdio>
#include <iterator>
#include <memory>
#include <optional>
#include <system_error>
#include <utility>

#include "pathwise/value.hpp"

namespace pathwise {
namespace {

using namespace std::string_view_literals;
namespace utf = boost::locale::utf;

constexpr std::array kWideSpaces{"\u00A0"sv, "\u2007"sv, "\u2009"sv, "\u202F"sv, "\u3000"sv};

// Calls `visit` with each character. False if the units are not valid.
template <typename Unit, typename Visit>
bool for_each_character(std::basic_string_view<Unit> units, Visit visit) {
  for (auto next = units.begin(); next != units.end();) {
    const utf::code_point character = utf::utf_traits<Unit>::decode(next, units.end());
    if (character == utf::illegal || character == utf::incomplete) {
      return false;
    }
    visit(character);
  }
  return true;
}

void append(std::string& text, utf::code_point character) {
  utf::utf_traits<char>::encode(character, std::back_inserter(text));
}

template <typename Unit>
std::string from_wide(const std::string& name, std::string_view bytes, bool big_endian) {
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  for (std::size_t i = 0; i < units.size() * sizeof(Unit); ++i) {
    const std::size_t position =
        big_endian ? sizeof(Unit) - 1 - i % sizeof(Unit) : i % sizeof(Unit);
    units[i / sizeof(Unit)] |= static_cast<Unit>(static_cast<unsigned char>(bytes[i]))
                               << (8 * position);
  }
  std::string text;
  const bool valid = for_each_character<Unit>(units, [&](auto c) { append(text, c); });
  if (!valid || bytes.size() % sizeof(Unit) != 0) {
    throw InputError(fmt::format("{}:{}: the UTF-{} text is damaged or cut short here", name,
                                 std::ranges::count(text, '\n') + 1, 8 * sizeof(Unit)));
  }
  return text;
}

// A file does not say which code page it has. They agree on all that numbers, dates and TOML's
// syntax need, and a name that is read in the wrong one matches nothing, which is reported.
std::string from_windows_1252(std::string_view bytes) {
  constexpr std::u16string_view kFrom128 =
      u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(kFrom128.size() == 32);
  std::string text;
  for (const unsigned char byte : bytes) {
    append(text, byte >= 128 && byte < 160 ? kFrom128[byte - 128] : byte);
  }
  return text;
}

// UTF-16 without a byte-order mark shows in the zero halves of its ASCII characters.
std::optional<bool> utf16_is_big_endian(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
    return bytes.front() == '\xFE';
  }
  const std::string_view sample = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < sample.size(); ++i) {
    zeros[i % 2] += sample[i] == '\0' ? 1 : 0;
  }
  const auto [fewer, more] = std::ranges::minmax(zeros);
  if (more > sample.size() / 8 && fewer <= more / 8) {
    return zeros[0] > zeros[1];
  }
  return std::nullopt;
}

std::string to_utf8(const std::string& name, std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return from_wide<char32_t>(name, bytes, bytes.front() == '\0');
  }
  if (const std::optional<bool> big_endian = utf16_is_big_endian(bytes)) {
    return from_wide<char16_t>(name, bytes, *big_endian);
  }
  if (bytes.starts_with("\uFEFF")) {
    bytes.remove_prefix(3);
  }
  return is_utf8(bytes) ? std::string(bytes) : from_windows_1252(bytes);
}

// Drops byte-order marks, zero-width spaces and the end-of-file mark of DOS.
std::string with_plain_lines(std::string text) {
  if (text.ends_with('\x1A')) {
    text.pop_back();
  }
  std::size_t size = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view rest = std::string_view(text).substr(i);
    if (rest.starts_with("\uFEFF") || rest.starts_with("\u200B")) {
      i += 2;
    } else if (text[i] != '\r') {
      text[size++] = text[i];
    } else if (!rest.starts_with("\r\n") && !rest.starts_with("\r\r\n")) {
      text[size++] = '\n';
    }
  }
  text.resize(size);
  return text;
}

}  // namespace

std::string read_bytes(const std::string& path, std::size_t limit) {
  const auto failure = [&] {
    return InputError(path + ": cannot be read: " + std::generic_category().message(errno));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                             std::fclose);
  struct stat status {};
  if (!file || fstat(fileno(file.get()), &status) != 0) {
    throw failure();
  }
  if (S_ISDIR(status.st_mode)) {
    throw InputError(path + ": is a folder, not a file");
  }
  std::string bytes;
  bytes.reserve(std::min<std::size_t>(status.st_size, limit));
  std::array<char, 1 << 16> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get())) {
    bytes.append(buffer.data(), count);
    if (bytes.size() > limit || std::cmp_greater(status.st_size, limit)) {
      throw InputError(
          fmt::format("{}: is too large; the limit on its size is {} MB", path, limit / kMegabyte));
    }
  }
  if (std::ferror(file.get()) != 0) {
    throw failure();
  }
  return bytes;
}

Text decode(std::string name, std::string_view bytes) {
  if (bytes.starts_with("PK\x03\x04")) {
    throw InputError(name + ": is a workbook or an archive, not text");
  }
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(name +
                     ": is an old .xls workbook, or one with a password; save it as .xlsx without "
                     "one, or as CSV");
  }
  if (bytes.starts_with("\x1F\x8B")) {
    throw InputError(name + ": is compressed, not text; unpack it with gunzip");
  }
  Text text{.name = std::move(name)};
  text.content = with_plain_lines(to_utf8(text.name, bytes));
  if (const std::size_t zero = text.content.find('\0'); zero != std::string::npos) {
    const int line = 1 + std::count(text.content.begin(), text.content.begin() + zero, '\n');
    throw InputError(text.place(line) + ": has a zero byte, so the file is damaged or is not text");
  }
  return text;
}

bool is_utf8(std::string_view bytes) {
  return for_each_character<char>(bytes, [](utf::code_point) {});
}

std::size_t leading_space(std::string_view text) {
  if (text.empty()) {
    return 0;
  }
  if (static_cast<unsigned char>(text.front()) < 128) {
    return text.front() == ' ' || (text.front() >= '\t' && text.front() <= '\r') ? 1 : 0;
  }
  for (const std::string_view space : kWideSpaces) {
    if (text.starts_with(space)) {
      return space.size();
    }
  }
  return 0;
}

std::string_view trimmed(std::string_view text) {
  const auto is_plain = [](unsigned char byte) { return byte > ' ' && byte < 128; };
  if (text.empty() || (is_plain(text.front()) && is_plain(text.back()))) {
    return text;
  }
  while (const std::size_t size = leading_space(text)) {
    text.remove_prefix(size);
  }
  for (std::size_t size = 1; size <= std::min<std::size_t>(3, text.size()); ++size) {
    if (leading_space(text.substr(text.size() - size)) == size) {
      text.remove_suffix(size);
      size = 0;
    }
  }
  return text;
}

bool is_among(std::string_view word, std::string_view words) {
  for (std::size_t at = 0; !word.empty() && (at = words.find(word, at + 1)) < words.size();) {
    if (words[at - 1] == ' ' && words.substr(at + word.size()).starts_with(' ')) {
      return true;
    }
  }
  return false;
}

std::string folded(std::string_view name) {
  std::string word;
  for_each_character<char>(name, [&](utf::code_point c) {
    const bool is_capital = (c >= U'A' && c <= U'Z') || (c >= U'À' && c <= U'Þ') ||
                            (c >= U'\u0391' && c <= U'\u03A9') ||  // Greek
                            (c >= U'\u0410' && c <= U'\u042F');    // Cyrillic
    const bool is_punctuation = c >= U'\u2000' && c <= U'\u206F';
    if (c < 128 ? is_letter(c) || is_digit(c) : c >= U'À' && !is_punctuation) {
      append(word, is_capital ? c + 32 : c);
    }
  });
  return word;
}

}  // namespace pathwise
