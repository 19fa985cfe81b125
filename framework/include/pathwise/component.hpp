// The base of everything that crosses the plugin boundary, and how optional features are found.
#pragma once

#include <string_view>

/// Marks the types that the host and plugins share although both hide their other symbols.
#define PATHWISE_API __attribute__((visibility("default")))

namespace pathwise {

/// The base class of all plugin interfaces. Unless a function says otherwise, `const` functions are
/// called from many threads at once, views are valid only during the call, and any function may
/// throw a `std::exception`.
class PATHWISE_API Component {
 public:
  Component() = default;
  Component(const Component&) = delete;
  Component& operator=(const Component&) = delete;
  virtual ~Component() = default;

  /// Returns the optional interface (capability) `T` with `T::kName == name`, or null. The result
  /// is a `const T*` that lives as long as this object. New features are added as capabilities, so
  /// that existing plugins need not change.
  [[nodiscard]] virtual const void* capability(std::string_view /*name*/) const { return nullptr; }
};

template <typename Capability>
const Capability* find_capability(const Component& component) {
  return static_cast<const Capability*>(component.capability(Capability::kName));
}

}  // namespace pathwise
