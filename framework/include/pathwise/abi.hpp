// Strings and vectors pass between the host and a plugin, so both must use the same memory layout.
// These macros record how a build differs from the defaults of GCC's standard library.
#pragma once

#include <version>

#if defined(_LIBCPP_VERSION)
#define PATHWISE_ABI_STRINGS "_libcxx"
#elif defined(_GLIBCXX_USE_CXX11_ABI) && !_GLIBCXX_USE_CXX11_ABI
#define PATHWISE_ABI_STRINGS "_oldstring"
#else
#define PATHWISE_ABI_STRINGS ""
#endif

#if defined(_GLIBCXX_DEBUG) && !defined(_LIBCPP_VERSION)
#define PATHWISE_ABI_CONTAINERS "_debug"
#else
#define PATHWISE_ABI_CONTAINERS ""
#endif

/// The tag that a plugin's ABI is checked by. It is empty for a build with the usual flags.
#define PATHWISE_ABI PATHWISE_ABI_STRINGS PATHWISE_ABI_CONTAINERS
