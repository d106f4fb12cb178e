// Patterns and forms from embedding programs, and plugins of version 1 beside them.
#include <ravine/ravine.h>

#include <cmath>
#include <ravine/plugin.hpp>
#include <sstream>

#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

std::string made_here(const std::string& path) {
  return build_folder() / "tests/framework/embedding" / path;
}

/// Says, in its message, what it was told of its problem, and takes packed derivatives of it.
Ending tell_claims(Stage& stage) {
  const Problem& problem = stage.problem();
  const Point point = stage.start(Want::gradient | Want::packed_constraint_jacobian);
  stage.publish("gradient", point.gradient);
  stage.publish("jacobian", point.packed_constraint_jacobian);
  stage.publish("objective_form", static_cast<int>(problem.structure().objective_form));
  if (!problem.structure().claims_nothing()) stage.warn("it was told a structure");
  return converged("");
}
constexpr ravine_plugin claims_plugin = stage_plugin<tell_claims>("claims");
constexpr const char* claims_manifest =
    "{name: claims, kind: method, interface: 1, summary: A test., handles: [bounds, constraints]}";

/// Maximises -(x - 1)² - (y - 2)² - z² with x y <= 1.
std::int32_t hyperbola(void* /*data*/, const double* x, double* values, double* jacobian) {
  values[0] = -std::pow(x[0] - 1, 2) - std::pow(x[1] - 2, 2) - x[2] * x[2];
  values[1] = x[0] * x[1] - 1;
  const std::array slopes{x[0], -2 * x[2], 2 - 2 * x[0], x[1] / 2, 4 - 2 * x[1], x[1] / 2};
  if (jacobian != nullptr) std::ranges::copy(slopes, jacobian);
  return RAVINE_POINT_OK;
}

std::int32_t hyperbola_curvature(void* seen, const double* /*x*/, const double* w,
                                 double* entries) {
  *static_cast<double*>(seen) = w[0];
  std::ranges::copy(std::array{w[1], -2 * w[0], -2 * w[0], -2 * w[0]}, entries);
  return RAVINE_POINT_OK;
}

/// Its entries are out of order, and one comes in two halves.
std::unique_ptr<ravine_solver, void (*)(ravine_solver*)> hyperbola_solver() {
  ravine_solver* solver = ravine_create();
  for (const char* name : {"x", "y", "z"}) ravine_add_variable(solver, name, -5, 5, 0.5);
  ravine_add_constraint(solver, "below", RAVINE_INEQUALITY);
  const std::array<std::size_t, 6> rows{1, 0, 0, 1, 0, 1};
  const std::array<std::size_t, 6> columns{1, 2, 0, 0, 1, 0};
  ravine_set_jacobian_pattern(solver, rows.size(), rows.data(), columns.data());
  ravine_set_flags(solver, RAVINE_MAXIMIZE | RAVINE_GRADIENTS);
  ravine_set_function(solver, hyperbola, nullptr);
  return {solver, ravine_destroy};
}

}  // namespace

TEST_CASE("the rod examples find Bratu's solution, and a pattern alone makes it cheap") {
  std::vector<std::string> programs{"rod-cpp", "rod-c"};
#ifdef RAVINE_TEST_FORTRAN
  programs.emplace_back("rod-fortran");
#endif
  for (const std::string& program : programs) {
    const Finished run = Process({made_here("examples/embedding/" + program)}).wait();
    INFO(program << ": " << run.out << run.err);
    std::string word;
    double middle = 0;
    int cost = 0;
    std::istringstream(run.out) >> word >> middle >> word >> cost;
    CHECK(run.code == 0);
    CHECK_THAT(middle, near(0.140539, 2e-6));
    CHECK(cost < 100);  // One dense Jacobian would cost 201.
  }
}

TEST_CASE("a C program lists its entries in any order, in its own sign") {
  const auto solver = hyperbola_solver();
  double objective_weight = 0;
  const std::array<std::size_t, 4> rows{0, 0, 1, 2};
  const std::array<std::size_t, 4> columns{1, 0, 1, 2};
  ravine_set_hessian_pattern(solver.get(), 4, rows.data(), columns.data(), hyperbola_curvature,
                             &objective_weight);
  ravine_set_form(solver.get(), 0, RAVINE_CONCAVE);
  ravine_add_plugin(solver.get(), claims_manifest, &claims_plugin);
  ravine_set_pipeline(solver.get(), "[claims, augmented-lagrangian: {pipeline: newton}]");
  ravine_set(solver.get(), "problem.tolerance", "1e-8");
  REQUIRE(ravine_run(solver.get()) == RAVINE_OK);
  CHECK(ravine_result_status(solver.get()) == RAVINE_CONVERGED);
  CHECK_THAT(ravine_result_objective(solver.get()), near(-0.233339, 1e-5));
  CHECK(objective_weight < 0);
  CHECK_THAT(ravine_result_json(solver.get()),
             Catch::Contains(R"("gradient":[-1,-3,1],"jacobian":[0.5,0.5],"objective_form":1)"));
}

