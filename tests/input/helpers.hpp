// What the tests of input share.
#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "pathwise/value.hpp"

namespace pathwise {

/// The message of the InputError that `action` throws; empty if it throws none.
inline std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

inline void expect_mentions(const std::string& message, const std::vector<std::string>& parts) {
  for (const std::string& part : parts) {
    EXPECT_THAT(message, testing::HasSubstr(part));
  }
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline std::string repeated(std::string_view text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) {
    all += text;
  }
  return all;
}

/// ASCII as UTF-16 or UTF-32, without a byte-order mark.
inline std::string widened(std::string_view text, int width, bool big_endian) {
  std::string bytes(text.size() * width, '\0');
  for (std::size_t i = 0; i < text.size(); ++i) {
    bytes[i * width + (big_endian ? width - 1 : 0)] = text[i];
  }
  return bytes;
}

/// ASCII text in every encoding and with every line end.
inline std::vector<std::string> every_saving_of(const std::string& text) {
  std::vector<std::string> files;
  for (const char* end : {"\n", "\r\n", "\r", "\r\r\n"}) {
    const std::string lines = replaced(text, "\n", end);
    files.insert(files.end(), {lines, "\uFEFF" + lines, lines + '\x1A', widened(lines, 2, false),
                               widened(lines, 2, true), "\xFF\xFE" + widened(lines, 2, false),
                               "\xFE\xFF" + widened(lines, 2, true),
                               std::string("\xFF\xFE\0\0", 4) + widened(lines, 4, false)});
  }
  files.push_back(text.substr(0, text.size() - 1));
  return files;
}

}  // namespace pathwise
