// `ravine report`, `ravine compare` and `ravine schema`.
#include <fmt/format.h>

#include <charconv>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <ravine/comparison.hpp>
#include <ravine/report.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/interrupt.hpp"

namespace ravine::cli {
namespace {

int report(const Arguments& arguments) {
  print(write_report(arguments.operands[0], {arguments.values("plot"), arguments.has("load")}) +
        '\n');
  return 0;
}

int schema(const Arguments& arguments) {
  const Catalog catalog(arguments.values("plugin-path"));
  for (const std::string& warning : catalog.warnings()) log(LogLevel::warning, warning);
  print(run_file_schema(catalog));
  return 0;
}

/// The flag's value, if it is given. `rule` puts `holds` into words.
std::optional<double> number_flag(const Arguments& arguments, const std::string& flag,
                                  const char* rule, bool (*holds)(double)) {
  if (!arguments.has(flag)) return std::nullopt;
  const std::string text = arguments.value(flag);
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(number) ||
      !holds(number))
    throw UsageError(fmt::format("`--{}` must be {}, not `{}`", flag, rule, text));
  return number;
}

ComparisonPlan plan_for(const Arguments& arguments) {
  ComparisonPlan plan{arguments.operands[0], settings_of(arguments),
                      arguments.values("plugin-path"), arguments.values("pipeline")};
  const auto seeds =
      number_flag(arguments, "seeds", "a whole number from 1 to 10000",
                  [](double n) { return n >= 1 && n <= 10'000 && n == std::floor(n); });
  plan.seeds = static_cast<std::size_t>(seeds.value_or(0));
  plan.optimum = number_flag(arguments, "optimum", "a number", [](double) { return true; });
  plan.tolerance = number_flag(arguments, "tolerance", "a number above 0", [](double t) {
                     return t > 0;
                   }).value_or(plan.tolerance);
  if (arguments.has("quiet")) return plan;
  plan.on_turn = [start = std::chrono::steady_clock::now()](const std::string& pipeline,
                                                            std::size_t number, std::size_t count) {
    if (std::chrono::steady_clock::now() - start > std::chrono::milliseconds(500))
      log(LogLevel::info, fmt::format("{} of {}: {}", number, count, pipeline));
  };
  return plan;
}

int compare(const Arguments& arguments) {
  const std::filesystem::path page = arguments.value("report");
  if (arguments.has("report") && page.extension() != ".html")
    throw UsageError("`--report` needs the name of a file that ends in .html");
  if (page.has_parent_path() && !std::filesystem::is_directory(page.parent_path()))
    throw UsageError(fmt::format("`--report`: there is no folder {}", page.parent_path().string()));

  Comparer comparer(plan_for(arguments));
  const CancelOnSignal cancel(comparer);
  const Comparison comparison = comparer.run();
  print(arguments.has("json") ? to_json(comparison) + '\n' : to_text(comparison));
  if (!page.empty()) write_report(comparison, page.string());
  return comparison.interrupted ? exit_code(Status::interrupted) : 0;
}

}  // namespace

Command report_command() {
  return {"report",
          {"DIR"},
          "Write DIR/report.html, with plots of a kept run.",
          {{"plot", "VARIABLE", "plot this variable, not the first six; may be repeated", true},
           {"load", "", "load a model from outside the installation, to draw its level lines"}},
          report};
}

Command compare_command() {
  std::vector<Flag> flags = run_file_flags();
  std::erase_if(flags, [](const Flag& flag) { return flag.name == "pipeline"; });
  flags.insert(flags.begin(),
               {{"pipeline", "NAME|FILE|YAML",
                 "one to compare; may be repeated. With none, every method", true},
                {"seeds", "N", "run each with this many seeds (5; 1 for a costly model)"},
                {"optimum", "VALUE", "the objective to reach (the target, or else the best found)"},
                {"tolerance", "T", "a success is within T * max(1, |optimum|) of it (1e-6)"},
                {"report", "FILE.html", "also write a page with the curves overlaid"},
                {"json", "", "print the comparison as JSON"},
                {"quiet", "", "print no progress"}});
  return {
      "compare", {"FILE"}, "Run several pipelines on one problem, and rank them.", flags, compare};
}

Command schema_command() {
  return {"schema",
          {},
          "Print a JSON Schema for run files, for completion in editors.",
          {plugin_path_flag()},
          schema};
}

}  // namespace ravine::cli
