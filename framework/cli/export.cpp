// `ravine export`: a kept run's evaluations, or its front, as CSV.
#include <fmt/format.h>

#include <ravine/kept_front.hpp>
#include <ravine/kept_run.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace ravine::cli {
namespace {

/// A spreadsheet takes text that opens with one of these for a formula, unless an apostrophe
/// stands before it.
std::string text_cell(std::string_view text) {
  std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell.find_first_of(",;\"\t\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

int export_front(const std::string& folder) {
  const KeptFront front = read_front(folder);
  if (front.designs.empty()) {
    log(LogLevel::warning, "the run has no front: that takes `criteria`, and a feasible point");
    return 1;
  }
  std::string text = "design";
  for (const auto* names : {&front.criteria, &front.variables}) {
    for (const std::string& name : *names) text += ',' + text_cell(name);
  }
  for (const std::string& name : front.constraints) text += ',' + text_cell("margin of " + name);
  for (std::size_t d = 0; d < front.designs.size(); ++d) {
    const KeptFront::Design& design = front.designs[d];
    text += fmt::format("\n{}", d + 1);
    for (const auto* numbers : {&design.criteria, &design.x, &design.margins}) {
      for (const double number : *numbers) text += fmt::format(",{}", number);
    }
  }
  print(text + '\n');
  return 0;
}

int export_run(const Arguments& arguments) {
  if (arguments.has("front")) return export_front(arguments.operands[0]);
  const KeptRun run(arguments.operands[0]);
  std::string text = "evaluation,cost,stage,failed,objective,violation";
  for (const auto* names : {&run.variables(), &run.constraints(), &run.outputs()}) {
    for (const std::string& name : *names) text += ',' + text_cell(name);
  }
  text += '\n';

  const bool is_whole = run.for_each_evaluation([&](const KeptEvaluation& e) {
    text += fmt::format("{},{},{},{:d},", e.number, e.cost, text_cell(e.stage), e.failed);
    text += e.failed ? "," : fmt::format("{},{}", e.objective, e.violation);
    for (const auto numbers : {e.x, e.constraints, e.outputs}) {
      for (const double number : numbers) text += fmt::format(",{}", number);
    }
    if (e.failed) text.append(run.constraints().size() + run.outputs().size(), ',');
    text += '\n';
    if (constexpr std::size_t block = 1U << 16U; text.size() > block)
      print(std::exchange(text, {}));
  });
  print(text);
  if (!is_whole)
    log(LogLevel::warning,
        "the journal is torn, so the last evaluations are missing; `ravine resume` mends it");
  return 0;
}

}  // namespace

Command export_command() {
  return {"export",
          {"DIR"},
          "Print the evaluations of a kept run as CSV.",
          {{"front", "", "Print only the designs of its front, with their criteria and margins."}},
          export_run};
}

}  // namespace ravine::cli
