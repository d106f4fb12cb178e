// The adapters for NLopt and Ipopt.
#include <future>

#include "support/optional.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

using Catch::Contains;

std::string problem(const std::string& variables, const std::string& goal) {
  return "verify: false\nproblem:\n  variables: {" + variables + "}\n  " + goal + '\n';
}

std::string nlopt(const std::string& algorithm) { return "nlopt: {algorithm: " + algorithm + "}"; }

const std::string bowl = problem("x: [-4, 5], y: [-3e-6, 7e-6]",
                                 "minimize: (x - 1)^2 + (1e6*y - 3)^2 + (x - 1)*(1e6*y - 3)");
const std::string disc =
    problem("x: [-2, 2], y: [-2, 2]", "minimize: -3*x - 4*y\n  subject_to: {disc: x^2 + y^2 <= 1}");
const std::string ring = problem("x: {lower: -2, upper: 2, start: 1}, y: [-2, 2]",
                                 "minimize: -3*x - 4*y\n  subject_to: {ring: x^2 + y^2 == 1}");
const std::string ripples =
    problem("x: [-5, 5], y: [-5, 4]", "minimize: x^2 + y^2 + 3*sin(2*x + y)^2 + sin(5*y)");

/// These pipelines, and `ipopt` where it is built.
std::vector<std::string> with_ipopt(std::vector<std::string> pipelines) {
  if (is_built("ipopt")) pipelines.emplace_back("ipopt");
  return pipelines;
}

TEST_CASE("each NLopt algorithm solves a badly scaled bowl") {
  for (const char* algorithm :
       {"bobyqa", "cobyla", "nelder-mead", "subplex", "praxis", "mma", "ccsaq", "slsqp", "l-bfgs",
        "truncated-newton", "variable-metric", "auglag", "direct", "direct-l", "crs", "mlsl"}) {
    CAPTURE(algorithm);
    CHECK(solve(bowl, nlopt(algorithm)).objective < 1e-6);
  }
  // The evolution strategies only find the basin.
  for (const char* algorithm : {"esch", "isres"})
    CHECK(solve(bowl, nlopt(algorithm)).objective < 1e-2);
  CHECK(
      solve(problem("x: {}, y: {}", "minimize: (x - 1)^2 + (x - y)^4"), nlopt("newuoa")).objective <
      1e-10);
}

TEST_CASE("the adapters meet constraints") {
  for (const std::string& pipeline :
       with_ipopt({"nlopt", nlopt("slsqp"), nlopt("auglag"), nlopt("mma"), nlopt("ccsaq")})) {
    CAPTURE(pipeline);
    CHECK_THAT(solve(disc, pipeline).objective, near(-5, 1e-5));
    if (pipeline == nlopt("mma") || pipeline == nlopt("ccsaq")) {
      CHECK_THAT(refusal(ring, pipeline), Contains("`ring`"));  // They take no equalities.
    } else {
      CHECK_THAT(solve(ring, pipeline).objective, near(-5, 1e-5));
    }
  }
}

TEST_CASE("the adapters survive failed points, and keep to bounds and budgets") {
  for (const std::string& pipeline :
       with_ipopt({nlopt("bobyqa"), nlopt("cobyla"), nlopt("subplex"), nlopt("mma"), nlopt("slsqp"),
                   nlopt("l-bfgs"), nlopt("truncated-newton")})) {
    CAPTURE(pipeline);
    const Result holes = solve(
        problem("x: {start: 50}, y: {start: 9}", "minimize: x + y - log(x) - log(y)"), pipeline);
    CHECK_THAT(holes.objective, near(2, 1e-7));

    const Result edge = solve(problem("x: [0, 1]", "minimize: (1 - x)^2.5 - x"), pipeline);
    CHECK_THAT(edge.objective, near(-1, 1e-7));
    CHECK(edge.evaluations.failed == 0);

    const Result slope = solve(problem("x: {}, y: {}", "minimize: x + y"), pipeline);
    CHECK(slope.status == Status::unbounded);

    const Result cut = solve(ripples + "budget: {evaluations: 7}", pipeline);
    CHECK(cut.status == Status::budget);
    CHECK(cut.evaluations.cost() <= 7);
  }
}

TEST_CASE("an algorithm that does not fit is refused before the search") {
  CHECK_THAT(refusal(disc, nlopt("bobyqa")), Contains("`disc`") && Contains("`cobyla`"));
  CHECK_THAT(refusal(ring, nlopt("mma")), Contains("`ring`") && Contains("`slsqp`"));
  CHECK_THAT(refusal(bowl, nlopt("newuoa")), Contains("bounds on `x`"));
  CHECK_THAT(refusal(problem("x: {}", "minimize: x^2"), nlopt("direct")), Contains("finite box"));
  CHECK_THAT(refusal(bowl, "nlopt: {algorithm: crs, population: 2}"), Contains("at least 3"));
}

TEST_CASE("searches side by side, and on several threads, do not disturb one another") {
  for (const std::string& child : with_ipopt({nlopt("praxis"), nlopt("crs")})) {
    const auto run = [&](int width) {
      Result result = Solver::from_text(ripples)
                          .pipeline("multistart: {starts: 4, width: " + std::to_string(width) +
                                    ", pipeline: [" + child + "]}")
                          .run();
      Vector ends;
      for (const Value& start : result.stages[0].findings["starts"].items()) {
        ends.push_back(start["value"].number());
      }
      return ends;
    };
    CAPTURE(child);
    const Vector alone = run(1);
    auto other_thread = std::async(std::launch::async, run, 4);
    CHECK(alone.size() == 4);
    CHECK(run(4) == alone);
    CHECK(other_thread.get() == alone);
  }
}

TEST_CASE("an adapter may run inside its own objective") {
  for (const std::string& pipeline : with_ipopt({"nlopt"})) {
    Shape shape;
    shape.variables.push_back({.name = "a", .lower = -9, .upper = 9});
    Solver solver(Model::pointwise(shape, [&](const Call& call) {
      const double inner = Solver::from_text(disc).pipeline(pipeline).run().objective;
      call.objective = (call.x[0] - inner) * (call.x[0] - inner);
    }));
    CAPTURE(pipeline);
    CHECK_THAT(solver.pipeline(pipeline).run()["a"], near(-5, 1e-4));
  }
}

}  // namespace
}  // namespace ravine::test
