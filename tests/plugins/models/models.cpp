// The test functions and the engineering models.
#include <cmath>
#include <numbers>
#include <ravine/plugin.hpp>

#include "support/files.hpp"
#include "support/one_variable.hpp"

namespace ravine::test {
namespace {

using std::numbers::pi;

/// A stage that evaluates the point `at`, and publishes what it finds there.
Ending inspect(Stage& stage) {
  const Problem& problem = stage.problem();
  const Point point = problem.evaluate(stage.option("at").numbers());
  stage.publish("failed", point.failed);
  stage.publish("objective", point.objective);
  stage.publish("upper", problem.upper()[0]);
  if (!problem.has_exact_hessians()) return converged("inspected");

  const Point exact = problem.evaluate(point.x, Want::gradient | Want::hessian);
  constexpr double h = 1e-5;
  double worst = 0;
  const auto compare = [&](double derivative, double behind, double ahead) {
    const double error = std::abs(derivative - (ahead - behind) / (2 * h));
    worst = std::max(worst, error / (1 + std::abs(derivative)));
  };
  for (std::size_t i = 0; i < problem.size(); ++i) {
    std::vector<Vector> xs(2, point.x);
    xs[0][i] -= h;
    xs[1][i] += h;
    const std::vector<Point> sides = problem.evaluate(xs, Want::gradient);
    compare(exact.gradient[i], sides[0].objective, sides[1].objective);
    for (std::size_t j = 0; j < problem.size(); ++j) {
      compare(exact.hessian(i, j), sides[0].gradient[j], sides[1].gradient[j]);
    }
  }
  stage.publish("derivative_error", worst);
  return converged("inspected");
}

Result at(const std::string& problem, const std::string& x) {
  static constexpr ravine_plugin plugin = stage_plugin<inspect>("inspect");
  const char* manifest =
      "{name: inspect, kind: method, interface: 1, summary: Looks at a point., handles: [bounds],"
      " options: {at: {type: numbers, required: true, about: The point.}}}";
  return Solver::from_text("problem: {" + problem + "}\nverify: false")
      .add_plugin(manifest, plugin)
      .pipeline("{inspect: {at: " + x + "}}")
      .run();
}

Result example(const std::string& name) {
  return Solver::from_file(source_folder() / "configs/problems" / (name + ".yaml")).run();
}

TEST_CASE("each test function has its box, minimum, values and derivatives") {
  struct Case {
    const char* model;
    double bound;
    const char* minimum;
    double least;
    const char* elsewhere;
    double value;
  };
  const char* origin = "[0, 0, 0]";
  const char* point = "[1.25, -2, 3]";
  const std::vector<Case> cases{
      {"{sphere: {size: 3}}", 100, origin, 0, point, 14.5625},
      {"{schwefel-1-2: {size: 3}}", 100, origin, 0, point, 7.1875},
      {"schwefel", 500, "[420.968746, 420.968746]", -837.965775, "[4, -9]",
       9 * std::sin(3.0) - 4 * std::sin(2.0)},
      {"{schwefel-2-22: {size: 3}}", 10, origin, 0, point, 13.75},
      {"{rosenbrock: {size: 3, factor: 5}}", 30, "[1, 1, 1]", 0, point, 77.51953125},
      {"{rastrigin: {size: 3}}", 5.12, origin, 0, point, 24.5625},
      {"{griewank: {size: 3}}", 600, origin, 0, point,
       1 + 14.5625 / 4000 - std::cos(1.25) * std::cos(std::sqrt(2.0)) * std::cos(std::sqrt(3.0))},
      {"himmelblau", 5, "[3, 2]", 0, "[1, -2]", 148},
      {"himmelblau", 5, "[-3.779310, -3.283186]", 0, "[0, 0]", 170},
  };
  for (const Case& c : cases) {
    CAPTURE(c.model);
    const std::string model = std::string("model: ") + c.model;
    CHECK_THAT(finding(at(model, c.minimum), "objective").number(), near(c.least, 1e-6));
    const Result result = at(model, c.elsewhere);
    CHECK(finding(result, "upper").number() == c.bound);
    CHECK_THAT(finding(result, "objective").number(), near(c.value, 1e-12));
    CHECK(finding(result, "derivative_error").number() < 1e-6);
  }
}

TEST_CASE("noise has its stated size, and follows the seed") {
  const auto errors = [](int seed) {
    const std::string yaml =
        "problem: {model: {sphere: {size: 1, noise: 0.5}}}\nverify: false\nseed: " +
        std::to_string(seed);
    Vector found;
    for (const Row& row :
         trace(yaml, "{piyavskii: {lipschitz: 1.0e+6, budget: 1000}}").of("piyavskii")) {
      found.push_back(row.objective - row.x[0] * row.x[0]);
    }
    return found;
  };
  const Vector first = errors(1);
  REQUIRE(first.size() > 900);
  double squares = 0;
  for (const double error : first) squares += error * error;
  CHECK_THAT(std::sqrt(squares / static_cast<double>(first.size())), near(0.5, 0.04));
  CHECK(first == errors(1));
  CHECK(first != errors(2));
}

TEST_CASE("the rocket has the masses of Lagrange's solution") {
  const Vector exhaust{2.9, 3.3, 4.4};
  const Vector structure{0.07, 0.09, 0.13};
  const auto ratio = [&](std::size_t i, double lambda) {
    return (1 - 1 / (lambda * exhaust[i])) / structure[i];
  };
  double low = 1 / exhaust[0];
  double high = 10;
  for (int halving = 0; halving < 60; ++halving) {
    const double lambda = (low + high) / 2;
    double speed = 0;
    for (std::size_t i = 0; i < 3; ++i) speed += exhaust[i] * std::log(ratio(i, lambda));
    (speed < 9.4 ? low : high) = lambda;
  }
  Vector stages(3);
  double above = 1;
  for (std::size_t i = 3; i-- > 0; above += stages[i]) {
    stages[i] = above * (ratio(i, low) - 1) / (1 - ratio(i, low) * structure[i]);
  }

  const Result result = example("rocket");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(above, 1e-4));
  check_near(result.x, stages, 1e-3);
}

TEST_CASE("in a uniform wave an electron keeps its invariant") {
  // Two electrons enter at 0° and at -180°. The mean and the spread give each one's exit.
  const Result result =
      at("model: {linac-buncher: {knots: 2, particles: 2, injection_energy: 9, injection_width: "
         "360}}, minimize: energy",
         "[5, 5, 1, 1]");
  const auto output = [&](const char* name) { return result.outputs[name].number(); };
  const double amplitude = 5 * (299.792458 / 2856) / 0.51099895;
  const auto invariant = [&](double energy, double degrees) {
    const double gamma = 1 + energy / 0.51099895;
    return 2 * pi * (std::sqrt(gamma * gamma - 1) - gamma) -
           amplitude * std::sin(degrees * pi / 180);
  };
  REQUIRE(output("capture") == 1);
  CHECK_THAT(output("energy") * output("energy_spread"), near(5 * 0.5, 0.01));
  for (const double side : {1, -1}) {
    CHECK_THAT(invariant(output("energy") * (1 + side * output("energy_spread")),
                         output("phase") + side * output("phase_spread")),
               near(invariant(9, 0), 1e-8));
  }
}

TEST_CASE("the buncher fails where the wave outruns the beam, and its pipeline copes") {
  const Result outrun = at("model: {linac-buncher: {knots: 2}}, minimize: energy", "[1, 1, 1, 1]");
  CHECK(finding(outrun, "failed").flag());

  const Result result = example("linac-buncher");
  CHECK(result.feasible);
  CHECK(result.evaluations.failed > 100);
  CHECK(result.objective < 4);  // It enters with 52°.

  // The design must not owe its figures to the coarseness of the model.
  std::string x;
  for (const double value : result.x) x += (x.empty() ? "[" : ", ") + show(value, 17);
  const Result fine =
      at("model: {linac-buncher: {particles: 200, steps: 64}}, minimize: phase_spread", x + "]");
  CHECK_THAT(finding(fine, "objective").number(), near(result.objective, 0.1));
}

}  // namespace
}  // namespace ravine::test
