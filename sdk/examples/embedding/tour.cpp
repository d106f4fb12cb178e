// The rest of the C++ API: run files, observers, a stage of the program's own, and ask and tell.
#include <cmath>
#include <iostream>
#include <ravine/ravine.hpp>

namespace {

using namespace ravine;

constexpr const char* valley = R"(
problem:
  variables: {x: [-2, 3], y: [-2, 3]}
  minimize: 100*(y - x^2)^2 + (1 - x)^2
)";

Result from_yaml() {
  Solver solver = Solver::from_text(valley);  // Or Solver::from_file(path).
  solver.pipeline("[random-search, bfgs]").budget(5000).seed(7);
  solver.observe({
      .on_progress = [](const Progress& now) { return now.seconds < 60; },  // False cancels.
      .on_stage_end =
          [](const StagePlace& stage, const Ending& ending) {
            if (stage.depth == 0) std::clog << stage.name << ": " << ending.message << '\n';
          },
  });
  return solver.run();
}

Ending round_off(Stage& stage) {
  Vector x = stage.candidates()[0].x;
  for (double& value : x) value = std::round(value);
  stage.problem().evaluate(stage.problem().clamp(x));  // The host keeps it if it is better.
  return stalled("tried the nearest whole numbers");
}

Result with_own_stage() {
  static constexpr ravine_plugin plugin = stage_plugin<round_off>("round-off");
  Solver solver = Solver::from_text(valley);
  solver.add_plugin(
      "{name: round-off, kind: method, interface: 1, summary: Rounds., handles: [bounds]}", plugin);
  return solver.pipeline("[nelder-mead, round-off]").run();
}

double simulate(Values x) { return std::pow(x[0] - 1, 2) + std::pow(x[1] - 1, 2); }

Result by_ask_and_tell() {
  Shape shape;
  shape.variables = {{"x", -2, 3}, {"y", -2, 3}};
  Solver solver(shape);
  AskTell search(solver.pipeline("cma-es").budget(2000));
  while (!search.ask().empty()) {
    for (const Call& call : search.ask()) call.objective = simulate(call.x);  // Or call.fail().
    search.tell();
  }
  return search.result();
}

}  // namespace

int main() {
  for (const Result& result : {from_yaml(), with_own_stage(), by_ask_and_tell()}) {
    std::cout << "x = " << result["x"] << ", y = " << result["y"] << '\n';
    if (!(result.objective < 1e-10)) return 1;
  }
}
