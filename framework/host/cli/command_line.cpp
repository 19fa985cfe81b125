#include "host/cli/command_line.hpp"

#include <fmt/core.h>

#include <array>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <charconv>
#include <map>
#include <sstream>
#include <utility>

#include "base/text/mistakes.hpp"

namespace pathwise {
namespace {

namespace po = boost::program_options;
using Task = CommandLine::Task;
using Words = std::vector<std::string>;

// The values given for each option. Files are listed under "".
using OptionValues = std::map<std::string, Words>;

po::options_description options() {
  const auto takes = [](const char* name) { return po::value<std::string>()->value_name(name); };
  po::options_description all("Options", 100);
  const auto add = [&](const char* name, auto... rest) { all.add_options()(name, rest...); };
  add("set", takes("KEY=VALUE"), "change or add a setting; may be repeated");
  add("only", takes("NAME[,NAME...]"), "run only these methods");
  add("json", "print one JSON document instead of tables");
  add("out", takes("DIR"), "save results and a report in DIR; the same command resumes");
  add("write-lp", takes("DIR"), "write each linear program that is solved to DIR, as an MPS file");
  add("threads", takes("N"), "the default is every core; the numbers do not depend on it");
  add("plugin-path", takes("DIR"), "look for plugins here first; may be repeated");
  add("data-path", takes("DIR"), "also look for data files here; may be repeated");
  add("check", "validate every run and estimate its memory; compute nothing");
  add("show",
      "print the dates, curves, terms and calibration as they were read; with --out, also write "
      "them as an experiment that needs no history");
  add("verify", "test the plugins that the experiment uses");
  add("quiet", "no progress or notes; warnings and errors remain");
  add("list-plugins", "list the plugins that are found");
  add("describe", takes("PLUGIN"), "show a plugin's options");
  add("help,h", "show this text");
  add("version", "show the version");
  return all;
}

OptionValues read_options(const Words& arguments) {
  const po::options_description known = options();
  // An abbreviation that works today would break when an option is added.
  constexpr int kStyle =
      po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
  OptionValues given;
  try {
    const po::parsed_options parsed =
        po::command_line_parser(arguments).options(known).style(kStyle).run();
    for (const po::option& option : parsed.options) {
      const std::string word = option.value.empty() ? "" : option.value[0];
      const bool took_next_option = word.starts_with("--") && option.original_tokens.size() > 1;
      if (!option.string_key.empty() && !option.value.empty() &&
          (word.empty() || took_next_option)) {
        throw InputError(fmt::format("--{} needs a value", option.string_key));
      }
      given[option.string_key].push_back(word);
    }
  } catch (const po::unknown_option& error) {
    Words names;
    for (const auto& option : known.options()) {
      names.push_back("--" + option->long_name());
    }
    const std::string name = error.get_option_name();
    throw InputError(fmt::format("unknown option \"{}\"{}\n  runexp --help lists the options", name,
                                 suggestion(name.substr(0, name.find('=')), names)));
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
  return given;
}

Words values_of(const OptionValues& given, const std::string& option) {
  return given.contains(option) ? given.at(option) : Words{};
}

std::string single_value_of(const OptionValues& given, const std::string& option) {
  const Words words = values_of(given, option);
  if (words.size() > 1) {
    throw InputError(fmt::format(R"({} may be given only once, but is both "{}" and "{}")",
                                 option.empty() ? "the experiment file" : "--" + option, words[0],
                                 words[1]));
  }
  return words.empty() ? "" : words[0];
}

Task task_of(const OptionValues& given) {
  if (given.contains("help") || given.contains("version")) {
    return given.contains("help") ? Task::help : Task::version;
  }
  constexpr std::array kTasks{std::pair{"check", Task::check}, std::pair{"show", Task::show},
                              std::pair{"verify", Task::verify},
                              std::pair{"list-plugins", Task::list_plugins},
                              std::pair{"describe", Task::describe}};
  std::pair chosen{"", Task::run};
  for (const auto& task : kTasks) {
    if (given.contains(task.first)) {
      if (chosen.second != Task::run) {
        throw InputError(fmt::format("--{} and --{} exclude each other", chosen.first, task.first));
      }
      chosen = task;
    }
  }
  return chosen.second;
}

int threads_of(const std::string& word) {
  constexpr int kMaxThreads = 1024;
  int threads = 0;
  const char* const end = word.data() + word.size();
  if (!word.empty() && (std::from_chars(word.data(), end, threads).ptr != end || threads < 1 ||
                        threads > kMaxThreads)) {
    throw InputError(fmt::format("--threads must be a whole number from 1 to {}, not \"{}\"",
                                 kMaxThreads, word));
  }
  return threads;
}

Words names_of(const Words& lists) {
  Words names;
  for (const std::string& list : lists) {
    std::istringstream stream(list + ",");
    for (std::string name; std::getline(stream >> std::ws, name, ',');) {
      if (name.empty()) {
        throw InputError(fmt::format("--only has an empty name in \"{}\"", list));
      }
      names.push_back(name.substr(0, name.find_last_not_of(' ') + 1));
    }
  }
  return names;
}

std::vector<std::filesystem::path> paths_of(const Words& words) {
  return {words.begin(), words.end()};
}

}  // namespace

CommandLine parse_command_line(const Words& arguments) {
  const OptionValues given = read_options(arguments);
  CommandLine command{.task = task_of(given),
                      .request = {.file = single_value_of(given, ""),
                                  .set = values_of(given, "set"),
                                  .only = names_of(values_of(given, "only")),
                                  .plugin_path = paths_of(values_of(given, "plugin-path")),
                                  .data_path = paths_of(values_of(given, "data-path")),
                                  .out = single_value_of(given, "out"),
                                  .threads = threads_of(single_value_of(given, "threads")),
                                  .write_lp = single_value_of(given, "write-lp")},
                      .described = single_value_of(given, "describe"),
                      .json = given.contains("json"),
                      .quiet = given.contains("quiet")};
  const Task task = command.task;
  if (command.request.file.empty() &&
      (task == Task::run || task == Task::check || task == Task::show || task == Task::verify)) {
    throw InputError("no experiment file was given. Usage: runexp FILE.toml; see runexp --help.");
  }
  return command;
}

std::string help_text() {
  std::ostringstream text;
  text << "Values an energy asset, finds a policy to operate it, and bounds how far from optimal\n"
          "that policy is.\n\n"
          "Usage: runexp FILE.toml [OPTION]...\n"
          "       runexp --list-plugins | --describe PLUGIN | --help | --version\n\n"
       << options()
       << "\nPATHWISE_PLUGIN_PATH and PATHWISE_DATA_PATH list further folders, between colons.\n"
          "Exit status: 0 done, 1 something failed, 2 bad input, 130 interrupted.\n";
  return text.str();
}

}  // namespace pathwise
