// Atomic writing of files, so that a crash never leaves half of one, and checksums of files.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>

namespace pathwise {

/// The error for the system call that has just failed. It reads "`what` `file`: the cause".
std::system_error file_error(std::string_view what, const std::filesystem::path& file);

/// Returns false, with errno set, if not all bytes could be written.
[[nodiscard]] bool write_all(int descriptor, std::string_view bytes);

/// A file that is written under a temporary name, and renamed by commit(). Its functions throw
/// std::system_error.
class PendingFile {
 public:
  explicit PendingFile(std::filesystem::path file);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  void write(std::string_view bytes);

  /// Ends the writing, and waits until the disk has it all.
  void close();

  [[nodiscard]] const std::filesystem::path& path() const { return file_; }

  /// The checksum of what was written. Call it after close().
  [[nodiscard]] std::string sha256() const;

  /// Whether commit() would destroy a file with other contents. Call it after close().
  [[nodiscard]] bool differs_from_existing() const;

  void commit();

 private:
  void flush();

  std::filesystem::path file_;
  std::filesystem::path temporary_;
  std::string buffer_;
  int descriptor_ = -1;
};

std::string sha256_of_text(std::string_view text);

/// Throws std::system_error.
std::string sha256_of_file(const std::filesystem::path& file);

}  // namespace pathwise
