#include "base/text/printable.hpp"

#include <fmt/core.h>
#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include <cstdint>

namespace pathwise {
namespace {

bool is_control(UChar32 character) {
  return (U_GET_GC_MASK(character) & (U_GC_CC_MASK | U_GC_ZL_MASK | U_GC_ZP_MASK)) != 0 ||
         u_hasBinaryProperty(character, UCHAR_BIDI_CONTROL) != 0;
}

template <typename Replacement>
std::string replace_controls(std::string_view text, const Replacement& replacement) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data());
  std::string result;
  result.reserve(text.size());
  for (std::size_t next = 0; next < text.size();) {
    const std::size_t start = next;
    UChar32 character = 0;
    U8_NEXT(bytes, next, text.size(), character);
    if (character < 0) {
      result += "\uFFFD";
    } else if (is_control(character)) {
      result += replacement(character);
    } else {
      result += text.substr(start, next - start);
    }
  }
  return result;
}

}  // namespace

std::string printable(std::string_view text) {
  return replace_controls(text, [](UChar32 /*control*/) { return ' '; });
}

std::string printable_lines(std::string_view text) {
  return replace_controls(text, [](UChar32 control) { return control == '\n' ? '\n' : ' '; });
}

std::string with_escaped_controls(std::string_view document) {
  return replace_controls(document, [](UChar32 control) {
    return control == '\n' ? "\n" : fmt::format("\\u{:04x}", control);
  });
}

}  // namespace pathwise
