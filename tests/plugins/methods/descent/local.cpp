// The direct searches and the descent methods, against the figures of the textbooks.
#include "support/local_problems.hpp"
#include "support/seeds.hpp"

namespace ravine::test {
namespace {

const std::string exact = "line_search: {wolfe: {decrease: 1.0e-12, curvature: 1.0e-9}}";
const std::string cauchy = problem("x: {size: 2, start: 10}", "8*x[1]^2 + 4*x[1]*x[2] + 5*x[2]^2");

const std::vector<std::string> quick_methods{"nelder-mead", "hooke-jeeves", "powell",
                                             "newton",      "marquardt",    "conjugate-gradient",
                                             "dfp",         "bfgs"};
const std::vector<std::string> slow_methods{"regular-simplex", "coordinate-descent",
                                            "gradient-descent", "steepest-descent"};

std::vector<std::string> all_methods() {
  std::vector<std::string> all = quick_methods;
  all.insert(all.end(), slow_methods.begin(), slow_methods.end());
  return all;
}

void check_minimum(const Result& result, const Vector& expected, double tolerance) {
  INFO(result.message);
  CHECK(result.status == Status::converged);
  REQUIRE(result.x.size() == expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    CHECK_THAT(result.x[i], near(expected[i], tolerance));
  }
}

TEST_CASE("each local method finds a minimum inside, on and close to its bounds") {
  const std::string method = GENERATE(from_range(all_methods()));
  const std::string derivatives = GENERATE(std::string(), by_differences);
  CAPTURE(method, derivatives);
  const auto run = [&](const char* variables, const char* objective) {
    return solve(problem(variables, objective, derivatives), method);
  };
  check_minimum(run("x: {size: 5, lower: -8, upper: 15}", "sum(i = 1..5, 10*(x[i] - 4)^2)"),
                Vector(5, 4), 1e-6);
  check_minimum(run("x: [0, 1], y: [-5, 5], z: [0, 5]", "(x - 3)^2 + (y - x)^2 + (z + y)^2"),
                {1, 0.5, 0}, 1e-6);
  check_minimum(run("x: {lower: 0, upper: 9, start: 9}, y: {lower: 0, start: 0}",
                    "(x - 0.01)^2 + (y - x - 2)^2"),
                {0.01, 2.01}, 1e-6);
  check_minimum(run("x: {start: 5}", "x - log(x)"), {1}, 1e-6);
}

TEST_CASE("the objective's units do not matter") {
  const std::string method = GENERATE(from_range(all_methods()));
  const std::string factor = GENERATE("1e-14", "1e14");
  CAPTURE(method, factor);
  const std::string objective = factor + "*((x - 2)^2 + 3*(y - x + 1)^2)";
  check_minimum(solve(problem("x: {}, y: {}", objective), method), {2, 1}, 1e-6);
}

TEST_CASE("the quick methods follow Rosenbrock's valley, in any units") {
  const std::string method = GENERATE(from_range(quick_methods));
  const std::string derivatives = GENERATE(std::string(), by_differences);
  CAPTURE(method, derivatives);
  check_minimum(solve(rosenbrock(derivatives), method), {1, 1}, 1e-5);

  const Result stretched = solve(problem("x: {start: -1.2e+5}, y: {start: 1.0e-4}",
                                         "100*(1e4*y - (x/1e5)^2)^2 + (1 - x/1e5)^2", derivatives),
                                 method);
  CHECK(stretched.objective < 1e-10);
}

TEST_CASE("a start that is nearly zero is not taken for a variable that is always tiny") {
  const std::string method = GENERATE("bfgs", "dfp", "conjugate-gradient", "newton", "marquardt",
                                      "steepest-descent", "gradient-descent");
  CAPTURE(method);
  const std::string tiny =
      problem("x: {start: 1.0e-12}, y: {start: 1}", "(x - 3)^2 + (y - 2)^4 + y^2");
  CHECK_THAT(solve(tiny, method)["x"], near(3, 1e-6));
}

TEST_CASE("a limit on iterations is not called convergence") {
  const std::string method = GENERATE(from_range(all_methods()));
  CAPTURE(method);
  const Trace run = trace(rosenbrock(), method + ": {iterations: 3}");
  CHECK(run.result.status == Status::budget);
  CHECK(run.of(method).size() == 3);
}

TEST_CASE("a descent that jams on a kink says so") {
  const std::string kinked =
      problem("x: {start: 2}, y: {start: 1}", "5*abs(x - y) + x + y + (x + y)^2/100");
  const Result result = solve(kinked, "gradient-descent");
  REQUIRE(result.objective > -24);
  CHECK(result.status == Status::stalled);
}

TEST_CASE("steepest descent takes Cauchy's iterates") {
  const std::vector<Vector> expected{
      {-1.245283, 2.128302}, {0.143840, 0.143840}, {-0.017912, 0.030614}, {0.002069, 0.002069}};
  const auto rows = trace(cauchy, "steepest-descent: {" + exact + "}").of("steepest-descent");
  for (std::size_t k = 0; k < expected.size(); ++k) {
    CHECK_THAT(rows.at(k).x[0], near(expected[k][0], 1e-6));
    CHECK_THAT(rows.at(k).x[1], near(expected[k][1], 1e-6));
  }
}

TEST_CASE("with exact searches a quadratic takes n steps") {
  const auto [method, options] = GENERATE(table<std::string, std::string>({
      {"conjugate-gradient", ""},
      {"conjugate-gradient", "formula: polak-ribiere, "},
      {"dfp", ""},
      {"dfp", "scaled: false, "},
      {"bfgs", ""},
      {"bfgs", "scaled: false, "},
      {"powell", ""},
  }));
  INFO(method << ": " << options);
  const auto rows = trace(coupled_quadratic(), method + ": {" + options + exact + "}").of(method);
  REQUIRE(rows.size() >= 5);
  CHECK(rows[3].objective > 1e-9);
  CHECK(rows[4].objective < 1e-18);
}

TEST_CASE("Fletcher-Reeves restarts every n + 1 steps") {
  const auto rows =
      trace(rosenbrock(), "conjugate-gradient: {" + exact + "}").of("conjugate-gradient");
  for (std::size_t k = 0; k < 9; ++k)
    CHECK((rows.at(k).quantities.at("beta") == 0) == (k % 3 == 0));
}

TEST_CASE("Newton's method takes one step on a quadratic") {
  const std::string variant = GENERATE("pure", "modified");
  const auto rows = trace(coupled_quadratic(), "newton: {variant: " + variant + "}").of("newton");
  REQUIRE(rows.size() == 1);
  CHECK(rows[0].objective < 1e-24);
}

TEST_CASE("only the modified Newton method escapes a saddle") {
  const std::string wells = problem("x: {start: 0.1}, y: {start: 1}", "(x^2 - 1)^2 + y^2");
  CHECK(solve(wells, "newton: {variant: pure}").status == Status::stalled);
  const Trace modified = trace(wells, "newton");
  CHECK(modified.of("newton").at(0).quantities.at("modified") == 1);
  CHECK(modified.result.objective < 1e-16);
}

TEST_CASE("Marquardt's lambda starts at 10000, halves on success and doubles on failure") {
  const auto rows = trace(cauchy, "marquardt").of("marquardt");
  for (std::size_t k = 0; k < 10; ++k) {
    CHECK(rows.at(k).quantities.at("lambda") == std::ldexp(1e4, -static_cast<int>(k)));
  }
  // (H + λI) d = −(200, 140), with H = [16 4; 4 10].
  const double determinant = 10016.0 * 10010 - 16;
  CHECK_THAT(rows[0].x[0], near(10 - (10010.0 * 200 - 4 * 140) / determinant, 1e-12));

  // From 3 the step lands beyond −3 until λ = 0.01 · 2⁴.
  const std::string flat = problem("x: {start: 3}", "sqrt(1 + x^2)");
  CHECK(trace(flat, "marquardt: {damping: 0.01}").rows.at(0).quantities.at("lambda") == 0.16);
}

TEST_CASE("a fixed step is a multiple of the gradient, and one too long is named") {
  const Trace run = trace(cauchy, "gradient-descent: {rule: fixed, step: 0.01}");
  CHECK_THAT(run.rows.at(0).x[0], near(8, 1e-12));
  CHECK_THAT(run.rows.at(0).x[1], near(8.6, 1e-12));
  check_minimum(run.result, {0, 0}, 1e-8);

  const Result wild = solve(cauchy, "gradient-descent: {rule: fixed, step: 1}");
  CHECK(wild.status == Status::stalled);
  CHECK_THAT(wild.stages[0].message, Catch::Contains("smaller `step`"));
}

TEST_CASE("a line search pays for nothing twice") {
  // The start and Newton's point, each with its gradient.
  const Evaluations newton = solve(coupled_quadratic(), "newton").evaluations;
  CHECK(newton.values == 2);
  CHECK(newton.gradients == 2);
  CHECK(newton.hessians == 1);

  // Two gradients of 50 differences, and a few values and slopes of one evaluation each.
  const std::string wide =
      problem("x: {size: 50, start: 1}", "sum(i = 1..50, i*x[i]^4)", by_differences);
  const auto cost =
      solve(wide, "steepest-descent: {iterations: 1, line_search: {wolfe: {curvature: 0.001}}}")
          .evaluations.cost();
  CHECK(cost > 104);
  CHECK(cost < 130);
}

TEST_CASE("central differences give the last digits") {
  CHECK(solve(rosenbrock(by_differences), "bfgs").objective < 1e-14);
}

TEST_CASE("a Wolfe step meets both conditions") {
  const double curvature = GENERATE(0.9, 0.1, 0.001);
  const auto slope = [](double x) { return std::exp(x) - 50; };
  const auto rows =
      trace(problem("x: {start: -3}", "exp(x) - 50*x"),
            "steepest-descent: {line_search: {wolfe: {curvature: " + std::to_string(curvature) +
                "}}}")
          .of("steepest-descent");
  const double x = rows.at(0).x[0];
  CHECK(std::abs(slope(x)) <= curvature * std::abs(slope(-3)));
  CHECK(rows[0].objective <= std::exp(-3) + 150 + 1e-4 * slope(-3) * (x + 3));
}

TEST_CASE("wolfe alone minimises") {
  check_minimum(solve(problem("x: [-3, 5]", "4*x^2 + 5*x + 1"), "wolfe"), {-0.625}, 1e-8);
  check_minimum(solve(problem("x: {start: 40}", "exp(x) - 2*x"), "wolfe"), {std::log(2)}, 1e-7);
  CHECK_THAT(solve(problem("x: [-2, 2]", "(x^2 - 1)^2"), "wolfe").objective, near(0, 1e-14));
}

TEST_CASE("Nelder-Mead restarts when it collapses on McKinnon's function") {
  const std::string mckinnon = problem("x: {}, y: {}", "if(x <= 0, 360, 6)*x^2 + y + y^2");
  const std::string start =
      "nelder-mead: {simplex: [[0, 0], [1, 1], [0.8430703308172536, -0.5930703308172536]]";
  CHECK_THAT(solve(mckinnon, start + ", restarts: 0}").objective, near(0, 1e-12));
  check_minimum(solve(mckinnon, start + "}"), {0, -0.5}, 1e-6);
}

TEST_CASE("Nelder-Mead's first move follows its coefficients") {
  // On a plane it expands, from the centroid (0.5, 0.5) away from the origin.
  const auto [options, factor] = GENERATE(table<std::string, double>({
      {"coefficients: classical", 2},
      {"coefficients: parkinson-hutchinson", 5},
      {"reflection: 1.5, expansion: 2", 3},
  }));
  const std::string method = "nelder-mead: {step: 1, iterations: 1, " + options + "}";
  CHECK(trace(problem("x: {}, y: {}", "-x - y"), method).rows.at(0).x ==
        Vector(2, 0.5 + factor / 2));
  check_minimum(solve(rosenbrock(), "nelder-mead: {" + options + "}"), {1, 1}, 1e-6);
}

TEST_CASE("the regular simplex starts in either orientation") {
  // The first reflection takes the lowest corner along the diagonal, by twice the height √3/2.
  const auto [orientation, distance] = GENERATE(table<std::string, double>(
      {{"vertex", std::sqrt(3.0)}, {"centre", std::sqrt(3.0) - 1 / std::sqrt(3.0)}}));
  const auto rows =
      trace(problem("x: {}, y: {}", "-x - y"),
            "regular-simplex: {step: 1, iterations: 1, orientation: " + orientation + "}")
          .rows;
  CHECK_THAT(rows.at(0).x[0], near(distance / std::sqrt(2.0), 1e-12));
  CHECK_THAT(rows.at(0).x[1], near(distance / std::sqrt(2.0), 1e-12));
}

TEST_CASE("the regular simplex shrinks about a vertex that stays, down to its least size") {
  const auto rows = trace(problem("x: {size: 4}", "sum(i = 1..4, i*x[i]^2)"),
                          "regular-simplex: {iterations: 100, least_size: 0.1}")
                        .rows;
  // 1.65·4 + 0.05·16 rounds to 7 steps, which the start outstays with the eighth.
  CHECK(rows.at(7).quantities.at("size") == 1);
  CHECK(rows.at(8).quantities.at("size") == 0.5);
  CHECK(rows.at(99).quantities.at("size") == 0.1);
}

TEST_CASE("Hooke and Jeeves explore with a step for each variable, and then leap") {
  const auto rows =
      trace(problem("x: {}, y: {}", "(x - 20)^2 + (y + 20)^2"), "hooke-jeeves: {steps: [1, 2]}")
          .rows;
  CHECK(rows.at(0).x == Vector{1, -2});
  CHECK(rows.at(1).x == Vector{3, -6});
}

TEST_CASE("the methods for noise come closer than one measurement could tell") {
  // Within 0.3 of the minimum, the objective is below the noise. The last slopes have an error of
  // about 0.4, which 2000 harmonic steps should leave as a standard deviation of 0.005 in x.
  const std::string noisy = "verify: false\nproblem: {model: {sphere: {size: 2, noise: 0.1}}}";
  for (const char* method : {"stochastic-gradient", "stochastic-gradient: {kesten: true}"}) {
    const Result result = solve(seeded(noisy), method);
    CHECK(std::hypot(result.x[0], result.x[1]) < 4 * 0.005);
  }
  const Result result =
      solve(seeded(noisy), "regular-simplex: {least_size: 0.02, iterations: 500}");
  CHECK(std::hypot(result.x[0], result.x[1]) < 1);
}

TEST_CASE("stochastic steps are harmonic, or wait for a change of sign by Kesten's rule") {
  const std::string slope = problem("x: [-100, 100]", "x");
  const std::string method = "stochastic-gradient: {gain: 1, step: 10, iterations: 3";
  CHECK_THAT(trace(slope, method + "}").rows.at(2).x[0], near(-1 - 1.0 / 2 - 1.0 / 3, 1e-12));
  CHECK_THAT(trace(slope, method + ", kesten: true}").rows.at(2).x[0], near(-3, 1e-12));
}

TEST_CASE("a size too large for a dense matrix is refused, with the mend") {
  const std::string method = GENERATE("bfgs", "nelder-mead");
  CHECK_THAT(refusal("problem: {model: {rosenbrock: {size: 400000}}}", method),
             Catch::Contains("of memory") && Catch::Contains("l-bfgs-b"));
}

TEST_CASE("options that do not fit together are refused") {
  const auto [pipeline, words] = GENERATE(table<std::string, std::string>({
      {"gradient-descent: {rule: fixed}", "add `step`"},
      {"hooke-jeeves: {steps: [1]}", "must list 2 numbers"},
      {"nelder-mead: {simplex: [[0, 0], [1, 1]]}", "3 vertices"},
      {"random-search: {samples: 5, best_share: 0.1}", "only one"},
      {"random-search: {probability: 0.9}", "add `best_share`"},
  }));
  CHECK_THAT(refusal(rosenbrock(), pipeline), Catch::Contains(words));
}

}  // namespace
}  // namespace ravine::test
