#include "support/solve.hpp"

namespace ravine::test {
namespace {

Solver solver_for(const std::string& yaml, const std::string& pipeline) {
  Solver solver = Solver::from_text(yaml);
  if (!pipeline.empty()) solver.pipeline(pipeline);
  return solver;
}

}  // namespace

Result solve(const std::string& yaml, const std::string& pipeline) {
  return solver_for(yaml, pipeline).run();
}

std::vector<Row> Trace::of(const std::string& stage) const {
  std::vector<Row> found;
  for (const Row& row : rows) {
    if (row.stage == stage) found.push_back(row);
  }
  return found;
}

Trace trace(const std::string& yaml, const std::string& pipeline) {
  Trace trace;
  const auto keep = [&](const Iteration& it) {
    Row row{std::string(it.stage.name), Vector(it.x.begin(), it.x.end()), it.objective, {}};
    for (std::size_t i = 0; i < it.names.size(); ++i) row.quantities[it.names[i]] = it.values[i];
    trace.rows.push_back(std::move(row));
  };
  trace.result = solver_for(yaml, pipeline).observe({.on_iteration = keep}).run();
  return trace;
}

std::string refusal(const std::string& yaml, const std::string& pipeline) {
  try {
    solver_for(yaml, pipeline).check();
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

}  // namespace ravine::test
