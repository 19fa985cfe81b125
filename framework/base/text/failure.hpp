// What to say about an exception that came out of a plugin.
#pragma once

#include <exception>
#include <new>
#include <string>

namespace pathwise {

/// Describes the exception being handled, whatever its type. Call it inside a `catch`.
inline std::string current_failure() {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    return "out of memory";
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "it threw something that is not a std::exception";
  }
}

}  // namespace pathwise
