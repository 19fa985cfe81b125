#include "output/results/spool.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdlib>
#include <utility>

#include "base/machine/files.hpp"
#include "base/text/printable.hpp"

namespace pathwise {

Spool::Spool(int runs, std::filesystem::path folder) : folder_(std::move(folder)), extents_(runs) {}

void Spool::add(int index, std::string_view json) {
  constexpr std::size_t kHeldBytes = 1 << 18;
  extents_.at(index) = {spilled_ + recent_.size(), json.size()};
  recent_ += json;
  ++added_;
  if (recent_.size() > kHeldBytes) {
    spill();
  }
}

void Spool::spill() {
  if (!file_) {
    if (folder_.empty()) {
      folder_ = std::filesystem::temp_directory_path();
    }
    std::string name = folder_ / ".pathwise-XXXXXX";
    file_.reset(fdopen(mkstemp(name.data()), "r+"));
    if (!file_) {
      throw file_error("cannot make a temporary file in", folder_);
    }
    unlink(name.c_str());
  }
  if (!write_all(fileno(file_.get()), recent_)) {
    throw file_error("cannot write a temporary file in", folder_);
  }
  spilled_ += recent_.size();
  recent_.clear();
}

void Spool::for_each(const TextSink& visit) const {
  std::string json;
  for (const auto& [offset, bytes] : extents_) {
    if (bytes == 0) {
      continue;
    }
    if (offset >= spilled_) {
      visit(std::string_view(recent_).substr(offset - spilled_, bytes));
      continue;
    }
    json.resize(bytes);
    if (std::cmp_not_equal(pread(fileno(file_.get()), json.data(), bytes, offset), bytes)) {
      throw file_error("cannot read a temporary file in", folder_);
    }
    visit(json);
  }
}

void write_json(const Spool& runs, bool complete, const TextSink& sink) {
  sink(fmt::format("{{\n  \"format\": 1,\n  \"complete\": {},\n  \"runs\": [", complete));
  std::string_view separator = "\n    ";
  runs.for_each([&](std::string_view run) {
    sink(std::exchange(separator, ",\n    "));
    sink(with_escaped_controls(run));
  });
  sink("\n  ]\n}\n");
}

}  // namespace pathwise
