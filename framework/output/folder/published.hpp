// Which of the files in a folder of results we wrote. Users keep files of their own there, and
// spreadsheets save ours again in other forms, so neither a name nor the contents can tell.
#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <string>

namespace pathwise {

inline constexpr const char* kJsonName = "results.json";
inline constexpr const char* kBoundsName = "results.csv";
inline constexpr const char* kReportName = "report.html";
/// The names that format 1 has always reserved at the top of the folder.
inline constexpr std::array kReservedResults{kJsonName, kBoundsName, kReportName};
/// Each is written as NAME.csv.
inline constexpr std::array kTables{"answer",   "hedges",  "contract_hedges", "cash_triggers",
                                    "triggers", "profile", "cash_flow"};

/// By a file's name, its checksum as it was written. That is empty if it is not known.
using Published = std::map<std::string, std::string>;

/// These list the files of ours that are there now, changed or not: at the top, and in partial/.
Published published_results(const std::filesystem::path& folder);
Published published_partial_results(const std::filesystem::path& folder);

/// Records what is about to be written; an empty list removes the record. Throws std::system_error.
void record_published(const std::filesystem::path& folder, const Published& files);

/// Also true of a link that leads nowhere.
bool is_there(const std::filesystem::path& path);

}  // namespace pathwise
