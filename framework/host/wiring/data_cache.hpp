// What plugins have loaded from files, kept from one run of a sweep to the next.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <utility>

#include "pathwise/plugin.hpp"

namespace pathwise {

/// It is used from one thread at a time.
class DataCache final : public LoadedData {
 public:
  /// Forgets what the last run did not ask for, so that memory does not grow with the sweep.
  void begin_run() { earlier_ = std::exchange(current_, {}); }

  [[nodiscard]] std::shared_ptr<const void> find_or_load(const std::string& key,
                                                         const Loader& load) const override {
    current_.insert(earlier_.extract(key));
    const auto found = current_.find(key);
    return found != current_.end() ? found->second : current_.emplace(key, load()).first->second;
  }

 private:
  mutable std::map<std::string, std::shared_ptr<const void>> earlier_;
  mutable std::map<std::string, std::shared_ptr<const void>> current_;
};

}  // namespace pathwise
