// The result as a person reads it.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ravine/result.hpp>

#include "config/run_file.hpp"
#include "config/words.hpp"
#include "evaluation/traps.hpp"
#include "report/findings_text.hpp"
#include "report/text_table.hpp"

namespace ravine {
namespace {

using host::counted;
using host::text_table;
using host::TextRow;

std::string figure(double value) { return std::isnan(value) ? "-" : fmt::format("{:.9g}", value); }

std::string headline(const Result& result) {
  constexpr std::array<const char*, 8> words{"Converged", "Target reached", "Budget spent",
                                             "Stalled",   "Infeasible",     "Unbounded",
                                             "Failed",    "Interrupted"};
  std::string text = words.at(static_cast<std::size_t>(result.status));
  if (!result.message.empty()) text += ": " + result.message;
  return host::printable(result.name.empty() ? text : result.name + '\n' + text) + '\n';
}

std::string objective_line(const Result& result) {
  const std::string note =
      result.feasible ? "" : fmt::format(", with a constraint broken by {:.3g}", result.violation);
  return fmt::format("\nObjective  {} ({}{})\n", figure(result.objective),
                     result.maximize ? "maximized" : "minimized", note);
}

std::string bound_line(const Result& result) {
  if (result.proved || std::isnan(result.bound)) return "";
  return fmt::format("Bound      {} (no feasible point is {})\n", figure(result.bound),
                     result.maximize ? "higher" : "lower");
}

std::string variable_lines(const Result& result) {
  std::vector<TextRow> rows;
  for (std::size_t i = 0; i < result.x.size(); ++i) {
    const Variable& v = result.variables[i];
    const double x = result.x[i];
    const char* place = v.lower == v.upper ? "fixed"
                        : x == v.lower     ? "at its lower bound"
                        : x == v.upper     ? "at its upper bound"
                                           : "";
    const bool has_range = v.lower < v.upper && (std::isfinite(v.lower) || std::isfinite(v.upper));
    rows.push_back({v.name, figure(x),
                    has_range ? fmt::format("in [{:g}, {:g}]", v.lower, v.upper) : "", place});
  }
  return "\nVariables\n" + text_table(std::move(rows));
}

std::string constraint_lines(const Result& result) {
  std::vector<TextRow> rows;
  for (const ConstraintResult& c : result.constraints) {
    const bool is_broken = c.margin < -c.tolerance;
    const std::string margin = c.equality ? fmt::format("off by {:.3g}", -c.margin + 0.0)
                                          : fmt::format("margin {:.6g}", c.margin);
    rows.push_back({c.name, margin,
                    is_broken                                ? "BROKEN"
                    : !c.equality && c.margin <= c.tolerance ? "at its limit"
                                                             : ""});
  }
  return rows.empty() ? "" : "\nConstraints\n" + text_table(std::move(rows));
}

/// A long vector, such as a simulator's curve, takes one line.
std::string output_lines(const Value& outputs) {
  constexpr std::size_t longest_listed = 40;
  const auto& names = outputs.keys();
  std::vector<TextRow> rows;
  for (std::size_t first = 0, end = 0; first < names.size(); first = end) {
    const std::string vector = names[first].substr(0, names[first].find('['));
    Vector values{outputs.items()[end++].number()};
    for (; end < names.size() && names[end].starts_with(vector + '['); ++end)
      values.push_back(outputs.items()[end].number());
    if (values.size() > longest_listed) {
      const auto [least, most] = std::ranges::minmax(values);
      rows.push_back({vector, fmt::format("{} numbers from {} to {}; --json has them all",
                                          values.size(), figure(least), figure(most))});
      continue;
    }
    for (std::size_t k = first; k < end; ++k) rows.push_back({names[k], figure(values[k - first])});
  }
  return rows.empty() ? "" : "\nOutputs\n" + text_table(std::move(rows));
}

/// Of an inner stage, only a table is of interest, and only if that stage ran once.
bool is_worth_showing(const StageResult& stage, bool is_outermost) {
  const auto& found = stage.findings.items();
  const auto is_list = [](const Value& finding) { return finding.kind() == RAVINE_LIST; };
  return !found.empty() && (stage.runs == 1 || stage.findings["front"]) &&
         stage.name != host::final_check &&
         (is_outermost || std::any_of(found.begin(), found.end(), is_list));
}
void add_stages(const std::vector<StageResult>& stages, const std::string& indent,
                std::vector<TextRow>& rows, std::string& findings) {
  for (const StageResult& stage : stages) {
    rows.push_back({indent + stage.name + (stage.runs > 1 ? fmt::format(" ×{}", stage.runs) : ""),
                    std::to_string(stage.cost), figure(stage.objective),
                    std::string(to_string(stage.status))});
    if (is_worth_showing(stage, indent.size() == 2)) {
      findings +=
          fmt::format("\nFound by {}\n{}", stage.name, host::value_text(stage.findings, "  "));
    }
    add_stages(stage.stages, indent + "  ", rows, findings);
  }
}

std::string stage_lines(const Result& result) {
  std::vector<TextRow> rows{{"Stages", "cost", "best", "ended"}};
  std::string findings;
  add_stages(result.stages, "  ", rows, findings);
  return rows.size() == 1 ? "" : findings + '\n' + text_table(std::move(rows), "");
}

std::string cost_line(const Result& result) {
  const Evaluations& counts = result.evaluations;
  std::string parts = counted(counts.values, "value");
  if (counts.gradients > 0) parts += ", " + counted(counts.gradients, "gradient");
  if (counts.hessians > 0) parts += ", " + counted(counts.hessians, "Hessian");
  if (counts.failed > 0) parts += fmt::format("; {} failed", counts.failed);
  if (counts.reused > 0) parts += fmt::format("; {} reused", counts.reused);
  return fmt::format("\nCost {} ({}) in {:.3g} s, seed {}\n", counts.cost(), parts, result.seconds,
                     result.seed);
}

}  // namespace

std::string point_text(const Result& result) {
  const host::HeldTraps held;
  return objective_line(result) + bound_line(result) + variable_lines(result) +
         constraint_lines(result) + output_lines(result.outputs);
}

std::string to_text(const Result& result) {
  const host::HeldTraps held;
  std::string text = headline(result);
  if (!std::isnan(result.objective)) {
    text += point_text(result) + host::findings_text(result);
  }
  return text + stage_lines(result) + cost_line(result);
}

}  // namespace ravine
