// A comparison as text, as JSON and as a page.
#include "ravine/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "evaluation/traps.hpp"
#include "report/page.hpp"
#include "report/text_table.hpp"

namespace ravine {
namespace {

using host::TextRow;

std::string shown(double value, int digits) {
  return std::isfinite(value) ? fmt::format("{:.{}g}", value, digits) : "-";
}

/// "converged", or "3 converged, 2 budget".
std::string endings(const Contender& contender) {
  std::map<Status, std::size_t> counts;
  for (const ComparedRun& run : contender.runs) ++counts[run.status];
  std::string text;
  for (const auto& [status, count] : counts) {
    if (counts.size() > 1) text += fmt::format("{}{} ", text.empty() ? "" : ", ", count);
    text += to_string(status);
  }
  return text;
}

/// At most about `most` of its steps, with the last.
Value history_of(const ComparedRun& run, std::size_t most) {
  Value steps = Value::list();
  const std::size_t size = run.history.size();
  for (std::size_t i = 0; i < size; ++i) {
    if (host::is_among_evenly_spaced(i, size, most))
      steps.add(Vector{static_cast<double>(run.history[i].cost), run.history[i].objective});
  }
  return steps;
}

Value value_of(const Comparison& comparison, std::size_t steps_per_run) {
  Value pipelines = Value::list();
  for (const Contender& c : comparison.contenders) {
    Value runs = Value::list();
    for (const ComparedRun& run : c.runs) {
      runs.add(Value::map({{"seed", run.seed},
                           {"status", std::string(to_string(run.status))},
                           {"message", run.message},
                           {"objective", run.objective},
                           {"feasible", run.feasible},
                           {"success", run.success},
                           {"error", run.error},
                           {"iterations", run.iterations},
                           {"cost", run.cost},
                           {"cost_to_reach", run.cost_to_reach},
                           {"seconds", run.seconds},
                           {"history", history_of(run, steps_per_run)}}));
    }
    const double rate = static_cast<double>(c.successes) / static_cast<double>(c.runs.size());
    pipelines.add(Value::map({{"pipeline", c.pipeline},
                              {"success_rate", rate},
                              {"objective", c.objective},
                              {"error", c.error},
                              {"iterations", c.iterations},
                              {"cost", c.cost},
                              {"cost_to_reach", c.cost_to_reach},
                              {"seconds", c.seconds},
                              {"runs", runs}}));
  }
  return Value::map({{"format", 1},
                     {"name", comparison.name},
                     {"maximize", comparison.maximize},
                     {"optimum", comparison.optimum},
                     {"optimum_given", comparison.is_optimum_given},
                     {"tolerance", comparison.tolerance},
                     {"budget", comparison.budget == INT64_MAX ? Value() : comparison.budget},
                     {"interrupted", comparison.interrupted},
                     {"pipelines", pipelines}});
}

}  // namespace

std::string to_text(const Comparison& comparison) {
  const host::HeldTraps held;
  std::vector<TextRow> rows{{"pipeline", "success", "objective", "error", "iterations",
                             "cost to reach", "cost", "seconds", "ended"}};
  std::string failures;
  for (const Contender& c : comparison.contenders) {
    std::string name = c.pipeline;
    std::replace(name.begin(), name.end(), '\n', ' ');
    rows.push_back({name, fmt::format("{}/{}", c.successes, c.runs.size()), shown(c.objective, 9),
                    shown(c.error, 2), shown(c.iterations, 15), shown(c.cost_to_reach, 15),
                    shown(c.cost, 15), shown(c.seconds, 2), endings(c)});
    const auto failed = std::find_if(c.runs.begin(), c.runs.end(),
                                     [](const auto& run) { return run.status == Status::failed; });
    if (failed != c.runs.end()) failures += fmt::format("{}: {}\n", name, failed->message);
  }
  std::string text = comparison.name.empty() ? "" : comparison.name + "\n\n";
  text += host::text_table(std::move(rows), "", SIZE_MAX) + "\nEach figure is a median over seeds";
  if (comparison.budget != INT64_MAX)
    text += fmt::format(", with a budget of {} for each run", comparison.budget);
  text += std::isnan(comparison.optimum)
              ? ".\nNo run found an answer.\n"
              : fmt::format(".\nA success is a feasible answer within {:.2g} of {:.9g}, {}.\n",
                            comparison.tolerance, comparison.optimum,
                            comparison.is_optimum_given ? "the value to reach"
                                                        : "the best that any run found");
  if (comparison.interrupted) text += "Interrupted: only the runs that were complete are shown.\n";
  return host::printable(failures.empty() ? text : text + '\n' + failures);
}

std::string to_json(const Comparison& comparison) {
  return to_json(value_of(comparison, SIZE_MAX));
}

void write_report(const Comparison& comparison, const std::string& file) {
  const host::HeldTraps held;
  constexpr std::size_t steps_in_all = 150'000;
  std::size_t runs = 1;
  for (const Contender& contender : comparison.contenders) runs += contender.runs.size();
  const Value all = value_of(comparison, std::max<std::size_t>(steps_in_all / runs, 2));
  host::write_page(file, to_json(Value::map({{"comparison", all}})));
}

}  // namespace ravine
