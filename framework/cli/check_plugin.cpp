// `ravine check-plugin`. Each case runs in a child process, so a crash or a hang is a finding.
#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstring>
#include <ravine/contract.hpp>
#include <ravine/text.hpp>
#include <system_error>

#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace ravine::cli {
namespace {

constexpr double default_timeout = 20;
/// After this many, the other cases would only make the user wait.
constexpr int most_hangs = 2;

[[noreturn]] void run_and_tell(const ContractCase& one, int pipe) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  dup2(STDERR_FILENO, STDOUT_FILENO);  // What the plugin prints is no part of the report.
  const CaseResult result = one.run();
  const std::string message = static_cast<char>(result.verdict) + result.detail;
  _exit(write(pipe, message.data(), message.size()) > 0 ? 0 : 1);
}

/// All that is written until the pipe closes; nothing if that takes too long.
std::optional<std::string> read_within(int pipe, double seconds) {
  const auto start = std::chrono::steady_clock::now();
  std::string text;
  while (std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() <
         seconds) {
    pollfd waiting{pipe, POLLIN, 0};
    if (constexpr int milliseconds = 50; poll(&waiting, 1, milliseconds) <= 0) continue;
    std::array<char, 4096> buffer{};
    const ssize_t count = read(pipe, buffer.data(), buffer.size());
    if (count <= 0) return text;
    text.append(buffer.data(), static_cast<std::size_t>(count));
  }
  return std::nullopt;
}

/// Nothing if the case hangs.
std::optional<CaseResult> run_in_child(const ContractCase& one, double timeout) {
  std::array<int, 2> ends{};
  const pid_t child = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (child == 0) run_and_tell(one, ends[1]);
  close(ends[1]);
  const std::optional<std::string> message = read_within(ends[0], timeout);
  close(ends[0]);
  if (!message) kill(child, SIGKILL);
  int status = 0;
  waitpid(child, &status, 0);

  if (!message) return std::nullopt;
  if (WIFSIGNALED(status))
    return {{Verdict::failed, fmt::format("it crashed: {}", strsignal(WTERMSIG(status)))}};
  if (message->empty())
    return {{Verdict::failed, fmt::format("it ended the process, with {}", WEXITSTATUS(status))}};
  return {{static_cast<Verdict>(message->front()), message->substr(1)}};
}

std::string line_for(const std::string& name, const CaseResult& result) {
  constexpr std::array words{"ok", "FAILED", "skipped"};
  std::string line = fmt::format("  {:<8}{}{}", words.at(static_cast<std::size_t>(result.verdict)),
                                 name, result.detail.empty() ? "" : ": ");
  for (const char c : result.detail) line += c == '\n' ? "\n            " : std::string(1, c);
  return line + '\n';
}

/// Returns how many cases failed.
int check_one(const PluginInfo& plugin, const Arguments& arguments, double timeout) {
  std::vector<std::string> path = arguments.values("plugin-path");
  if (!plugin.installed) path.insert(path.begin(), arguments.operands[0]);
  print(fmt::format("{} ({}, {})\n", plugin.name, plugin.kind, plugin.path));
  const std::vector<ContractCase> cases = contract_of(plugin.name, path);
  std::array<int, 3> counts{};
  int hangs = 0;
  for (const ContractCase& one : cases) {
    const std::optional<CaseResult> ended = run_in_child(one, timeout);
    const CaseResult result = ended.value_or(CaseResult{
        Verdict::failed,
        fmt::format(
            "it did not end within {} s; a stage must return once the host says RAVINE_STOP",
            timeout)});
    ++counts.at(static_cast<std::size_t>(result.verdict));
    const bool failed = result.verdict == Verdict::failed;
    if (failed || !arguments.has("quiet")) print(line_for(one.name, result));
    if ((failed && &one == &cases.front()) || (!ended && ++hangs == most_hangs)) {
      print("  The other cases were not run.\n");
      break;
    }
  }
  print(fmt::format("  {} passed, {} failed, {} skipped\n", counts[0], counts[1], counts[2]));
  return counts[1];
}

int check_plugins(const Arguments& arguments) {
  const double timeout = arguments.has("timeout")
                             ? parse_number(arguments.value("timeout")).value_or(0)
                             : default_timeout;
  if (!(timeout > 0)) throw UsageError("`--timeout` takes a number of seconds above 0");
  const std::string& folder = arguments.operands[0];
  const FolderContents contents = plugins_in(folder);
  if (contents.plugins.empty() && contents.faults.empty()) {
    throw UsageError(fmt::format(
        "`{}` holds no plugin.yaml; give a plugin's project, or its build folder", folder));
  }
  for (const Fault& fault : contents.faults)
    print(line_for("manifest", {Verdict::failed, InputError({fault}).what()}));
  bool is_kept = contents.faults.empty();
  for (const PluginInfo& plugin : contents.plugins)
    is_kept = check_one(plugin, arguments, timeout) == 0 && is_kept;
  print(is_kept ? "The contract is kept.\n" : "The contract is broken.\n");
  return is_kept ? 0 : 1;
}

}  // namespace

Command check_plugin_command() {
  return {
      "check-plugin",
      {"DIR"},
      "Run the plugin contract on the plugins in a folder.",
      {{"timeout", "SECONDS", fmt::format("the time for each case; {} if absent", default_timeout)},
       {"quiet", "", "list only the cases that fail"},
       plugin_path_flag()},
      check_plugins};
}

}  // namespace ravine::cli
