// Changes of variable, and the derivatives that transforms pass through.
#include <cmath>
#include <ravine/random.hpp>

#include "numerics/reformulation/change_of_variables.hpp"
#include "numerics/reformulation/criteria.hpp"
#include "numerics/reformulation/interior.hpp"
#include "numerics/scaling/magnitudes.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

/// f = x²y + sin y and g = x e^y - 40, with both as outputs too, on [1, 2]².
Model curved_model() {
  Shape shape;
  shape.add_vector({.name = "x", .lower = 1, .upper = 2, .scale = 1}, 2);
  shape.constraints = {{"g"}};
  shape.outputs = {"f", "g"};
  shape.flags = RAVINE_GRADIENTS | RAVINE_HESSIANS;
  return Model::pointwise(shape, [](const Call& call) {
    const auto put = [](std::span<double> to, const Vector& from) {
      std::copy_n(from.begin(), to.size(), to.begin());
    };
    const double x = call.x[0];
    const double y = call.x[1];
    const double e = std::exp(y);
    call.outputs[0] = call.objective = x * x * y + std::sin(y);
    call.outputs[1] = call.constraints[0] = x * e - 40;
    put(call.gradient, {2 * x * y, x * x + std::cos(y)});
    put(call.constraint_jacobian, {e, x * e});
    put(call.output_jacobian, {2 * x * y, x * x + std::cos(y), e, x * e});
    if (call.hessian.empty()) return;
    const double a = call.weights[0];
    const double b = call.weights[1];
    put(call.hessian,
        {2 * a * y, 2 * a * x + b * e, 2 * a * x + b * e, b * x * e - a * std::sin(y)});
  });
}

/// Compares a model's derivatives at `x` with central differences of its values and gradients.
void check_derivatives(const Model& model, const Vector& x, Random& random) {
  const Problem problem(model.raw(), 1e-6);
  const bool curved = problem.is(RAVINE_HESSIANS);
  Vector weights(1 + problem.constraint_count());
  for (double& weight : weights) weight = random.normal();
  const auto weighted_gradient = [&](const Point& point) {
    return weights[0] * point.gradient +
           transposed_times(point.constraint_jacobian, View(weights).subspan(1));
  };
  const Point here =
      problem.evaluate(x, curved ? first_derivatives | Want::hessian : first_derivatives, weights);
  REQUIRE_FALSE(here.failed);

  for (std::size_t i = 0; i < x.size(); ++i) {
    Vector step(x.size());
    step[i] = 1e-6 * std::max(std::abs(x[i]), 0.1);
    const Point ahead = problem.evaluate(x + step, first_derivatives);
    const Point behind = problem.evaluate(x - step, first_derivatives);
    const auto check = [&](double exact, double change) {
      CHECK_THAT(change / (2 * step[i]), near(exact, 1e-5 * (1 + std::abs(exact))));
    };
    check(here.gradient[i], ahead.objective - behind.objective);
    for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
      check(here.constraint_jacobian(j, i), ahead.constraints[j] - behind.constraints[j]);
    }
    const Vector bend = weighted_gradient(ahead) - weighted_gradient(behind);
    for (std::size_t k = 0; curved && k < x.size(); ++k) check(here.hessian(k, i), bend[k]);
  }
}

/// One of every kind of map that is defined on [1, 2].
VariableMap random_map(Random& random) {
  const double unit = random.uniform(0.5, 2);
  const bool rising = random.uniform() < 0.5;
  const auto placed = [&](const VariableMap& map) {
    return rising ? measured_from(0.5, unit, map) : measured_from(2.5, -unit, map);
  };
  switch (random.index(6)) {
    case 0:
      return placed({});
    case 1:
      return placed(logarithm_map());
    case 2:
      return placed(power_map(random.uniform(0.3, 3)));
    case 3:
      return placed(power_map(-random.uniform(0.3, 3)));
    case 4:
      return placed(hyperbola_map());
    default:
      return measured_from(1.5, 0.5 + unit, tangent_map());
  }
}

