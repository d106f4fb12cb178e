// `ravine run` and `ravine check`.
#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"

namespace ravine::cli {
namespace {

int run(const Arguments& arguments) {
  if (arguments.has("quiet") && arguments.has("verbose"))
    throw UsageError("`--quiet` and `--verbose` exclude each other");
  if (arguments.has("verbose")) set_log_level(LogLevel::detail);
  Solver solver = solver_for(arguments);
  if (!arguments.has("quiet")) solver.observe({.on_log = log});
  const CancelOnSignal cancel(solver);
  const Result result = solver.run();
  print(arguments.has("json") ? to_json(result) + '\n' : to_text(result));
  return exit_code(result.status);
}

int check(const Arguments& arguments) {
  const Review review = solver_for(arguments).check(arguments.has("load"));
  for (const std::string& warning : review.warnings) log(LogLevel::warning, warning);
  std::string text =
      fmt::format("{} is valid: {}.\n\npipeline:\n", arguments.operands[0], review.problem);
  for (std::size_t from = 0; from < review.pipeline.size();) {
    const std::size_t to = review.pipeline.find('\n', from) + 1;
    text += "  " + review.pipeline.substr(from, to - from);
    from = to;
  }
  print(text);
  return 0;
}

}  // namespace

Flag plugin_path_flag() {
  return {"plugin-path", "DIR", "search this folder for plugins first; may be repeated", true};
}

std::vector<Flag> run_file_flags() {
  return {{"pipeline", "NAME|FILE|YAML", "use this pipeline in place of the file's"},
          {"set", "key.path=value", "change a key of the run file; may be repeated", true},
          {"seed", "N", "the seed, or `random`"},
          {"workers", "N|mpi", "evaluate this many points at once"},
          plugin_path_flag()};
}

Solver solver_for(const Arguments& arguments) {
  Solver solver = Solver::from_file(arguments.operands[0]);
  if (arguments.has("pipeline")) solver.pipeline(arguments.value("pipeline"));
  for (const std::string& setting : arguments.values("set")) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos)
      throw UsageError(
          fmt::format("`--set {}` has no value; write it as in budget.evaluations=500", setting));
    solver.set(setting.substr(0, equals), setting.substr(equals + 1));
  }
  for (const char* key : {"seed", "workers"}) {
    if (arguments.has(key)) solver.set(key, arguments.value(key));
  }
  for (const std::string& folder : arguments.values("plugin-path")) solver.plugin_path(folder);
  return solver;
}

Command run_command() {
  std::vector<Flag> flags = run_file_flags();
  flags.insert(flags.end(), {{"json", "", "print the result as JSON"},
                             {"quiet", "", "print no progress and no warnings"},
                             {"verbose", "", "print each stage's iterations"}});
  return {"run", {"FILE"}, "Solve the problem of a run file.", flags, run};
}

Command check_command() {
  std::vector<Flag> flags = run_file_flags();
  flags.push_back({"load", "", "also load the libraries of plugins from outside the installation"});
  return {"check",
          {"FILE"},
          "Check a run file without evaluating, and show its pipeline.",
          flags,
          check};
}

}  // namespace ravine::cli
