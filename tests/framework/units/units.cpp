// The status and the answer do not depend on the units of the rows, the goal or the variables.
#include <algorithm>
#include <array>
#include <cmath>
#include <ravine/model.hpp>
#include <ravine/random.hpp>
#include <sstream>

#include "support/files.hpp"
#include "support/seeds.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

using Catch::Contains;

auto close_to(double expected, double share) { return near(expected, share * std::abs(expected)); }

std::string digits(double number) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(17);
  text << number;
  return text.str();
}

/// Powers of ten from 1e-20 to 1e20, drawn for the variables, the goal and the rows.
struct Units {
  explicit Units(int seed) {
    Random random(static_cast<std::uint64_t>(seed));
    for (double* unit : {&x, &y, &goal, &first_row, &second_row})
      *unit = std::pow(10, std::round(random.uniform(-20.5, 20.5)));
  }

  double x = 1, y = 1, goal = 1, first_row = 1, second_row = 1;
};

/// Two variables, and rows that are written as "left relation right".
struct Case {
  double start_x, start_y;
  std::string objective;  ///< None for equations.
  std::vector<std::array<std::string, 3>> rows;
  Status status;
  double x = not_a_number, y = not_a_number;
};

std::string in_units(const Case& c, const Units& units) {
  const auto times = [](double unit, const std::string& formula) {
    return digits(unit) + "*(" + formula + ")";
  };
  std::string text = "problem:\n  variables: {u: {start: " + digits(c.start_x * units.x) +
                     "}, v: {start: " + digits(c.start_y * units.y) + "}}\n  let: {x: u/" +
                     digits(units.x) + ", y: v/" + digits(units.y) + "}\n";
  if (!c.objective.empty()) text += "  minimize: " + times(units.goal, c.objective) + '\n';
  if (!c.rows.empty()) text += c.objective.empty() ? "  equations:\n" : "  subject_to:\n";
  for (std::size_t j = 0; j < c.rows.size(); ++j) {
    const double unit = j == 0 ? units.first_row : units.second_row;
    const auto& [left, relation, right] = c.rows[j];
    text += "    - " + times(unit, left) + ' ' + relation + ' ' + times(unit, right) + '\n';
  }
  return text;
}

const double root_half = std::sqrt(0.5);
const std::vector<Case> cases{
    {-1.2, 1, "100*(y - x^2)^2 + (1 - x)^2", {}, Status::converged, 1, 1},
    {0, 0, "(x - 3)^2 + exp(y - 2) - y", {}, Status::converged, 3, 2},
    {0,
     0,
     "(x - 2)^2 + (y - 1)^2",
     {{"x^2", "<=", "y"}, {"x + y", "<=", "2"}},
     Status::converged,
     1,
     1},
    {2, 0.5, "-x - y", {{"x^2 + y^2", "==", "1"}}, Status::converged, root_half, root_half},
    {5,
     5,
     "x + 4*y + 1/y",
     {{"x*y", ">=", "8"}, {"y", ">=", "0.1"}},
     Status::converged,
     16.0 / 3,
     1.5},
    {1, 0.5, "", {{"x^3 + y", "==", "31"}, {"y^3 - x", "==", "61"}}, Status::converged, 3, 4},
    {0,
     0,
     "",
     {{"exp(x) + y", "==", "3"}, {"x + 2*y", "==", "log(2) + 2"}},
     Status::converged,
     std::log(2),
     1},
    {1, 1, "x^2 + y^2", {{"x + y", ">=", "3"}, {"x + y", "<=", "2.9"}}, Status::infeasible},
    {1, 2, "", {{"x^2 + y^2", "==", "-0.01"}, {"x", "==", "y"}}, Status::infeasible},
    {1, 1, "x - y^2 + x^2", {}, Status::unbounded},
};

void check_answer(const Result& result, const Case& c, const Units& units, double share) {
  INFO(result.message);
  REQUIRE(result.status == c.status);
  if (std::isnan(c.x)) return;
  CHECK_THAT(result.x[0] / units.x, close_to(c.x, share));
  CHECK_THAT(result.x[1] / units.y, close_to(c.y, share));
}

TEST_CASE("formulas have the same status and answer in any units") {
  const Case c = GENERATE(from_range(cases));
  const Units units(GENERATE(range(1, 9)));
  const bool is_exact = GENERATE(true, false);
  const std::string text = in_units(c, units) +
                           (is_exact ? "" : "  derivatives: finite-differences\n") +
                           "budget: 20000";
  INFO(text);
  check_answer(solve(text), c, units, is_exact ? 1e-6 : 1e-4);
}

