#include "cli/iteration_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace ravine::cli {
namespace {

std::string indent(std::size_t depth) {
  std::string spaces(4 * depth, ' ');
  return spaces;
}

/// A row and its heading, built together so that their columns line up.
struct Columns {
  std::string heading;
  std::string row;

  void add(std::string_view name, const std::string& cell, std::size_t width) {
    width = std::max(width, name.size()) + 1;
    heading += fmt::format(" {:>{}}", name, width);
    row += fmt::format(" {:>{}}", cell, width);
  }
  void add_number(std::string_view name, double value, std::size_t digits) {
    constexpr std::size_t sign_point_and_exponent = 5;
    add(name, std::isnan(value) ? "-" : fmt::format("{:.{}g}", value, digits),
        digits + sign_point_and_exponent);
  }
};

Columns columns_of(const Iteration& iteration) {
  constexpr std::size_t most_variables = 4;
  Columns columns{indent(iteration.stage.depth), indent(iteration.stage.depth)};
  columns.add("k", std::to_string(iteration.number), 4);
  columns.add("cost", std::to_string(iteration.cost), 6);
  for (std::size_t i = 0; i < std::min(iteration.x.size(), most_variables); ++i)
    columns.add_number(iteration.variable_names[i], iteration.x[i], 7);
  if (iteration.x.size() > most_variables) columns.add("...", "...", 3);
  columns.add_number("objective", iteration.objective, 9);
  for (std::size_t i = 0; i < iteration.names.size(); ++i)
    columns.add_number(iteration.names[i], iteration.values[i], 6);
  return columns;
}

}  // namespace

std::string IterationTables::begin(const StagePlace& place) {
  std::string title(place.name);
  if (const auto parent = open_.find(place.parent); parent != open_.end()) {
    const int count = ++parent->second.children[title];
    if (count > 1) title += fmt::format(" (run {})", count);
  }
  open_[place.run] = {title, place.depth, place.parent};
  // An inner stage is shown only once it has a row.
  std::string text = place.depth == 0 ? titles(place.run) : "";
  if (!text.empty()) text.pop_back();
  return text;
}

std::string IterationTables::titles(std::uint64_t run) {
  Open& open = open_.at(run);
  const auto parent = open_.find(open.parent);
  const bool is_first = parent != open_.end() && !parent->second.is_shown;
  const std::string outer = is_first ? titles(open.parent) : "";
  const char* again = std::exchange(open.is_shown, true) ? ", continued" : "";
  last_run_ = run;
  last_heading_.clear();
  return fmt::format("{}{}{}{}\n", outer, indent(open.depth), open.title, again);
}

std::string IterationTables::row(const Iteration& iteration) {
  const Columns columns = columns_of(iteration);
  std::string text = iteration.stage.run != last_run_ ? titles(iteration.stage.run) : "";
  if (std::exchange(last_heading_, columns.heading) != columns.heading)
    text += columns.heading + '\n';
  return text + columns.row;
}

std::string IterationTables::end(const StagePlace& place, const Ending& ending) {
  const auto open = open_.extract(place.run);
  if (!open || !open.mapped().is_shown) return "";
  last_run_ = 0;
  return fmt::format("{}{} ended, {}{}{}", indent(place.depth), open.mapped().title,
                     to_string(ending.status), ending.message.empty() ? "" : ": ", ending.message);
}

}  // namespace ravine::cli
