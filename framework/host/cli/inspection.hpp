// The tasks of runexp that value nothing. Those that return an int return the exit status.
#pragma once

#include "host/cli/command_line.hpp"
#include "host/cli/console.hpp"

namespace pathwise {

/// --check
int check_experiment(const CommandLine& command, Console& console);

/// --show
int show_experiment(const CommandLine& command, Console& console);

/// --verify
int verify_experiment(const CommandLine& command, Console& console);

/// --list-plugins and --describe
void show_plugins(const CommandLine& command, Console& console);

}  // namespace pathwise
