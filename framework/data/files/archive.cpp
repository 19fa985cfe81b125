#include "data/files/archive.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <utility>

#include "base/text/mistakes.hpp"
#include "base/text/text.hpp"
#include "pathwise/value.hpp"

namespace pathwise {
namespace {

// The limit is low because parsed XML takes eight times the memory of its text.
constexpr std::size_t kMaxUnpacked = 32 * kMegabyte;

}  // namespace

Archive::Archive(std::string name, std::string bytes)
    : name_(std::move(name)), bytes_(std::move(bytes)), zip_(nullptr, zip_discard) {
  zip_error_t error;
  zip_error_init(&error);
  zip_source_t* source = zip_source_buffer_create(bytes_.data(), bytes_.size(), 0, &error);
  if (source != nullptr) {
    zip_.reset(zip_open_from_source(source, ZIP_RDONLY, &error));
  }
  const std::string cause = zip_error_strerror(&error);
  zip_error_fini(&error);
  if (!zip_) {
    zip_source_free(source);
    throw InputError(fmt::format("{}: the workbook is damaged or cut short: {}", name_, cause));
  }
}

std::optional<std::string> Archive::unpack(const std::string& entry) {
  zip_stat_t status;
  if (zip_stat(zip_.get(), entry.c_str(), ZIP_FL_NOCASE, &status) != 0) {
    return std::nullopt;
  }
  if (status.size > kMaxUnpacked - unpacked_) {
    throw InputError(fmt::format(
        "{}: is too large once unpacked; the limit is {} MB, so save the sheet alone, or as "
        "CSV",
        name_, kMaxUnpacked / kMegabyte));
  }
  unpacked_ += status.size;
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(zip_.get(), status.index, 0), zip_fclose);
  // The stated size may be false. The read beyond it also makes libzip test the checksum.
  std::string bytes(status.size, '\0');
  char beyond = 0;
  if (!file ||
      std::cmp_not_equal(zip_fread(file.get(), bytes.data(), bytes.size()), bytes.size()) ||
      zip_fread(file.get(), &beyond, 1) != 0) {
    throw InputError(fmt::format("{}: the workbook is damaged: its part {} cannot be unpacked",
                                 name_, in_quotes(entry)));
  }
  return bytes;
}

}  // namespace pathwise
