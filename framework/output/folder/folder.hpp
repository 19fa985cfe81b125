// The folder of --out, in format 1:
//
//     FORMAT                                   "pathwise results 1"
//     results.json, results.csv, report.html   of the last experiment that ran to its end
//     answer.csv, summary.tex, ...             likewise; a folder need not have them
//     earlier/N/                               those that they replaced
//     partial/                                 of an experiment that was interrupted
//     saved/FINGERPRINT                        a method's JSON on one line, then its SHA-256
//     saved/FINGERPRINT.unfinished             likewise, for a backtest that has not ended
//     .written, partial/.written               which results we wrote there; may be absent
//     .lock
#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "output/folder/published.hpp"
#include "output/results/spool.hpp"

namespace pathwise {

/// Throws InputError, naming the flag, unless the folder can be made and written in.
void check_folder_is_writable(std::string_view flag, const std::filesystem::path& path);

class ResultsFolder {
 public:
  /// Throws InputError if `path` could not be used. Changes nothing.
  static void check(const std::filesystem::path& path);

  /// Makes the folder if need be, and locks it for as long as this object lives. Throws
  /// InputError. The other functions throw std::system_error.
  ResultsFolder(std::filesystem::path path, TextSink warn);

  /// Returns the saved JSON of a method, if any. A damaged file is set aside, with a
  /// warning.
  [[nodiscard]] std::optional<std::string> find(const std::string& fingerprint) const;

  /// Saves a method's JSON and returns it. If this fingerprint has a result already, that stays and
  /// is returned instead.
  [[nodiscard]] std::string save(const std::string& fingerprint, const std::string& json) const;

  /// The same two for a method that has not ended. Each save replaces the one before, and save()
  /// removes it.
  [[nodiscard]] std::optional<std::string> find_unfinished(const std::string& fingerprint) const;
  void save_unfinished(const std::string& fingerprint, const std::string& json) const;

  /// Writes results.json, the report and the tables, and returns the folder that holds them.
  [[nodiscard]] std::filesystem::path publish(const Spool& runs, bool complete) const;

 private:
  void lock();
  void clear_partial_results() const;
  void move_to_earlier(const std::filesystem::path& folder, const FileChecksums& files) const;

  std::filesystem::path path_;
  TextSink warn_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> lock_{nullptr, std::fclose};
};

}  // namespace pathwise
