// What the final check does to an answer, and what it says of it.
#include <cmath>
#include <ravine/text.hpp>

#include "spots.hpp"

namespace ravine::test {
namespace {

/// Hock and Schittkowski's problem 71, with its objective and its variables in other units.
std::string problem_71(double goal, double unit) {
  const auto times_unit = [&](double value) { return show(value * unit, 17); };
  return "problem:\n  variables: {u: {size: 4, lower: " + times_unit(1) +
         ", upper: " + times_unit(5) + ", start: [" + times_unit(1) + ", " + times_unit(5) + ", " +
         times_unit(5) + ", " + times_unit(1) + "]}}\n  let:\n    x[i = 1..4]: u[i]/" +
         times_unit(1) + "\n  minimize: " + show(goal, 17) +
         R"(*(x[1]*x[4]*(x[1] + x[2] + x[3]) + x[3])
  subject_to:
    - prod(i = 1..4, x[i]) >= 25
    - sum(i = 1..4, x[i]^2) == 40
)";
}

TEST_CASE("the check keeps an answer's digits, in any units") {
  const double goal = GENERATE(1e-20, 1.0, 1e20);
  const double unit = GENERATE(1e-20, 1.0, 1e20);
  CAPTURE(goal, unit);
  const Result result = solve(problem_71(goal, unit), "sqp");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.x[1] / unit, near(4.74299964, 2e-8));
  CHECK_THAT(result.x[2] / unit, near(3.82114998, 2e-8));
  CHECK(result.violation < 1e-12);
}

TEST_CASE("sqp needs no slope at the start to find the objective's units") {
  const std::string goal = GENERATE("1e-20", "1", "1e20");
  const std::string hessian = GENERATE("exact", "bfgs");
  CAPTURE(goal, hessian);
  const Result result = solve(
      run_file_at({at("0", "0"), "minimize: " + goal + "*(x^2 + 3*y^2); subject_to: [x + y == 4]"},
                  false),
      "sqp: {hessian: " + hessian + "}");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["x"], near(3, 1e-6));
}

TEST_CASE("a point that leans on the tolerance is brought onto its constraints") {
  const bool black_box = GENERATE(false, true);
  const Result result = solve(
      run_file_at({at("0.0009", "-1"), "minimize: y; subject_to: [x^2 + y^2 <= 1]"}, black_box),
      "verify");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["x"], near(0, 1e-6));
  CHECK(result.violation < 1e-12);
}

TEST_CASE("a point is brought back even from far outside a narrow feasible set") {
  const bool black_box = GENERATE(false, true);
  const Result result = solve(
      run_file_at({at("0.9", "1.004"),
                   "minimize: x; subject_to: [(x - 1)^2 + 400*(y - 1)^2 <= 1e-4]; tolerance: 0.02"},
                  black_box),
      "verify");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["x"], near(0.99, 1e-7));
}

TEST_CASE("a minimum passes whose bounds and constraints are only nearly met") {
  // Each slack times its multiplier is 1e-9, as an interior-point method leaves it.
  const Result result =
      check({"x: {lower: 0, start: 1e-9}, y: {lower: 0, start: 1e-6}, z: {start: 0.9999}",
             "minimize: 2 + x + 1e-3*y - 1e-5*z; subject_to: {cap: z <= 1}"});
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(2 - 1e-5, 1e-12));
  CHECK_THAT(multipliers_in(result.stages[0].findings)["y"], near(1e-3, 1e-9));
}

TEST_CASE("a bound at the end of a level valley has no multiplier") {
  const std::string more = GENERATE("", "; derivatives: finite-differences",
                                    "; derivatives: finite-differences; costly: true");
  CAPTURE(more);
  const Result result =
      solve(run_file_at({"a: {lower: 1, upper: 9, start: 1}, b: {lower: 0, upper: 99, start: 50}",
                         "residuals: [a*b - 2.1, 2*a*b - 3.9, 3*a*b - 6.2]" + more},
                        false),
            "[levenberg-marquardt, verify]");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["a"] * result["b"], near(28.5 / 14, 1e-7));
  CHECK(multipliers_in(result.stages[1].findings)["a"] == 0);
}

