// Parses the command line of runexp.
#pragma once

#include <string>
#include <vector>

#include "pathwise/run.hpp"

namespace pathwise {

struct CommandLine {
  enum class Task { run, check, show, verify, list_plugins, describe, help, version };

  Task task = Task::run;
  Request request;
  std::string described;  ///< The plugin that --describe names.
  bool json = false;
  bool quiet = false;
};

/// `arguments` leaves out the program's name. Throws InputError.
CommandLine parse_command_line(const std::vector<std::string>& arguments);

std::string help_text();

}  // namespace pathwise
