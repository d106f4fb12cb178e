// `ravine run`, `ravine resume` and `ravine check`.
#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <ravine/report.hpp>

#include "cli/ampl.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"
#include "cli/watch.hpp"

namespace ravine::cli {
namespace {

/// Open MPI starts the same command on every rank; only the first has anything to say.
bool is_later_rank() {
  const char* rank = std::getenv("OMPI_COMM_WORLD_RANK");
  return rank != nullptr && std::string_view(rank) != "0";
}

int solve(Solver solver, const Arguments& arguments) {
  for (const char* flag : {"verbose", "step"}) {
    if (arguments.has("quiet") && arguments.has(flag))
      throw UsageError(fmt::format("`--quiet` and `--{}` exclude each other", flag));
  }
  if (arguments.has("verbose")) set_log_level(LogLevel::detail);
  const Detail detail = arguments.has("step")      ? Detail::steps
                        : arguments.has("verbose") ? Detail::iterations
                                                   : Detail::progress;
  const bool is_quiet = arguments.has("quiet") || is_later_rank();
  const CancelOnSignal cancel(solver);
  const Result result = is_quiet ? solver.run() : run_watched(solver, detail);
  if (!result.is_steering) return 0;
  print(arguments.has("json") ? to_json(result) + '\n' : to_text(result));
  if (arguments.has("report")) {
    const std::string page = write_report(result.folder, {.load_outside = true});
    if (!is_quiet) log(LogLevel::info, "the report is " + page);
  }
  if (!result.folder.empty() && result.status == Status::interrupted && !is_quiet) {
    log(LogLevel::info, fmt::format("`ravine resume {}` goes on with it", result.folder));
  }
  return exit_code(result.status);
}

/// Applies the flags that change a run file.
Solver amended(Solver solver, const Arguments& arguments) {
  if (arguments.has("pipeline")) solver.pipeline(arguments.value("pipeline"));
  for (const auto& [key, value] : settings_of(arguments)) solver.set(key, value);
  for (const std::string& folder : arguments.values("plugin-path")) solver.plugin_path(folder);
  return solver;
}

/// A report is made from a run folder: with none named, the first free one beside `STEM.run`.
std::string folder_for(const Arguments& arguments) {
  if (arguments.has("out") || !arguments.has("report")) return arguments.value("out");
  const std::string first = std::filesystem::path(arguments.operands[0]).stem().string() + ".run";
  std::string folder = first;
  for (int number = 2; std::filesystem::exists(folder); ++number)
    folder = fmt::format("{}-{}", first, number);
  return folder;
}

int run(const Arguments& arguments) {
  Solver solver = solver_for(arguments);
  for (const char* flag : {"out", "reuse"}) {
    if (arguments.has(flag) && arguments.value(flag).empty())
      throw UsageError(fmt::format("`--{}` needs a folder", flag));
  }
  solver.out(folder_for(arguments)).reuse(arguments.value("reuse"));
  return solve(std::move(solver), arguments);
}

int resume(const Arguments& arguments) {
  return solve(amended(Solver::resume(arguments.operands[0]), arguments), arguments);
}

std::vector<Flag> with_output_flags(std::vector<Flag> flags) {
  flags.insert(flags.end(),
               {{"json", "", "print the result as JSON"},
                {"quiet", "", "print no progress and no warnings"},
                {"verbose", "", "print each stage's iterations"},
                {"step", "", "print them, and wait for a key after each"},
                {"report", "", "write report.html into the run folder, which is made if need be"}});
  return flags;
}

int evaluate(Solver& solver) {
  const CancelOnSignal cancel(solver);
  Result result = solver.observe({.on_log = log}).evaluate_start();
  const bool has_value = !std::isnan(result.objective);
  if (!has_value) log_error(result.message);
  if (has_value) print("\nAt the start:\n" + point_text(result));
  return has_value ? 0 : exit_code(result.status);
}

int check(const Arguments& arguments) {
  Solver solver = solver_for(arguments);
  const Review review = solver.check(arguments.has("load") || arguments.has("evaluate"));
  for (const std::string& warning : review.warnings) log(LogLevel::warning, warning);
  std::string text =
      fmt::format("{} is valid: {}.\n\npipeline:\n", arguments.operands[0], review.problem);
  for (std::size_t from = 0; from < review.pipeline.size();) {
    const std::size_t to = review.pipeline.find('\n', from) + 1;
    text += "  " + review.pipeline.substr(from, to - from);
    from = to;
  }
  print(text);
  return arguments.has("evaluate") ? evaluate(solver) : 0;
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

std::vector<std::pair<std::string, std::string>> settings_of(const Arguments& arguments) {
  std::vector<std::pair<std::string, std::string>> settings;
  for (const std::string& setting : arguments.values("set")) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos)
      throw UsageError(
          fmt::format("`--set {}` has no value; write it as in budget.evaluations=500", setting));
    settings.emplace_back(setting.substr(0, equals), setting.substr(equals + 1));
  }
  for (const char* key : {"seed", "workers"}) {
    if (arguments.has(key)) settings.emplace_back(key, arguments.value(key));
  }
  return settings;
}

Solver solver_for(const Arguments& arguments) {
  const std::string& file = arguments.operands[0];
  return amended(file.ends_with(".nl") ? nl_solver(file) : Solver::from_file(file), arguments);
}

Command run_command() {
  std::vector<Flag> flags = run_file_flags();
  flags.insert(flags.end(),
               {{"out", "DIR", "keep the run in this folder, to resume or report on it"},
                {"reuse", "DIR", "answer from the model's calls in an earlier run's folder"}});
  return {"run",
          {"FILE"},
          "Solve the problem of a run file, or of an .nl file.",
          with_output_flags(flags),
          run};
}

Command resume_command() {
  std::vector<Flag> flags = run_file_flags();
  std::erase_if(flags,
                [](const Flag& flag) { return flag.name == "pipeline" || flag.name == "seed"; });
  return {"resume",
          {"DIR"},
          "Go on with a kept run; `--set budget.evaluations=N` extends it.",
          with_output_flags(flags),
          resume};
}

Command check_command() {
  std::vector<Flag> flags = run_file_flags();
  flags.push_back(
      {"evaluate", "", "also call the model once, at the start, and show what it gave"});
  flags.push_back({"load", "", "also load the libraries of plugins from outside the installation"});
  return {"check",
          {"FILE"},
          "Check a run file without evaluating, and show its pipeline.",
          flags,
          check};
}

}  // namespace ravine::cli
