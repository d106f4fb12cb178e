// The forms that a program's functions may take, what it reads of a result, and solving again.
#include <ravine/ravine.h>

#include <cmath>
#include <numbers>
#include <ravine/ravine.hpp>

#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

using Room = std::span<double>;
using CSolver = std::unique_ptr<ravine_solver, decltype(&ravine_destroy)>;

// The point nearest (1, 2) with x + y <= 1 is (0, 1). Its multiplier is 2.
double distance(Values x) { return std::pow(x[0] - 1, 2) + std::pow(x[1] - 2, 2); }
void distance_slopes(Values x, Room g) { g[0] = 2 * (x[0] - 1), g[1] = 2 * (x[1] - 2); }
void fences(Values x, Room g) { g[0] = x[0] + x[1] - 1, g[1] = x[0] * x[0] - 4; }
void fence_slopes(Values x, Room j) { j[0] = j[1] = 1, j[2] = 2 * x[0]; }

Definition yard() { return Definition().variable({"x", -3, 3, -1}).variable({"y", -3, 3, -1}); }

CSolver c_yard() {
  CSolver solver(ravine_create(), ravine_destroy);
  for (const char* name : {"x", "y"}) ravine_add_variable(solver.get(), name, -3, 3, -1);
  return solver;
}

void check_corner(const Result& result) {
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["y"], near(1, 1e-5));
  CHECK_THAT(result.multipliers().at(0), near(2, 1e-4));
  CHECK(result.multipliers().at(1) == 0);
}

// The line through these has the slope 1.1, whose standard error is √(2.7/2/5).
void line_misses(Values p, Room r) {
  constexpr std::array measured{1.0, 3.0, 2.0, 5.0};
  for (std::size_t t = 0; t < r.size(); ++t)
    r[t] = p[0] + p[1] * static_cast<double>(t) - measured[t];
}

}  // namespace

TEST_CASE("one function may give a value with its gradient, or all the constraints") {
  int calls = 0;
  Definition problem = yard().minimize(with_gradient([&](Values x, Room g) {
    ++calls;
    if (!g.empty()) distance_slopes(x, g);
    return distance(x);
  }));
  if (GENERATE(true, false)) {
    problem.constraints({{"wall"}, {"far"}}, fences, fence_slopes);
  } else {
    problem.constraints({{"wall"}, {"far"}}, with_jacobian([](Values x, Room g, Room j) {
                          fences(x, g);
                          if (!j.empty()) fence_slopes(x, j);
                        }));
  }
  const Result result = Solver(problem).pipeline("sqp").run();
  check_corner(result);
  CHECK(result.evaluations.gradients > 0);
  CHECK(calls <= result.evaluations.cost());
}

TEST_CASE("the derivatives that were given are used, with differences for the rest") {
  const bool goal_has_them = GENERATE(true, false);
  int exact_calls = 0;
  int strays = 0;
  const auto note = [&](Values x, bool is_exact) {
    exact_calls += is_exact ? 1 : 0;
    strays += x[1] < -1 ? 1 : 0;
  };
  Definition problem = yard().difference_the_rest();
  problem.minimize([&](Values x) { return note(x, goal_has_them), distance(x); },
                   goal_has_them ? distance_slopes : nullptr);
  problem.constraints(
      {{"wall"}, {"far"}}, [&](Values x, Room g) { note(x, !goal_has_them), fences(x, g); },
      goal_has_them ? nullptr : fence_slopes);
  const Result result = Solver(problem).bounds(Vector{-3, -1}, Vector{3, 3}).pipeline("sqp").run();
  check_corner(result);
  CHECK(result.evaluations.gradients > 0);
  CHECK(exact_calls <= result.evaluations.cost());
  CHECK(strays == 0);
}

TEST_CASE("a function may take a whole batch, and the result is the same") {
  std::size_t largest = 0;
  const auto all = [&](Values points, Room values) {
    largest = std::max(largest, values.size());
    for (std::size_t p = 0; p < values.size(); ++p) values[p] = distance(points.subspan(2 * p, 2));
  };
  const auto solve_with = [](Definition problem) {
    problem.constraints({{"wall"}, {"far"}}, fences);
    return Solver(problem).pipeline("[random-search: {samples: 50}, sqp]").run();
  };
  const Result result = solve_with(yard().minimize(in_batches(all)));
  check_corner(result);
  CHECK(largest >= 49);
  CHECK(result.x == solve_with(yard().minimize(distance)).x);
}

