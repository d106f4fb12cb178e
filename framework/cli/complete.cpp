// Shell completion. It reads the table of commands, so it knows every command and flag there is.
#include <algorithm>
#include <ravine/catalog.hpp>

#include "cli/commands.hpp"

namespace ravine::cli {
namespace {

using Words = std::vector<std::string>;

/// For a value that the help describes as `form`, such as "N|mpi". A word in capitals stands for
/// many values, and the shell offers files where this offers nothing.
Words values_for(const std::string& form) {
  Words words;
  for (std::size_t from = 0; from < form.size();) {
    const std::size_t to = std::min(form.find('|', from), form.size());
    const std::string part = form.substr(from, to - from);
    from = to + 1;
    if (part == "KIND") return plugin_kinds();
    if (part == "NAME") {
      const Catalog catalog;
      for (const PluginInfo& plugin : catalog.plugins()) words.push_back(plugin.name);
    } else if (part[0] >= 'a' && part.find('=') == std::string::npos) {
      words.push_back(part);
    }
  }
  return words;
}

Words words_after(const Command& command, const Words& typed) {
  std::size_t operands = 0;
  for (std::size_t i = 1; i + 1 < typed.size(); ++i) {
    const auto flag = std::find_if(command.flags.begin(), command.flags.end(),
                                   [&](const Flag& f) { return "--" + f.name == typed[i]; });
    if (flag == command.flags.end()) {
      ++operands;
    } else if (!flag->value.empty() && ++i + 1 == typed.size()) {
      return values_for(flag->value);
    }
  }
  if (!typed.back().starts_with('-'))
    return operands == 0 && !command.operands.empty() ? values_for(command.operands[0]) : Words();
  Words flags{"--help"};
  for (const Flag& flag : command.flags) flags.push_back("--" + flag.name);
  return flags;
}

}  // namespace

std::string completions(const std::vector<Command>& commands, const Words& typed) {
  Words words;
  if (typed.size() <= 1) words = {"--help", "--version"};
  for (const Command& command : commands) {
    if (typed.size() <= 1) {
      words.push_back(command.name);
    } else if (command.name == typed[0]) {
      words = words_after(command, typed);
    }
  }
  std::string lines;
  for (const std::string& word : words) {
    if (typed.empty() || word.starts_with(typed.back())) lines += word + '\n';
  }
  return lines;
}

}  // namespace ravine::cli
