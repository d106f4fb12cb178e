// A command's flags. Boost.Program_options does the parsing, in one file, as it is slow to compile.
#pragma once

#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace ravine::cli {

/// A mistake on the command line.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Flag {
  std::string name;
  std::string value;  ///< What its value is called in the help; empty for a switch.
  std::string help;
  bool repeats = false;
};

struct Arguments {
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>> flags;

  bool has(const std::string& flag) const { return flags.contains(flag); }
  /// Empty if it was not given.
  std::string value(const std::string& flag) const {
    return has(flag) ? flags.at(flag).back() : "";
  }
  std::vector<std::string> values(const std::string& flag) const {
    return has(flag) ? flags.at(flag) : std::vector<std::string>();
  }
};

struct Command {
  std::string name;
  std::vector<std::string> operands;  ///< What each is called in the help.
  std::string summary;
  std::vector<Flag> flags;
  int (*run)(const Arguments&);  ///< Returns the exit code.
};

/// `--help` is always allowed, and then the operands may be missing. Throws UsageError.
Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);
/// "run FILE"
std::string synopsis(const Command& command);
std::string help_text(const Command& command);

}  // namespace ravine::cli