TEST_CASE("a program's criteria are weighed, or traced as a front") {
  const auto both = [](Values x, Room f) { f[0] = distance(x), f[1] = -x[0] * x[0] - x[1] * x[1]; };
  const auto slopes = [](Values x, Room j) {
    distance_slopes(x, j);
    j[2] = -2 * x[0], j[3] = -2 * x[1];
  };
  Solver solver(yard().criteria({{"far"}, {.name = "near", .maximize = true, .weight = 3}}, both,
                                GENERATE(true, false) ? Definition::Array(slopes) : nullptr));
  CHECK_THAT(solver.pipeline("bfgs").run().outputs["near"].number(), near(-5.0 / 16, 1e-6));
  const Result traced = solver.pipeline("pareto").run();
  CHECK(traced.front().size() > 5);
  for (const Value& design : traced.front())
    CHECK_THAT(design["x"]["y"].number(), near(2 * design["x"]["x"].number(), 0.1));
  CHECK_THROWS_AS(Solver(yard().criteria({{.name = "far", .weight = -1}}, both)),
                  std::invalid_argument);
}

TEST_CASE("a program's fit has standard errors") {
  const Result result = Solver(yard().fit(4, line_misses)).run();
  CHECK_THAT(result["y"], near(1.1, 1e-6));
  CHECK_THAT(result.standard_errors().at(1), near(std::sqrt(0.27), 1e-5));
}

TEST_CASE("a model that gives residuals or criteria need not sum them") {
  const bool has_criteria = GENERATE(true, false);
  Shape shape;
  shape.variables = {{"x", -3, 3}, {"y", -3, 3}};
  shape.flags = RAVINE_GRADIENTS;
  shape.residual_count = has_criteria ? 0 : 2;
  if (has_criteria) shape.outputs = {"across", "along"}, shape.criteria.resize(2);
  const Model model = Model::pointwise(shape, [&](const Call& call) {
    const Room jacobian = has_criteria ? call.output_jacobian : call.residual_jacobian;
    std::ranges::fill(jacobian, 0);
    for (std::size_t i = 0; i < 2; ++i) {
      const double miss = call.x[i] - static_cast<double>(i + 1);
      (has_criteria ? call.outputs : call.residuals)[i] = has_criteria ? miss * miss : miss;
      if (!jacobian.empty()) jacobian[3 * i] = has_criteria ? 2 * miss : 1;
    }
  });
  const Result result = Solver(model).pipeline("bfgs").run();
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["y"], near(2, 1e-7));
  CHECK(result.evaluations.values < 20);
}

TEST_CASE("a solver is run again with another start, bounds, seed and data") {
  double centre = 0;
  const Definition wells = Definition().variable({"x", -9, 9}).minimize([&](Values x) {
    return std::pow((x[0] - centre) * (x[0] - centre) - 4, 2);
  });
  Solver solver(wells);
  solver.pipeline("nelder-mead");
  for (int cell = 0; cell < 4; ++cell) {
    centre = cell;
    const double side = cell % 2 == 0 ? 2 : -2;
    CHECK_THAT(solver.start(Vector{centre + 1.1 * side}).run()["x"], near(centre + side, 1e-5));
  }
  CHECK(solver.start({}).bounds(Vector{6}, Vector{8}).run()["x"] == 6);
  CHECK_THROWS_WITH(solver.start(Vector{1, 2}).run(), Catch::Contains("for 1 variables"));
  CHECK_THROWS_AS(solver.start({}).bounds(Vector{2}, Vector{1}).run(), InputError);

  solver.bounds({}, {}).pipeline("random-search").set("verify", "false");
  const Vector first = solver.seed(1).run().x;
  CHECK(solver.seed(2).run().x != first);
  CHECK(solver.set("seed", "1").run().x == first);
  CHECK(solver.budget(7).run().evaluations.cost() == 7);
  CHECK(solver.budget(9).run().evaluations.cost() == 9);
  CHECK(solver.set("seed", "random").run().seed != solver.run().seed);
  CHECK_THROWS_WITH(Solver(yard().minimize(distance).constraints({{"a"}, {"b"}}, fences))
                        .pipeline("nelder-mead")
                        .run(),
                    Catch::Contains("does not handle"));
}

TEST_CASE("a program's run is kept, and goes on where it stopped") {
  const TempFolder folder;
  int calls = 0;
  const auto run = [&](std::int64_t budget) {
    Solver solver(yard().minimize([&](Values x) { return ++calls, distance(x); }));
    return solver.pipeline("nelder-mead").budget(budget).out_or_resume(folder.path()).run();
  };
  run(20);
  CHECK(run(50).evaluations.cost() == 50);
  CHECK(calls == 50);
  CHECK_THROWS_WITH(Solver::resume(folder.path()).run(), Catch::Contains("only that program"));
}

