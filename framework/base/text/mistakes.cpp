#include "base/text/mistakes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <sstream>
#include <utility>

#include "base/text/text.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMaxMessages = 40;
constexpr std::size_t kMaxNames = 16;
constexpr std::size_t kLongestExcerpt = 100;

// Edits between two words, where swapping neighbours counts as one.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replacing = above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, replacing});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

void Mistakes::add(std::string message) {
  if (std::ranges::find(messages_, message) != messages_.end()) {
    return;
  }
  ++count_;
  if (messages_.size() < kMaxMessages) {
    messages_.push_back(std::move(message));
  }
}

void Mistakes::throw_if_any() const {
  if (count_ > 0) {
    throw error();
  }
}

void Mistakes::add_lines(const InputError& error) {
  std::istringstream lines(error.what());
  for (std::string line; std::getline(lines, line);) {
    add(line);
  }
}

InputError Mistakes::error() const {
  std::string text;
  for (const std::string& message : messages_) {
    text += (text.empty() ? "" : "\n") + message;
  }
  if (std::cmp_greater(count_, messages_.size())) {
    text += fmt::format("\nand {} more", count_ - messages_.size());
  }
  return InputError{text};
}

std::string_view file_of(const Value& value) {
  return std::string_view(value.place).substr(0, value.place.rfind(':'));
}

std::string excerpt(std::string_view text) {
  std::string shown;
  for (const unsigned char byte : text) {
    const bool continues_a_character = (byte & 0xC0) == 0x80;
    if (shown.size() >= kLongestExcerpt + (continues_a_character ? 3 : 0)) {
      return shown + "...";
    }
    if (byte < ' ' || byte == 0x7F) {
      shown += byte == '\t' ? "\\t" : byte == '\n' ? "\\n" : fmt::format("\\x{:02x}", byte);
    } else {
      shown += static_cast<char>(byte);
    }
  }
  return shown;
}

std::string in_quotes(std::string_view text) { return '"' + excerpt(text) + '"'; }

std::string quoted_list(const std::vector<std::string>& names) {
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i == kMaxNames) {
      return text + fmt::format(" and {} more", names.size() - i);
    }
    text += (i == 0 ? "" : i + 1 == names.size() ? " and " : ", ") + in_quotes(names[i]);
  }
  return text;
}

std::string closest(std::string_view name, const std::vector<std::string>& known) {
  const std::string word = folded(name.substr(0, kLongestExcerpt));
  const std::string* best = nullptr;
  std::size_t fewest = std::string::npos;
  for (const std::string& candidate : known) {
    const std::string other = folded(candidate.substr(0, kLongestExcerpt));
    const std::size_t edits = edit_distance(word, other);
    const std::size_t shorter = std::min(word.size(), other.size());
    const bool is_part = shorter >= 3 && (other.find(word) != std::string::npos ||
                                          word.find(other) != std::string::npos);
    if ((is_part || edits <= (shorter + 1) / 3) && edits < fewest) {
      fewest = edits;
      best = &candidate;
    }
  }
  return best == nullptr ? "" : *best;
}

std::string suggestion(std::string_view name, const std::vector<std::string>& known) {
  const std::string best = closest(name, known);
  return best.empty() ? "" : "; did you mean " + in_quotes(best) + "?";
}

std::string unknown_name_advice(std::string_view name, const std::vector<std::string>& known) {
  const std::string advice = suggestion(name, known);
  return advice.empty() && !known.empty() ? "; the choices are " + quoted_list(known) : advice;
}

}  // namespace pathwise
