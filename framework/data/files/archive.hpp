// A zip archive in memory. The only user of libzip.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>

struct zip;

namespace pathwise {

class Archive {
 public:
  /// `name` is what messages call it. Throws InputError.
  Archive(std::string name, std::string bytes);
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }

  /// Returns an entry's bytes, or nothing if there is no such entry. Throws InputError if it is
  /// damaged, or if the total unpacked so far would exceed the size limit.
  std::optional<std::string> unpack(const std::string& entry);

 private:
  std::string name_;
  std::string bytes_;
  std::unique_ptr<zip, void (*)(zip*)> zip_;
  std::size_t unpacked_ = 0;
};

}  // namespace pathwise
