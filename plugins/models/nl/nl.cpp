// The `nl` model. It reads the file into the formula engine's graph, so that all which follows is
// what a run file's formulas get.
#include <cmath>
#include <fstream>
#include <ravine/plugin.hpp>

#include "compiled_model.hpp"
#include "names.hpp"
#include "segments.hpp"

namespace ravine::nl {
namespace fs = std::filesystem;
namespace {

std::string read_bytes(const fs::path& path, Node named_at) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  if (error) named_at.reject("cannot read " + path.string() + ": " + error.message());
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes)))
    named_at.reject("cannot read " + path.string());
  return bytes;
}

/// With none, any feasible point will do.
Objective chosen_objective(const Contents& contents, Node option) {
  const std::size_t number = option.count_or(contents.objectives.empty() ? 0 : 1);
  if (number > contents.objectives.size())
    option.reject("the model's objectives end at " + std::to_string(contents.objectives.size()));
  return number == 0 ? Objective{} : contents.objectives[number - 1];
}

/// The program's `-AMPL` takes the sign of a dual from the ends of these names.
void add_constraints(const Row& row, const std::string& name, formula::Graph& graph,
                     formula::Functions& functions, Shape& shape) {
  const auto add = [&](const char* side, formula::Term low, formula::Term high) {
    shape.constraints.push_back({name + side, row.lower == row.upper});
    functions.constraints.push_back(graph.subtract(low, high));
  };
  if (row.lower == row.upper) return add("", row.body, row.upper);
  if (row.lower > -infinity) add(" (lower)", row.lower, row.body);
  if (row.upper < infinity) add(" (upper)", row.body, row.upper);
}

/// A program may write bounds that leave a variable no value. That model is infeasible, and no
/// slip of the pen, so the upper bound becomes a constraint which cannot hold.
void part_crossed_bounds(std::size_t place, formula::Graph& graph, formula::Functions& functions,
                         Shape& shape) {
  Variable& variable = shape.variables[place];
  const double least = variable.integer ? std::ceil(variable.lower) : variable.lower;
  if (least <= variable.upper || !std::isfinite(least - variable.upper)) return;
  add_constraints({.body = graph.input(place), .upper = variable.upper}, variable.name, graph,
                  functions, shape);
  variable.start = variable.lower = variable.upper = least;
}

Model read_model(const Setup& setup, const fs::path& path) {
  const std::string bytes = read_bytes(path, setup.option("file"));
  Scanner in(bytes);
  const Header header = read_header(in);
  const auto beside = [&](const char* ending) { return fs::path(path).replace_extension(ending); };
  const auto columns = read_names(setup, beside(".col"), header.variables, 0, "_svar");
  const auto rows =
      read_names(setup, beside(".row"), header.constraints, header.objectives, "_scon");
  const std::vector<std::size_t> places = places_by_vector(columns);
  Contents contents = read_segments(in, header, places);

  Shape shape;
  formula::Functions functions;
  shape.variables.resize(header.variables);
  for (std::size_t i = 0; i < header.variables; ++i) {
    shape.variables[places[i]] = contents.variables[i];
    shape.variables[places[i]].name = columns[i];
  }
  for (std::size_t j = 0; j < header.constraints; ++j)
    add_constraints(contents.rows[j], rows[j], contents.graph, functions, shape);
  for (std::size_t place = 0; place < header.variables; ++place)
    part_crossed_bounds(place, contents.graph, functions, shape);
  const Objective goal = chosen_objective(contents, setup.option("objective"));
  functions.objective =
      goal.maximize ? contents.graph.apply(formula::Op::negate, goal.body) : goal.body;
  if (goal.maximize) shape.flags |= RAVINE_MAXIMIZE;
  return formula::compile_model(setup, std::move(contents.graph), functions, std::move(shape));
}

Model open(const Setup& setup) {
  const fs::path path = fs::path(setup.folder()) / setup.option("file").text();
  setup.depend(path);
  try {
    return read_model(setup, path);
  } catch (const FileFault& fault) {
    setup.complain_in_file(path, fault.line, 1, fault.what());
    throw Stopped{};
  }
}

}  // namespace
}  // namespace ravine::nl

RAVINE_MODEL("nl", ravine::nl::open)
