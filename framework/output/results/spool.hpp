// Holds the finished runs of a sweep in a temporary file, so that memory does not grow with them.
#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace pathwise {

/// Receives a long text piece by piece.
using TextSink = std::function<void(std::string_view)>;

class Spool {
 public:
  /// The file goes to `folder`, or to the system's temporary folder if that is empty.
  Spool(int runs, std::filesystem::path folder);

  /// Runs may finish in any order. Throws std::system_error.
  void add(int index, std::string_view json);

  /// Visits the JSON of each run that was added, in the sweep's order.
  void for_each(const TextSink& visit) const;

  [[nodiscard]] int size() const { return added_; }

 private:
  struct Extent {
    std::size_t offset = 0;
    std::size_t bytes = 0;
  };

  void spill();

  std::filesystem::path folder_;
  std::vector<Extent> extents_;
  int added_ = 0;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::size_t spilled_ = 0;
  std::string recent_;  // The text that is not yet in the file. A small experiment needs no file.
};

/// Writes the document that --json prints. `complete` says whether it holds the whole experiment.
void write_json(const Spool& runs, bool complete, const TextSink& sink);

}  // namespace pathwise
