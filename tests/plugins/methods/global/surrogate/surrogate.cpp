// The search on models, and what `auto` makes of a costly problem.
#include <cmath>
#include <ravine/model.hpp>
#include <ravine/random.hpp>

#include "support/files.hpp"
#include "support/seeds.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

/// `auto` on a costly black box.
Result solve_costly(const std::string& problem, int budget, const std::string& more = "") {
  return solve(seeded("problem: {costly: true, derivatives: finite-differences, " + problem +
                      "}\nbudget: " + std::to_string(budget) + '\n' + more));
}

const std::string can =
    "variables: {r: [1, 20], h: [1, 40]}, minimize: 2*pi*r*(r + h), subject_to: [pi*r^2*h >= 330]";
constexpr double least_area = 264.35684;

}  // namespace

TEST_CASE("a small budget ends on a feasible point near the optimum") {
  const auto [budget, gap] = GENERATE(table<int, double>({{12, 10}, {25, 0.01}}));
  const Result result = solve_costly(can, budget);
  CHECK(result.feasible);
  CHECK_THAT(result.objective, near(least_area, gap));
}

TEST_CASE("with calls to spare the search stops by itself") {
  const Result result = solve_costly(can, 100'000);
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(least_area, 1e-3));
  CHECK(result.evaluations.cost() <= 80);
}

TEST_CASE("the search leaves the basin of its start for a deeper one") {
  const Result result = solve_costly(
      "variables: {x: {lower: 0, upper: 10, start: 1.4}}, minimize: sin(x) + sin(10*x/3)", 30);
  CHECK_THAT(result.x[0], near(5.145735, 1e-3));
}

TEST_CASE("a fit without bounds is modelled residual by residual") {
  const Result result = solve_costly(
      "variables: {a: {start: 1}, k: {start: 1}},"
      "residuals: [{'r[i = 1..20]': a*exp(-k*i/10) - 7*exp(-3*i/10)}]",
      25);
  CHECK_THAT(result.x[0], near(7, 1e-3));
  CHECK_THAT(result.x[1], near(3, 1e-3));
}

TEST_CASE("an equality is met") {
  const Result result = solve_costly(
      "variables: {x: [-2, 3], y: [-2, 3]}, minimize: x + y, subject_to: [x^2 + y^2 == 2]", 35);
  CHECK(result.feasible);
  CHECK_THAT(result.objective, near(-2, 1e-4));
}

TEST_CASE("two standard parts are chosen in a few calls") {
  const Result result = solve_costly(
      "variables: {R: {lower: 100, upper: 1e5, values: E12}, C: {lower: 1e-10, upper: 1e-6, "
      "values: "
      "E12}}, residuals: [log(R/2300), 3*log(R*C/1e-5)]",
      1000);
  CHECK(result.x == Vector{2200, 4.7e-9});
  CHECK(result.evaluations.cost() <= 40);
}

TEST_CASE("an integer and a real are chosen together under a limit") {
  const Result result = solve_costly(
      "variables: {n: {type: integer, lower: 1, upper: 20}, d: [1, 10]},"
      "minimize: n*(3 + d^2) + 40*d, subject_to: [n*d^2 >= 100]",
      45);
  CHECK(result.x[0] == 16);
  CHECK_THAT(result.objective, near(248, 0.01));
}

TEST_CASE("the search slides along the edge of the points that fail") {
  const Result result = solve_costly(
      "variables: {x: [-2, 2], y: [-2, 2]}, minimize: (x - 1)^2 + 2*(y - 1)^2 + 0*sqrt(1.1 - x - "
      "y)",
      60);
  CHECK_THAT(result.objective, near(0.54, 2e-3));
}

TEST_CASE("outputs of four digits do not blind the search") {
  const Result result = solve_costly(
      "variables: {x: [-2, 3], y: [-2, 3]},"
      "minimize: floor(1000*(1 + (x - 1)^2 + 3*(y - x^2)^2) + 0.5)/1000",
      45);
  CHECK(result.objective == 1);
}

TEST_CASE("noise is averaged out") {
  const int seed = each_seed();
  Random random(static_cast<std::uint64_t>(seed));
  Shape shape;
  shape.variables = {{"x", -2, 3}, {"y", -2, 3}};
  shape.flags = RAVINE_NOISY | RAVINE_COSTLY;
  const Model model = Model::pointwise(shape, [&](const Call& call) {
    call.objective =
        std::pow(call.x[0] - 1, 2) + 2 * std::pow(call.x[1] - 1, 2) + 0.05 * random.normal();
  });
  const Result result = Solver(model).set("budget", "50").set("seed", std::to_string(seed)).run();
  // A single value cannot tell the minimum from a point 0.2 away.
  CHECK(std::hypot(result.x[0] - 1, result.x[1] - 1) < 0.1);
}