TEST_CASE("a change of variables goes there and back, and keeps values and derivatives") {
  const Model model = curved_model();
  const Problem problem(model.raw(), 1e-6);
  Random random(7);
  for (int trial = 0; trial < 300; ++trial) {
    CAPTURE(trial);
    ChangeOfVariables change(problem);
    change.map(0, random_map(random), 1);
    change.map(1, random_map(random), 1);
    const double unit = random.uniform(0.1, 10);
    change.set_units(unit, {random.uniform(0.1, 10)});

    const Vector x{random.uniform(1.01, 1.99), random.uniform(1.01, 1.99)};
    const Vector u = change.to_new(x);
    CHECK(max_norm(change.to_old(u) - x) < 1e-14);
    CHECK(change.to_old(change.to_new(Vector{1, 2})) == Vector{1, 2});
    const Model changed = change.model();
    CHECK_THAT(unit * Problem(changed.raw(), 1e-6).evaluate(u).objective,
               near(problem.evaluate(x).objective, 1e-13));
    check_derivatives(changed, u, random);
  }
}

TEST_CASE("merit functions and folds have the derivatives of their values") {
  struct Curved : Merit {
    Term objective_term(double f) const override { return quadratic_term(0.3, f); }
    Term constraint_term(std::size_t /*j*/, double g) const override {
      return logarithmic_term(50, g, 2);
    }
  };
  const Model model = curved_model();
  const Problem problem(model.raw(), 1e-6);
  const Curved merit;
  Random random(8);
  for (int trial = 0; trial < 20; ++trial) {
    const Vector x{random.uniform(1.01, 1.99), random.uniform(1.01, 1.99)};
    const std::vector<Score> scores{{random.normal(), 1}, {random.normal(), -30}};
    check_derivatives(merit.model(problem), x, random);
    check_derivatives(folded(problem, sum_of(scores), {{1, scores[1]}}), x, random);
    check_derivatives(folded(problem, largest_of(scores)), x, random);
  }
}

TEST_CASE("unbound reaches minima on and off the bounds, from starts on them") {
  const Result result = solve(R"(
verify: false
problem:
  variables:
    a: {lower: 0, upper: 4, start: 4}
    b: {lower: 0, upper: 4, start: 0}
    c: {lower: 1, start: 1}
    d: {upper: -1, start: -7}
  minimize: (a + 1)^2 + (b - 3.9)^2 + (c - 50)^2 + d^2
)",
                              "unbound: {pipeline: bfgs}");
  CHECK(result.status == Status::converged);
  CHECK(result["a"] == 0);
  CHECK_THAT(result["b"], near(3.9, 1e-5));
  CHECK_THAT(result["c"], near(50, 1e-5));
  CHECK(result["d"] == -1);
}

TEST_CASE("scale ends feasible in the problem's own units") {
  const std::string child = GENERATE("sqp", "exterior-penalty");
  const Result result = solve(R"(
verify: false
problem:
  variables: {x: [1.0e-7, 1.0e-5], y: [1.0e+3, 1.0e+5]}
  minimize: 1e12*x + 100*y
  subject_to: [1e8*x*y >= 4e6]
)",
                              "scale: {pipeline: " + child + "}");
  CHECK(result.status == Status::converged);
  CHECK(result.violation <= 1e-6);
  CHECK_THAT(result.objective, near(4e6, 1e-2));
}

TEST_CASE("a substitution that makes the objective quadratic lets Newton end in one step") {
  const auto [map, inner] = GENERATE(table<std::string, std::string>({
      {"log", "log(x/3)"},
      {"sqrt", "sqrt(x) - sqrt(3)"},
      {"reciprocal", "1/x - 1/3"},
      {"{power: 3}", "x^3 - 27"},
      {"{origin: 5, unit: -2}", "x - 3"},
      {"{map: log, origin: 20, unit: -1}", "log((20 - x)/17)"},
  }));
  CAPTURE(map);
  const Trace run = trace("problem: {variables: {x: [0, 10]}, minimize: (" + inner + ")^2}",
                          "substitute: {variables: {x: " + map + "}, pipeline: newton}");
  CHECK(run.of("newton").size() == 1);
  CHECK_THAT(run.result["x"], near(3, 1e-9));
}

TEST_CASE("substitute refuses what it cannot do, with the mend") {
  const auto [variables, message] = GENERATE(table<std::string, std::string>({
      {"{width: log}", "bound `width` there"},
      {"{widht: affine}", "did you mean `width`"},
      {"{width: cube}", "expected `log`"},
      {"{width: {power: 0}}", "other than 0"},
      {"{width: {orign: 1}}", "did you mean `origin`"},
      {"{n: log}", "not continuous"},
  }));
  CHECK_THAT(refusal(R"(
problem:
  variables: {width: [-1, 1], n: {type: integer, lower: 1, upper: 5}}
  minimize: width + n
)",
                     "substitute: {variables: " + variables + "}"),
             Catch::Contains(message));
}

}  // namespace
}  // namespace ravine::test
