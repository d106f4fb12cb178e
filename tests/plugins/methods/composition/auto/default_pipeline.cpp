// The ways in which optimizers let their users down, each put to the default pipeline.
#include <cmath>
#include <filesystem>
#include <random>

#include "support/solve.hpp"

namespace ravine::test {
namespace {

struct Case {
  std::string variables;
  std::string goal;
  double objective = not_a_number;
  double tolerance = 1e-8;
};

std::string run_file(const Case& c, bool black_box) {
  return "problem:\n  variables: {" + c.variables + "}\n  " + c.goal +
         (black_box ? "\n  derivatives: finite-differences\n" : "\n");
}

const Case rosenbrock{"x: {start: -1.2}, y: {start: 1}", "minimize: 100*(y - x^2)^2 + (1 - x)^2"};

TEST_CASE("the default pipeline finds the minimum, and says so") {
  const bool black_box = GENERATE(false, true);
  for (const Case& c : std::vector<Case>{
           {"x: {lower: 0.5e-12, upper: 1.5e-12}", "minimize: 1e12*x", 0.5},
           {"x: {lower: 0, upper: 4, start: 4}", "minimize: x^2 - 3", -3},
           {"x: {lower: 0, start: 1}", "minimize: sqrt(x)", 0, 1e-5},
           {"x: {start: 5}", "minimize: x - log(x)", 1},
           {"x: [-1, 2]", "minimize: sqrt(x) + (x - 1)^2", 0.9266582, 1e-6},
           {"x: {lower: -5, upper: 5, start: -1}", "minimize: x - log(x)", 1},
           {"x: {start: 1}", "equations: [x^2 - 2*x == 0]", 0, 1e-12},
           {"x: {start: 150}", "equations: [100*exp(-0.03*x) == 100]", 0, 1e-12},
           {"x: {size: 3, lower: [0, 0, 2], upper: [10, 10, 2], start: 2}",
            "minimize: sum(i = 1..2, 100*(x[i + 1] - x[i]^2)^2 + (1 - x[i])^2)", 0.2070047115},
           {"x: {lower: -100, upper: 100, start: 17}", "minimize: if(x == 17, -10, -7)", -10},
           {"x: [-10, 10]", "minimize: (x - 3)^2", 0},
           {"n: {type: integer}", "minimize: (n - 2.6)^2", 0.16},
           {"x: {}, y: {}", "minimize: x^2 - y^2 + y^4", -0.25},
           {"x: {start: 3}, y: {start: -2}", "minimize: 10*abs(x - y) + (x + y - 2)^2", 0, 1e-6},
           {"x: {start: -120}, y: {start: 100}", rosenbrock.goal, 0},
           {"x: {start: 0}, y: {start: 1}",
            "minimize: (1e4*x*y - 1)^2 + (exp(-x) + exp(-y) - 1.0001)^2", 0, 1e-10},
           {"x: {start: 1}, y: {start: 1}", "minimize: (x - 1e6)^2 + (1e6*y - 3)^2", 0},
       }) {
    const Result result = solve(run_file(c, black_box));
    CAPTURE(c.goal, black_box, result.message);
    CHECK(result.status == Status::converged);
    CHECK_THAT(result.objective, near(c.objective, c.tolerance));
  }
}

TEST_CASE("the default pipeline never calls the model outside its bounds") {
  const bool black_box = GENERATE(false, true);
  for (const char* goal : {"minimize: 1 - x^2", "minimize: (1 - x)^1.5 - x"}) {
    const Result result = solve(run_file({"x: [0, 1]", goal}, black_box));
    CAPTURE(goal, black_box);
    CHECK_THAT(result["x"], near(1, 1e-12));
    // The second has no second derivative at its bound, so asking for one there fails.
    if (black_box) CHECK(result.evaluations.failed == 0);
  }
  const Result outside =
      solve(run_file({"y: {lower: -1.5, upper: 1.5, start: -3}", "minimize: y"}, black_box));
  CHECK(outside.objective == -1.5);
  CHECK_FALSE(outside.warnings.empty());
}

TEST_CASE("the default pipeline claims no success where there is none") {
  const bool black_box = GENERATE(false, true);
  const auto result_of = [&](const Case& c) {
    return solve(run_file(c, black_box) + "budget: {evaluations: 100000}");
  };
  CAPTURE(black_box);
  CHECK(result_of({"x: {start: 1}", "residuals: [1e200*(1 + x^2)]"}).status == Status::failed);
  const Result split =
      result_of({"x: {}, y: {}", "minimize: x^2 + y^2\n  subject_to: [x >= 1, x <= 0]"});
  CHECK(split.status == Status::infeasible);
  CHECK(split.violation >= 0.5);
  CHECK(result_of({"x: {start: 1}", "equations: [x^2 + 1 == 0]"}).status == Status::infeasible);
  CHECK(result_of({"x: [-1, 2]", "equations: [1/x == 0]"}).status == Status::infeasible);
  CHECK(result_of({"x: {start: 1}", "equations: [1/x == 0]"}).status == Status::infeasible);
  for (const char* goal : {"minimize: x + y^2", "minimize: x^3 + y^2", "minimize: x*y"}) {
    const Result result = result_of({"x: {}, y: {}", goal});
    CAPTURE(goal);
    CHECK(result.status == Status::unbounded);
    CHECK(result.evaluations.cost() <= 1000);
  }
}

TEST_CASE("with every variable fixed there is one evaluation") {
  const Result result = solve(
      run_file({"a: [5, 5], b: [5, 5], c: [5, 5], d: [5, 5]", "minimize: a^3 + b^2 + c*d"}, false));
  CHECK(result.objective == 175);
  CHECK(result.evaluations.cost() == 1);
}

TEST_CASE("the default pipeline keeps to any budget, and returns its best point") {
  const bool black_box = GENERATE(false, true);
  const auto with_budget = [&](const Case& c, int budget) {
    Result result =
        solve(run_file(c, black_box) + "budget: {evaluations: " + std::to_string(budget) + "}");
    CHECK(result.evaluations.cost() <= budget);
    return result;
  };
  for (const int budget : {1, 3, 10}) {
    with_budget({"x: {size: 10, start: 1}", "minimize: sum(i = 1..10, x[i]^2)"}, budget);
  }
  for (int budget = 1; budget <= 60; ++budget) {
    const Result result = with_budget(rosenbrock, budget);
    CAPTURE(black_box, budget);
    const double x = result["x"];
    const double value = 100 * std::pow(result["y"] - x * x, 2) + std::pow(1 - x, 2);
    CHECK_THAT(result.objective, near(value, 1e-12 * value + 1e-20));
    REQUIRE_FALSE(result.history.empty());
    CHECK(result.objective == result.history.back().objective);
    CHECK((result.status == Status::budget || value < 1e-9));
  }
}

TEST_CASE("a long valley is followed to its end") {
  const Result result =
      solve(run_file({"x: {size: 100, start: -1.2}",
                      "minimize: sum(i = 1..99, 100*(x[i + 1] - x[i]^2)^2 + (1 - x[i])^2)"},
                     false));
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["x[100]"], near(1, 1e-5));
}

TEST_CASE("a resumed run ends as an unbroken one does") {
  const std::string text = run_file(rosenbrock, true) + "budget: {evaluations: 500}";
  const auto folder = std::filesystem::temp_directory_path() /
                      ("ravine-resumed-" + std::to_string(std::random_device()()));
  Solver solver = Solver::from_text(text);
  Observer interrupter;
  interrupter.on_stage_end = [&](const auto&...) { solver.cancel(); };
  CHECK(solver.out(folder).observe(interrupter).run().status == Status::interrupted);

  const Result resumed = Solver::resume(folder).run();
  const Result unbroken = solve(text);
  CHECK(resumed.x == unbroken.x);
  CHECK(resumed.evaluations.cost() == unbroken.evaluations.cost());
  std::filesystem::remove_all(folder);
}

TEST_CASE("the answer depends on neither the run nor the workers") {
  const Case ripples{"x: [-5, 5], y: [-5, 4]", "minimize: x^2 + y^2 + 3*sin(2*x + y)^2 + sin(5*y)"};
  const std::string text = run_file(ripples, GENERATE(false, true)) + "seed: 0\n";
  const Result first = solve(text);
  for (const char* workers : {"workers: 1", "workers: 4"}) {
    const Result again = solve(text + workers);
    CHECK(again.x == first.x);
    CHECK(again.evaluations.cost() == first.evaluations.cost());
  }
}

}  // namespace
}  // namespace ravine::test