TEST_CASE("the check of a noisy costly model is short, and still finds a slope") {
  const auto [start, status] =
      GENERATE(table<double, Status>({{1, Status::converged}, {3, Status::stalled}}));
  Random random(static_cast<std::uint64_t>(each_seed()));
  Shape shape;
  shape.variables = {{"x", -5, 5, start}, {"y", -5, 5, 1}, {"z", -5, 5, 1}};
  shape.flags = RAVINE_NOISY | RAVINE_COSTLY;
  const Model model = Model::pointwise(shape, [&](const Call& call) {
    call.objective = 0.01 * random.normal();
    for (const double x : call.x) call.objective += 10 * (x - 1) * (x - 1);
  });
  const Result result = Solver(model).pipeline("verify").run();
  CHECK(result.status == status);
  CHECK(result.stages.at(0).cost <= 2 * 3 + 11);
}

TEST_CASE("a batch keeps the workers busy where no surrogate serves") {
  const auto [type, keys] = GENERATE(table<std::string, std::string>({
      {"", "derivatives: finite-differences,"},
      {"", "derivatives: finite-differences, noisy: true,"},
      {", type: integer", "derivatives: finite-differences,"},
      {"", ""},
  }));
  const TempFolder folder;
  const std::string file = folder.write(
      "run.yaml", "problem: {costly: true, " + keys +
                      " variables: {x: {size: 40, lower: -4, upper: 7" + type +
                      "}}, minimize: 'sum(i = 1..40, cosh(x[i]/i))'}\nbudget: 100\nworkers: 8");
  CAPTURE(type, keys);
  const Finished run = run_ravine({"run", file, "--set", "batch=8"});
  CHECK_THAT(run.out, Catch::Contains("the budget of 100 evaluations ran out"));
  CHECK_THAT(run.err, !Catch::Contains("had work"));
}

TEST_CASE("a search that is given a batch fills it in every round") {
  Shape shape;
  shape.variables = {{"x", -2, 3}, {"y", -2, 3}};
  shape.flags = RAVINE_COSTLY | RAVINE_BATCHED;
  std::vector<std::size_t> rounds;
  const Model model = Model::batched(shape, [&](const Batch& batch) {
    rounds.push_back(batch.size());
    for (std::size_t p = 0; p < batch.size(); ++p) {
      const auto x = batch[p].x;
      batch[p].objective = std::pow(x[0] - 1, 2) + 10 * std::pow(x[1] - x[0] * x[0], 2);
    }
  });
  const Result result = Solver(model)
                            .set("batch", "6")
                            .set("budget", "60")
                            .set("seed", std::to_string(each_seed()))
                            .run();
  CHECK(rounds == std::vector<std::size_t>(10, 6));
  CHECK(result.objective < 1e-4);
}

TEST_CASE("the search learns from the calls of the stages before it") {
  const Result result = solve_costly(
      "variables: {x: [-2, 3], y: [-2, 3]}, minimize: (x - 1)^2 + 3*(y - x)^2", 100,
      "verify: false\npipeline: [random-search: {samples: 20}, surrogate: {budget: 2}]");
  CHECK(result.objective < 1e-4);
}

TEST_CASE("a costly problem with no bottom, or no feasible point, is called so") {
  CHECK(solve("problem: {costly: true, derivatives: finite-differences, variables: {x: [0, 1]},"
              "minimize: x, subject_to: [x^2 >= 3]}")
            .status == Status::infeasible);
  const Status status =
      solve(
          "problem: {costly: true, derivatives: finite-differences, variables: {x: {start: 1}},"
          "minimize: x}")
          .status;
  CHECK((status == Status::unbounded || status == Status::stalled));
}

TEST_CASE("a much better point that missed a limit narrowly is mentioned") {
  const auto warnings_with_limit = [](const std::string& limit) {
    return solve(
               "problem: {costly: true, variables: {n: {type: integer, lower: 1, upper: 6}},"
               "maximize: n, subject_to: {load: 100*n <= " +
               limit + "}}\npipeline: grid-scan")
        .warnings;
  };
  CHECK(warnings_with_limit("350").empty());
  const std::vector<std::string> warnings = warnings_with_limit("399.9");
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], Catch::Contains("objective 4, missed `load` by only 0.1: n = 4"));
}

}  // namespace ravine::test