TEST_CASE("a program's own black box has the same answer in any units") {
  const Units units(GENERATE(range(1, 9)));
  const double start = GENERATE(0.0, 0.5);
  CAPTURE(units.x, units.y, units.goal, units.first_row, units.second_row, start);
  Shape shape;
  shape.variables = {{.name = "u", .start = start * units.x},
                     {.name = "v", .start = start * units.y}};
  shape.constraints = {{"parabola"}, {"line"}};
  Solver solver(Model::pointwise(shape, [&](const Call& call) {
    const double x = call.x[0] / units.x;
    const double y = call.x[1] / units.y;
    call.objective = units.goal * ((x - 2) * (x - 2) + (y - 1) * (y - 1));
    call.constraints[0] = units.first_row * (x * x - y);
    call.constraints[1] = units.second_row * (x + y - 2);
  }));
  check_answer(solver.run(), cases[2], units, 1e-4);
}

TEST_CASE("every kind of method meets a small constraint") {
  const std::string pipeline =
      GENERATE("auto", "sqp", "differential-evolution", "cma-es", "nlopt: {algorithm: cobyla}",
               "exterior-penalty: {pipeline: nelder-mead}", "barrier", "augmented-lagrangian");
  CAPTURE(pipeline);
  const Result result = solve(seeded(R"(
problem:
  variables: {R: [10, 1e5], C: [1e-12, 1e-8]}
  minimize: R/1e3 + C/4e-10
  subject_to: {slow: R*C >= 4e-7}
)"),
                              pipeline);
  CHECK(result.feasible);
  CHECK(result["R"] * result["C"] >= 4e-7 * (1 - 2e-6));
  CHECK_THAT(result.objective, close_to(2, 1e-3));
}

TEST_CASE("equations with tiny or huge terms are solved") {
  const std::string variables =
      GENERATE("{H: {lower: 0}, OH: {lower: 0}}", "{H: [0, 1], OH: [0, 1]}",
               "{H: {lower: 0, start: 1}, OH: {lower: 0, start: 3}}");
  const Result water =
      solve("problem: {variables: " + variables + ", equations: [H*OH == 1e-14, H == OH]}");
  CHECK(water.status == Status::converged);
  CHECK_THAT(water["H"], close_to(1e-7, 1e-9));
  CHECK_THAT(water["OH"], close_to(1e-7, 1e-9));

  const Result root = solve("problem: {variables: {x: {start: 1}}, equations: [x^2 == 2e12]}");
  CHECK(root.status == Status::converged);
  CHECK_THAT(root["x"], close_to(std::sqrt(2e12), 1e-15));
  CHECK(root.objective == std::pow(root["x"] * root["x"] - 2e12, 2));
}

TEST_CASE("a minimiser solves equations of very different sizes") {
  const std::string method = GENERATE("bfgs", "l-bfgs-b", "trust-region", "nelder-mead");
  CAPTURE(method);
  const Result result = solve(R"(
problem:
  variables: {x: {start: 0.5}, y: {start: 2}}
  equations: [1e9*(x^3 + y) == 2e9, 1e-13*(y^3 + y - x) == 1e-13]
)",
                              method);
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["x"], near(1, 1e-7));
  CHECK_THAT(result["y"], near(1, 1e-7));
}

TEST_CASE("a row whose terms vanish at the answer is not judged by them") {
  const Result result = solve(R"(
problem:
  variables: {x: {start: 1}, y: {start: 2}}
  minimize: (x + 1)^2 + (y - 1)^2
  subject_to: [x == y]
pipeline: {exterior-penalty: {pipeline: nelder-mead}}
)");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(2, 1e-5));
}

const std::string fixed_at_half = R"(
problem:
  variables: {R: [1000, 1000], C: [2e-10, 2e-10]}
  minimize: R
  subject_to: {slow: R*C >= 4e-7}
)";

TEST_CASE("the violation, the margin and a given tolerance are absolute") {
  const Result broken = solve(fixed_at_half);
  CHECK(broken.status == Status::infeasible);
  CHECK_THAT(broken.violation, close_to(2e-7, 1e-12));
  CHECK_THAT(broken.constraints[0].margin, close_to(-2e-7, 1e-12));
  CHECK(broken.constraints[0].tolerance < 1e-12);
  CHECK_THAT(to_text(broken), Contains("broken") || Contains("BROKEN"));

  const Result excused = solve(fixed_at_half + "  tolerance: 1e-6\n");
  CHECK(excused.status == Status::converged);
  CHECK_THAT(excused.violation, close_to(2e-7, 1e-12));
}

TEST_CASE("a large row is judged as strictly as ever, until rounding forbids it") {
  const auto missing_by = [](const std::string& miss) {
    return solve("problem: {variables: {x: [1, 1]}, minimize: x, subject_to: [1e7*x >= 1e7 + " +
                 miss + "]}");
  };
  CHECK(missing_by("5e-7").feasible);
  CHECK_FALSE(missing_by("2e-6").feasible);
}

