// Ctrl-C and SIGTERM, which end the process within two seconds whatever a plugin is doing.
#pragma once

#include <functional>

namespace pathwise {

/// Runs `program` on a thread of its own, and returns its exit status. Call it from main(). After
/// a signal, `program` has a moment to return; then the process ends without it. A crash
/// names its plugin.
int run_interruptibly(const std::function<int()>& program);

/// Returns 130 after Ctrl-C, 143 after SIGTERM, and otherwise 0.
int interrupt_status();

}  // namespace pathwise
