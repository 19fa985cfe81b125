// Records which files in a results folder this program wrote. Users keep their own files there, and
// spreadsheets save ours again in other forms, so neither names nor contents can tell.
#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <string>

namespace pathwise {

inline constexpr const char* kJsonName = "results.json";
inline constexpr const char* kBoundsName = "results.csv";
inline constexpr const char* kReportName = "report.html";
inline constexpr const char* kLatexName = "summary.tex";
/// The names that format 1 has always reserved at the top of the folder.
inline constexpr std::array kReservedResults{kJsonName, kBoundsName, kReportName};
/// The names of the tables. Each is written as NAME.csv.
inline constexpr std::array kTables{
    "answer",          "hedges",           "contract_hedges", "cash_triggers", "triggers",
    "profile",         "cash_flow",        "summary",         "trace",         "backtest",
    "backtest_hedges", "backtest_summary", "backtest_means"};

/// Maps a file's name to its checksum when it was written, or to "" if that is unknown.
using FileChecksums = std::map<std::string, std::string>;

/// These list our files that exist now, edited or not: at the top of the folder, and in partial/.
FileChecksums published_results(const std::filesystem::path& folder);
FileChecksums published_partial_results(const std::filesystem::path& folder);

/// Records what is about to be written; an empty list removes the record. Throws std::system_error.
void record_published(const std::filesystem::path& folder, const FileChecksums& files);

/// Unlike std::filesystem::exists(), this is also true of a dangling link.
bool path_exists(const std::filesystem::path& path);

}  // namespace pathwise
