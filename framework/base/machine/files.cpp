#include "base/machine/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <nettle/sha2.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <fstream>
#include <utility>

namespace pathwise {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kChunkBytes = 1 << 16;

class Sha256 {
 public:
  Sha256() { sha256_init(&state_); }

  void add(std::string_view bytes) {
    sha256_update(&state_, bytes.size(), reinterpret_cast<const std::uint8_t*>(bytes.data()));
  }

  std::string hex() {
    std::array<std::uint8_t, SHA256_DIGEST_SIZE> digest{};
    sha256_digest(&state_, digest.size(), digest.data());
    return fmt::format("{:02x}", fmt::join(digest, ""));
  }

 private:
  sha256_ctx state_{};
};

// Makes a renaming survive a power cut. Some file systems cannot, and the file is whole anyway.
void sync_folder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor >= 0) {
    fsync(descriptor);
    close(descriptor);
  }
}

}  // namespace

std::system_error file_error(std::string_view what, const fs::path& file) {
  const int cause = errno;
  return {cause, std::generic_category(), fmt::format("{} {}", what, file.string())};
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) {
      return false;
    }
    bytes.remove_prefix(std::max<ssize_t>(written, 0));
  }
  return true;
}

// The temporary name is fixed, so the next attempt clears away what a killed process left.
PendingFile::PendingFile(fs::path file)
    : file_(std::move(file)),
      temporary_(file_.parent_path() / ("." + file_.filename().string() + ".draft")) {
  unlink(temporary_.c_str());
  descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor_ < 0) {
    throw file_error("cannot write", file_);
  }
}

PendingFile::~PendingFile() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
  unlink(temporary_.c_str());
}

void PendingFile::write(std::string_view bytes) {
  buffer_ += bytes;
  if (buffer_.size() >= kChunkBytes) {
    flush();
  }
}

void PendingFile::flush() {
  if (!write_all(descriptor_, buffer_)) {
    throw file_error("cannot write", file_);
  }
  buffer_.clear();
}

void PendingFile::close() {
  if (descriptor_ >= 0) {
    flush();
    if (fsync(descriptor_) != 0 || ::close(std::exchange(descriptor_, -1)) != 0) {
      throw file_error("cannot write", file_);
    }
  }
}

std::string PendingFile::sha256() const { return sha256_of_file(temporary_); }

bool PendingFile::differs_from_existing() const {
  const fs::file_status status = fs::symlink_status(file_);
  return fs::exists(status) && (!fs::is_regular_file(status) || sha256_of_file(file_) != sha256());
}

void PendingFile::commit() {
  close();
  if (rename(temporary_.c_str(), file_.c_str()) != 0) {
    throw file_error("cannot write", file_);
  }
  sync_folder(file_.parent_path());
}

std::string sha256_of_text(std::string_view text) {
  Sha256 checksum;
  checksum.add(text);
  return checksum.hex();
}

std::string sha256_of_file(const fs::path& file) {
  std::ifstream stream(file, std::ios::binary);
  std::string chunk(kChunkBytes, '\0');
  Sha256 checksum;
  while (stream) {
    stream.read(chunk.data(), kChunkBytes);
    checksum.add({chunk.data(), static_cast<std::size_t>(stream.gcount())});
  }
  if (!stream.eof()) {
    throw file_error("cannot read", file);
  }
  return checksum.hex();
}

}  // namespace pathwise