TEST_CASE("at a degenerate vertex, each limit tells what relaxing it alone gains") {
  const bool black_box = GENERATE(false, true);
  const Result result = check({"x: {upper: 1, start: 1}, y: {upper: 1, start: 1}",
                               "maximize: 3*x + y; subject_to: {sum: x + y <= 2}"},
                              black_box);
  std::map<std::string, double> gains;
  for (const Value& row : result.stages[0].findings["active"].items()) {
    const double share = row["share_alone"] ? row["share_alone"].number() : 1;
    gains[row["name"].text()] = share * row["multiplier"].number();
  }
  CHECK(gains.size() == 3);
  CHECK_THAT(gains["x"], near(2, 1e-6));  // Only by trading y for it.
  CHECK(gains["y"] == 0);
  CHECK(gains["sum"] == 0);
}

/// Σ (xᵢ - 1)² with Σ xᵢ <= 3 if `constrained`, whose derivatives in `d` are off by these amounts.
Model bowl_with_errors(bool constrained, double gradient_error, double jacobian_error) {
  Shape shape;
  for (const char* name : {"a", "b", "c", "d", "e"}) shape.variables.push_back({.name = name});
  if (constrained) shape.constraints = {{"total"}};
  shape.flags = RAVINE_GRADIENTS;
  return Model::pointwise(shape, [=](const Call& call) {
    double total = -3;
    call.objective = 0;
    for (std::size_t i = 0; i < call.x.size(); ++i) {
      total += call.x[i];
      call.objective += std::pow(call.x[i] - 1, 2);
      const double share = i == 3 ? 1 : 0;
      if (!call.gradient.empty()) call.gradient[i] = 2 * (call.x[i] - 1) + share * gradient_error;
      if (!call.constraint_jacobian.empty()) {
        call.constraint_jacobian[i] = 1 + share * jacobian_error;
      }
    }
    if (constrained) call.constraints[0] = total;
  });
}

TEST_CASE("a derivative that disagrees with the values is named, with its variable") {
  const auto run = [seed = GENERATE(1U, 2U, 3U)](Model model) {
    return Solver(std::move(model)).pipeline("sqp").seed(seed).run();
  };
  for (const bool constrained : {false, true}) {
    const Result result = run(bowl_with_errors(constrained, 0.5, 0));
    CHECK(result.status == Status::stalled);
    CHECK_THAT(result.message, Catch::Contains("the objective with respect to `d` disagrees"));
    CHECK(run(bowl_with_errors(constrained, 0, 0)).status == Status::converged);
  }
  const Result result = run(bowl_with_errors(true, 0, 0.5));
  CHECK(result.status == Status::stalled);
  CHECK_THAT(result.message, Catch::Contains("`total` with respect to `d` disagrees"));
}

TEST_CASE("on a costly model the check takes about four calls a variable, and says how far") {
  const int n = GENERATE(2, 5, 12);
  const auto bowl = [n](const std::string& start, const std::string& more = "") {
    const std::string size = std::to_string(n);
    return check(
        {"x: {size: " + size + ", start: " + start + "}",
         "costly: true; minimize: 1 + sum(i = 1.." + size + ", cosh(i*(x[i] - 1)))" + more},
        true);
  };
  const Result minimum = bowl("1.00001");
  CHECK(minimum.status == Status::converged);
  CHECK_THAT(minimum.message, Catch::Contains("within 0.1% of each variable"));
  const Result slope = bowl("1.1");
  CHECK(slope.status == Status::stalled);
  const Result saddle = bowl("1", " - 3*(x[2] - 1)^2");
  CHECK(saddle.status == Status::stalled);
  for (const Result* result : {&minimum, &slope, &saddle}) {
    CHECK(result->evaluations.cost() <= 4 * n + 3);
  }
}

}  // namespace
}  // namespace ravine::test