TEST_CASE("in C: batches, a differenced row, margins, multipliers and a run folder") {
  const TempFolder folder;
  std::size_t points = 0;
  const auto all = [](void* seen, size_t count, const double* xs, double* values, double* jacobians,
                      int32_t* status) -> int32_t {
    *static_cast<std::size_t*>(seen) += count;
    for (std::size_t p = 0; p < count; ++p) {
      const Values x(xs + 2 * p, 2);
      values[3 * p] = distance(x);
      fences(x, {values + 3 * p + 1, 2});
      if (jacobians != nullptr) distance_slopes(x, {jacobians + 6 * p, 2});
      if (x[0] > 2.5) status[p] = RAVINE_POINT_FAILED;
    }
    return RAVINE_POINT_OK;
  };
  const CSolver solver = c_yard();
  for (const char* name : {"wall", "far"})
    ravine_add_constraint(solver.get(), name, RAVINE_INEQUALITY);
  ravine_set_flags(solver.get(), RAVINE_GRADIENTS);
  ravine_set_batch_function(solver.get(), all, &points);
  for (const std::size_t row : {1U, 2U}) ravine_set_differenced(solver.get(), row);
  ravine_set_pipeline(solver.get(), "[random-search: {samples: 30}, sqp]");
  ravine_set_out(solver.get(), folder.path().c_str(), 1);
  REQUIRE(ravine_run(solver.get()) == RAVINE_OK);
  std::array<double, 2> found{};
  CHECK(ravine_result_margins(solver.get(), found.data(), 2) == 2);
  CHECK_THAT(found[1], near(4, 1e-5));
  ravine_result_multipliers(solver.get(), found.data(), 2);
  CHECK_THAT(found[0], near(2, 1e-4));
  CHECK(ravine_result_is_steering(solver.get()) == 1);

  points = 0;
  REQUIRE(ravine_run(solver.get()) == RAVINE_OK);
  CHECK(points == 0);
  ravine_set_differenced(solver.get(), 3);
  CHECK(ravine_run(solver.get()) == RAVINE_ERROR);
}

TEST_CASE("in C: criteria, a fit, and another start and bounds") {
  const CSolver traced = c_yard();
  for (const char* name : {"far", "near"}) ravine_add_criterion(traced.get(), name, 0, 1, 0);
  const auto both = [](void*, const double* x, double* f, double*) -> int32_t {
    f[0] = distance({x, 2}), f[1] = x[0] * x[0] + x[1] * x[1];
    return RAVINE_POINT_OK;
  };
  ravine_set_function(traced.get(), both, nullptr);
  ravine_set_pipeline(traced.get(), "pareto");
  REQUIRE(ravine_run(traced.get()) == RAVINE_OK);
  std::array<double, 4> design{};
  REQUIRE(ravine_result_front_size(traced.get()) > 5);
  CHECK(ravine_result_design(traced.get(), 3, design.data(), 4) == 4);
  CHECK(design[2] == distance(design));
  CHECK(ravine_result_output(traced.get(), "far") >= 0);

  const CSolver fit = c_yard();
  ravine_set_residuals(fit.get(), 4);
  ravine_set_flags(fit.get(), RAVINE_FIT);
  const auto misses = [](void*, const double* x, double* r, double*) -> int32_t {
    return line_misses({x, 2}, {r, 4}), RAVINE_POINT_OK;
  };
  ravine_set_function(fit.get(), misses, nullptr);
  REQUIRE(ravine_run(fit.get()) == RAVINE_OK);
  ravine_result_standard_errors(fit.get(), design.data(), 2);
  CHECK_THAT(design[1], near(std::sqrt(0.27), 1e-5));
  ravine_set_bounds(fit.get(), Vector{-3, 2}.data(), Vector{3, 3}.data(), 2);
  ravine_set_start(fit.get(), Vector{0, 2.5}.data(), 2);
  REQUIRE(ravine_run(fit.get()) == RAVINE_OK);
  ravine_result_x(fit.get(), design.data(), 2);
  CHECK_THAT(design[1], near(2, 1e-9));
}

TEST_CASE("a stranger's method takes any line search") {
  Solver solver(yard().minimize(distance, distance_slopes));
  solver.plugin_path(build_folder() / "tests/framework/embedding/examples/downhill");
  const std::string search = GENERATE("wolfe", "golden-section");
  const Result result = solver.pipeline("{downhill: {line_search: " + search + "}}").run();
  CHECK(result.stages.at(0).stages.at(0).name == search);
  CHECK_THAT(result.stages.at(0).objective, near(0, 1e-10));
}

#ifdef RAVINE_TEST_FORTRAN
TEST_CASE("in Fortran: models with data, and the result's numbers") {
  const TempFolder folder;
  const std::string programs = build_folder() / "tests/framework/embedding";
  CHECK(Process({programs + "/examples/embedding/cells-fortran"}).wait().out ==
        "slope 1.100 +- 0.520\nslope 2.200 +- 1.039\nslope 3.300 +- 1.559\n");
  const Finished done = Process({programs + "/trade-fortran"}, folder.path()).wait();
  INFO(done.out << done.err);
  CHECK(done.code == 0);
}
#endif

}  // namespace ravine::test