TEST_CASE("asking and telling takes a listed Jacobian") {
  const auto solver = hyperbola_solver();
  ravine_set_pipeline(solver.get(), "sqp");
  for (std::size_t count = 0; (count = ravine_ask(solver.get())) > 0;) {
    for (std::size_t p = 0; p < count; ++p) {
      std::array<double, 2> values{};
      std::array<double, 6> slopes{};
      hyperbola(nullptr, ravine_point(solver.get(), p), values.data(), slopes.data());
      ravine_tell(solver.get(), p, values.data(), slopes.data());
    }
  }
  CHECK(ravine_result_status(solver.get()) == RAVINE_CONVERGED);
  CHECK_THAT(ravine_result_objective(solver.get()), near(-0.233339, 1e-5));
}

TEST_CASE("a program's wrong pattern or form is refused by name") {
  const auto refusal_of = [](const auto& mistake) {
    const auto solver = hyperbola_solver();
    mistake(solver.get());
    return std::string(ravine_run(solver.get()) == RAVINE_OK ? "" : ravine_error(solver.get()));
  };
  const std::size_t zero = 0;
  const std::size_t three = 3;
  CHECK_THAT(refusal_of([&](auto* s) { ravine_set_jacobian_pattern(s, 1, &zero, &three); }),
             Catch::Contains("entry 1 of 1 in the Jacobian's pattern lies outside"));
  CHECK_THAT(refusal_of([&](auto* s) { ravine_set_jacobian_pattern(s, 1, nullptr, &zero); }),
             Catch::Contains("NULL"));
  CHECK_THAT(refusal_of([&](auto* s) { ravine_set_form(s, 2, RAVINE_LINEAR); }),
             Catch::Contains("a row that the problem lacks"));
  CHECK_THAT(refusal_of([&](auto* s) { ravine_set_form(s, 0, 7); }), Catch::Contains("a form is"));

  Definition short_list;
  short_list.variable({"x"}).residuals(2, [](Values, std::span<double>) {}).uses({0});
  CHECK_THROWS_WITH(Solver(short_list), Catch::Contains("each row once"));
}

TEST_CASE("a Definition's functions give slopes for the variables that they use") {
  Definition problem;
  problem.vector({.name = "x", .start = 2}, 3);
  problem.minimize([](Values x) { return x[2]; }, [](Values, std::span<double> g) { g[0] = 1; })
      .uses({2})
      .form(Form::linear);
  problem
      .inequality(
          "listed", [](Values x) { return 3 * x[1] + 5 * x[0]; },
          [](Values, std::span<double> g) {
            std::ranges::copy(std::array{3, 5}, g.begin());
          })
      .uses({1, 0});
  problem.inequality(
      "whole", [](Values x) { return 7 * x[1]; }, [](Values, std::span<double> g) { g[1] = 7; });
  Solver solver(problem);
  solver.add_plugin(claims_manifest, claims_plugin)
      .pipeline("claims")
      .set("problem.tolerance", "1e-8");
  CHECK_THAT(to_json(solver.run()),
             Catch::Contains(R"("gradient":[0,0,1],"jacobian":[5,3,0,7,0],"objective_form":3)"));
}

#ifdef RAVINE_TEST_FORTRAN
TEST_CASE("a Fortran program gives a packed Hessian") {
  const Finished run = Process({made_here("curved-fortran")}).wait();
  INFO(run.out << run.err);
  CHECK(run.code == 0);
  CHECK_THAT(run.out, Catch::Contains(R"("a":1.33333333)") && !Catch::Contains(R"("hessians":0)") &&
                          Catch::Contains("entry 3 of 3 in the Hessian's pattern"));
}
#endif

TEST_CASE("a transform and a model of version 1 work beside the longer batch") {
  const std::string pipeline = GENERATE("sqp", "{augmented-lagrangian: {pipeline: newton}}");
  const Result result = Solver::from_text("problem: {model: elder-model}")
                            .plugin_path(made_here("elder-model"))
                            .plugin_path(made_here("elder-transform"))
                            .pipeline("[elder-transform: {pipeline: " + pipeline + "}, sqp]")
                            .observe({.on_iteration = [](const Iteration&) {}})
                            .run();
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(0.5, 1e-7));
  // The least of (x - 1)² + x² + x⁴, where 2 x³ + 2 x = 1.
  CHECK_THAT(result.stages.at(0).findings["least"].number(), near(0.543872, 1e-5));
}

TEST_CASE("a transform of version 1 passes on no claim, even if it passes on every extension") {
  Definition linear;
  linear.variable({"x", 0, 4, 1}).variable({"y", 0, 4, 1});
  linear.minimize([](Values x) { return x[0]; }).uses({0}).form(Form::linear);
  linear.inequality("low", [](Values x) { return x[1] - 3; }).uses({1}).form(Form::linear);
  const auto warnings_with = [&](const std::string& pipeline) {
    Solver solver(linear);
    solver.plugin_path(made_here("elder-transform")).add_plugin(claims_manifest, claims_plugin);
    const Result result = solver.pipeline(pipeline).set("verify", "false").run();
    CHECK(result.status == Status::converged);
    return result.warnings.size();
  };
  CHECK(warnings_with("claims") == 1);
  CHECK(warnings_with("elder-transform: {pipeline: claims}") == 0);
}

}  // namespace ravine::test
