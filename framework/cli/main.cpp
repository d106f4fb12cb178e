#include <fmt/format.h>

#include <algorithm>
#include <ravine/catalog.hpp>
#include <ravine/text.hpp>

#include "cli/ampl.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace ravine::cli {
namespace {

constexpr int bad_input = 2;

std::vector<Command> all_commands() {
  return {
      run_command(),       check_command(),   resume_command(), report_command(),
      export_command(),    compare_command(), list_command(),   describe_command(),
      reference_command(), schema_command(),  new_command(),    check_plugin_command(),
  };
}

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      "Ravine: optimization for engineering design.\n\nUsage: ravine COMMAND [options]\n\n";
  for (const Command& command : commands)
    text += fmt::format("  {:<18} {}\n", synopsis(command), command.summary);
  return text +
         "\n`ravine COMMAND --help` shows a command's options; `ravine --version` the version.\n"
         "`ravine model.nl -AMPL` answers Pyomo, JuMP or AMPL; `ravine -=` lists its options.\n";
}

int run_command_line(const Command& command, const std::vector<std::string>& words) {
  try {
    const Arguments arguments = parse_arguments(command, words);
    if (!arguments.has("help")) return command.run(arguments);
    print(help_text(command));
    return 0;
  } catch (const UsageError& error) {
    log_error(fmt::format("ravine {0}: {1}\nUsage: ravine {2} [options]; see `ravine {0} --help`",
                          command.name, error.what(), synopsis(command)));
    return bad_input;
  }
}

int run_for_ampl(const std::vector<std::string>& words) {
  try {
    return answer_ampl_call(words);
  } catch (const UsageError& error) {
    log_error(fmt::format("ravine: {}\n`ravine -=` lists the options of -AMPL", error.what()));
    return bad_input;
  }
}

int dispatch(const std::vector<std::string>& words) {
  const std::vector<Command> commands = all_commands();
  if (words.empty()) {
    log_error(overview(commands));
    return bad_input;
  }
  const std::string& first = words[0];
  if (first == "--help" || first == "-h" || first == "help") {
    print(overview(commands));
    return 0;
  }
  if (first == "--version" || first == "-v") {
    print(fmt::format("ravine {} (plugin interface {})\n", version(), RAVINE_INTERFACE_VERSION));
    return 0;
  }
  if (first == "--complete") {
    print(completions(commands, {words.begin() + 1, words.end()}));
    return 0;
  }
  if (is_ampl_call(words)) return run_for_ampl(words);
  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (command.name == first) return run_command_line(command, {words.begin() + 1, words.end()});
    names.push_back(command.name);
  }
  const std::string mend = first.ends_with(".yaml") || first.ends_with(".nl")
                               ? fmt::format("; did you mean `ravine run {}`?", first)
                               : did_you_mean(first, names);
  log_error(fmt::format("ravine: unknown command `{}`{}", first,
                        mend.empty() ? "; see `ravine --help`" : mend));
  return bad_input;
}

}  // namespace
}  // namespace ravine::cli

int main(int count, char** words) {
  try {
    return ravine::cli::dispatch({words + 1, words + count});
  } catch (const ravine::InputError& error) {
    ravine::cli::log_error(error.what());
    return ravine::cli::bad_input;
  } catch (const std::exception& error) {
    ravine::cli::log_error(std::string("ravine: ") + error.what());
    return 1;
  }
}
