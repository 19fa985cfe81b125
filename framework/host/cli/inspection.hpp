// The tasks of runexp that value nothing. Those that return an int return the exit status.
#pragma once

#include "host/cli/command_line.hpp"
#include "host/cli/console.hpp"

namespace pathwise {

/// Carries out --check.
int check_experiment(const CommandLine& command, Console& console);

/// Carries out --show.
int show_experiment(const CommandLine& command, Console& console);

/// Carries out --verify.
int verify_experiment(const CommandLine& command, Console& console);

/// Carries out --list-plugins or --describe.
void show_plugins(const CommandLine& command, Console& console);

}  // namespace pathwise
