#include "cli/arguments.hpp"

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <ravine/text.hpp>
#include <sstream>

namespace ravine::cli {
namespace {

namespace po = boost::program_options;

po::options_description options_of(const Command& command) {
  constexpr unsigned line_length = 100;
  po::options_description options("Options", line_length);
  for (const Flag& flag : command.flags) {
    if (flag.value.empty()) {
      options.add_options()(flag.name.c_str(), flag.help.c_str());
    } else {
      options.add_options()(flag.name.c_str(), po::value<std::string>()->value_name(flag.value),
                            flag.help.c_str());
    }
  }
  options.add_options()("help,h", "show this help");
  return options;
}

std::vector<po::option> parse(const Command& command, const std::vector<std::string>& words) {
  // No abbreviations: a flag added later would change what one means.
  const int style = po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
  try {
    return po::command_line_parser(words).options(options_of(command)).style(style).run().options;
  } catch (const po::unknown_option& error) {
    std::vector<std::string> names;
    for (const Flag& flag : command.flags) names.push_back("--" + flag.name);
    const std::string name = error.get_option_name().substr(0, error.get_option_name().find('='));
    throw UsageError("unknown flag `" + name + '`' + did_you_mean(name, names));
  } catch (const po::error& error) {
    throw UsageError(error.what());
  }
}

}  // namespace

Arguments parse_arguments(const Command& command, const std::vector<std::string>& words) {
  Arguments arguments;
  for (const po::option& option : parse(command, words)) {
    const std::string value = option.value.empty() ? "" : option.value[0];
    const bool is_flag = value.starts_with("--") || value == "-h";
    if (is_flag && option.original_tokens.size() > 1) {
      throw UsageError("`--" + option.string_key + "` needs a value, and `" + value +
                       "` is a flag; if that is the value, write `--" + option.string_key + '=' +
                       value + '`');
    }
    (option.position_key >= 0 ? arguments.operands : arguments.flags[option.string_key])
        .push_back(value);
  }
  for (const Flag& flag : command.flags) {
    if (!flag.repeats && !flag.value.empty() && arguments.values(flag.name).size() > 1)
      throw UsageError("`--" + flag.name + "` is given twice");
  }
  const std::size_t given = arguments.operands.size();
  if (given > command.operands.size())
    throw UsageError("unexpected `" + arguments.operands[command.operands.size()] + '`');
  if (given < command.operands.size() && !arguments.has("help"))
    throw UsageError(command.operands[given] + " is missing");
  return arguments;
}

std::string synopsis(const Command& command) {
  std::string text = command.name;
  for (const std::string& operand : command.operands) text += ' ' + operand;
  return text;
}

std::string help_text(const Command& command) {
  std::ostringstream text;
  text << "Usage: ravine " << synopsis(command) << " [options]\n\n"
       << command.summary << "\n\n"
       << options_of(command);
  return text.str();
}

}  // namespace ravine::cli
