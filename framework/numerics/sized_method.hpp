// The base of a method that tells the host all that it needs to estimate memory.
#pragma once

#include "pathwise/method.hpp"

namespace pathwise {

class SizedMethod : public Method, public MemoryUse {
 public:
  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == MemoryUse::kName ? static_cast<const MemoryUse*>(this) : nullptr;
  }
};

}  // namespace pathwise