TEST_CASE("multipliers are in the user's units, also under a fold") {
  const std::string goal =
      GENERATE("minimize: x^2",
               "criteria: {a: {minimize: x^2, scale: 1}, b: {minimize: x, scale: 1, weight: 0}}");
  const Result result = solve(
      "problem:\n  variables: {x: [0, 5]}\n  " + goal + "\n  subject_to: {least: 1e-9*x >= 2e-9}",
      goal.starts_with("minimize") ? "sqp" : "weighted-sum");
  CHECK_THAT(result["x"], near(2, 1e-6));
  CHECK(std::abs(result.constraints.at(0).margin) < 1e-14);
  CHECK_THAT(result.findings["active"].items().at(0)["multiplier"].number(), close_to(4e9, 1e-4));
}

TEST_CASE("no budget makes a broken small row look feasible") {
  const int budget = GENERATE(range(1, 60));
  CAPTURE(budget);
  const Result result = solve(R"(
problem:
  variables: {a: {lower: 0, start: 1}, b: {lower: 0, start: 1}}
  minimize: a + b
  subject_to: [a*b >= 1e-12]
budget: )" + std::to_string(budget));
  CHECK(result.evaluations.cost() <= budget);
  CHECK(result.feasible);  // The start is.
  CHECK(result["a"] * result["b"] >= 1e-12 * (1 - 1e-3));
}

/// Least a + b where a·b >= 1e-8, from a start at which that row seems to be of the size 1.
Model shrinking_row(std::uint32_t flags, std::vector<Vector>& calls) {
  Shape shape;
  shape.variables = {{.name = "a", .lower = 0, .start = 1}, {.name = "b", .lower = 0, .start = 1}};
  shape.constraints = {{"product"}};
  shape.flags = flags;
  return Model::pointwise(shape, [&calls](const Call& call) {
    calls.emplace_back(call.x.begin(), call.x.end());
    call.objective = call.x[0] + call.x[1];
    call.constraints[0] = 1e-8 - call.x[0] * call.x[1];
  });
}

TEST_CASE("neither a budget, nor noise, nor a target makes a black box's small row look feasible") {
  const auto [flags, pipeline, target] = GENERATE(table<std::uint32_t, std::string, std::string>({
      {0, "sqp", "-1"},
      {0, "cma-es", "-1"},
      {0, "cma-es", "1e-4"},
      {RAVINE_NOISY, "cma-es", "-1"},
  }));
  const int budget = GENERATE(range(1, 40), range(40, 1000, 37));
  CAPTURE(flags, pipeline, target, budget);
  std::vector<Vector> calls;
  const Result result = Solver(shrinking_row(flags, calls))
                            .pipeline(pipeline)
                            .set("budget.evaluations", std::to_string(budget))
                            .set("budget.target", target)
                            .run();
  CHECK(std::ssize(calls) <= budget);
  CHECK(result.feasible == (result["a"] * result["b"] >= 1e-8 * (1 - 1e-2)));
  // The start is feasible. Under noise the answer is the method's own, and need not be.
  CHECK((result.feasible || flags == RAVINE_NOISY));
}

TEST_CASE("a pass in other units repeats no call of a costly model") {
  std::vector<Vector> calls;
  const Result result = Solver(shrinking_row(RAVINE_COSTLY, calls))
                            .pipeline("[sqp, surrogate]")
                            .set("budget", "400")
                            .run();
  CHECK(result.stages.at(0).runs > 1);
  CHECK(result["a"] * result["b"] >= 1e-8 * (1 - 1e-2));
  std::ranges::sort(calls);
  CHECK(std::ranges::adjacent_find(calls) == calls.end());
}

TEST_CASE("a run in other units is journalled in the user's, and resumes to the same answer") {
  const TempFolder folder;
  const std::string file = folder.write("rc.yaml", R"(
problem:
  variables: {R: [10, 1e5], C: [1e-12, 1e-8]}
  minimize: R/1e3 + C/4e-10
  subject_to: {slow: R*C >= 4e-7}
)");
  const auto answer = [](const Finished& run) {
    return run.out.substr(0, run.out.find("\"evaluations\""));
  };
  const Finished whole = run_ravine({"run", file, "--json"});
  run_ravine({"run", file, "--out", "kept", "--set", "budget.evaluations=9"}, folder.path());
  const Finished resumed = run_ravine(
      {"resume", "kept", "--json", "--set", "budget.evaluations=10000000"}, folder.path());
  CHECK_THAT(whole.out, Contains("converged"));
  CHECK(answer(resumed) == answer(whole));
  // At the start, 4e-7 - 50005 × 5.0005e-9.
  CHECK_THAT(run_ravine({"export", "kept"}, folder.path()).out, Contains("0.00024965"));
}

}  // namespace
}  // namespace ravine::test
