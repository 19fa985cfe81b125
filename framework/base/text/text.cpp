#include "base/text/text.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unicode/uchar.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>
#include <utility>

#include "pathwise/value.hpp"

namespace pathwise {
namespace {

/// Takes the first character off the text. Negative if it is not UTF-8.
UChar32 take_character(std::string_view& text) {
  std::size_t size = 0;
  UChar32 character = 0;
  U8_NEXT(reinterpret_cast<const std::uint8_t*>(text.data()), size, text.size(), character);
  text.remove_prefix(size);
  return character;
}

std::string to_utf8(const std::string& name, std::string_view bytes) {
  const auto size = static_cast<std::int32_t>(bytes.size());
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), bytes.data(), size, &status);
  const UCharsetMatch* match = ucsdet_detect(detector.getAlias(), &status);
  if (match == nullptr) {
    throw InputError(name + ": is not text in any known encoding; save it as UTF-8");
  }
  std::string text;
  return icu::UnicodeString(bytes.data(), size, ucsdet_getName(match, &status)).toUTF8String(text);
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
  while (!bytes.empty()) {
    if (take_character(bytes) < 0) {
      return false;
    }
  }
  return true;
}

std::size_t leading_space(std::string_view text) {
  if (text.empty() || (text.front() & 0x80) == 0) {
    return !text.empty() && (text[0] == ' ' || (text[0] >= '\t' && text[0] <= '\r')) ? 1 : 0;
  }
  const std::size_t size = text.size();
  return u_isUWhiteSpace(take_character(text)) != 0 ? size - text.size() : 0;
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

bool is_in_word_list(std::string_view word, std::string_view words) {
  for (std::size_t at = 0; !word.empty() && (at = words.find(word, at + 1)) < words.size();) {
    if (words[at - 1] == ' ' && words.substr(at + word.size()).starts_with(' ')) {
      return true;
    }
  }
  return false;
}

std::string folded(std::string_view name) {
  std::string word;
  while (!name.empty()) {
    if (const char byte = name.front(); (byte & 0x80) == 0) {
      word.append(is_letter(byte) || is_digit(byte) ? 1 : 0, static_cast<char>(byte | ' '));
      name.remove_prefix(1);
    } else if (const UChar32 character = take_character(name); u_isalnum(character) != 0) {
      icu::UnicodeString(u_foldCase(character, U_FOLD_CASE_DEFAULT)).toUTF8String(word);
    }
  }
  return word;
}

}  // namespace pathwise
