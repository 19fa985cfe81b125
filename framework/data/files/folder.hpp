// The data files of a folder that a setting names.
#pragma once

#include <filesystem>
#include <vector>

namespace pathwise {

/// Lists the files by name, without hidden files, a README and the like. Throws InputError if there
/// are none, or if they are too many or too large together.
std::vector<std::filesystem::path> data_files_in(const std::filesystem::path& folder);

}  // namespace pathwise
