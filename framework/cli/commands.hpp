// The commands of the `ravine` program. They use the embedding API and nothing behind it.
#pragma once

#include <ravine/solver.hpp>

#include "cli/arguments.hpp"

namespace ravine::cli {

Command run_command();
Command resume_command();
Command export_command();
Command report_command();
Command compare_command();
Command schema_command();
Command check_command();
Command list_command();
Command describe_command();
Command reference_command();
Command new_command();
Command check_plugin_command();

std::vector<std::string> plugin_kinds();
/// What may stand for the last of the words typed after `ravine`, one on each line.
std::string completions(const std::vector<Command>& commands,
                        const std::vector<std::string>& typed);

Flag plugin_path_flag();
/// The flags that change a run file, and a solver for the first operand with them applied.
std::vector<Flag> run_file_flags();
Solver solver_for(const Arguments& arguments);
/// The keys that those flags set, with their values.
std::vector<std::pair<std::string, std::string>> settings_of(const Arguments& arguments);

}  // namespace ravine::cli
