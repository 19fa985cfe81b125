// --write-lp: a backend that passes everything on to another, and writes each LP that is solved.
#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "pathwise/lp.hpp"

namespace pathwise {

/// The files of one method: PREFIX000001.mps, and so on.
struct LpFiles {
  std::string prefix;  ///< Nothing is written while it is empty.
  std::atomic<int> count = 0;
};

/// Its programs' solve() throws std::system_error if a file cannot be written.
std::shared_ptr<const LpBackend> recording_backend(std::shared_ptr<const LpBackend> backend,
                                                   std::shared_ptr<LpFiles> files);

}  // namespace pathwise
