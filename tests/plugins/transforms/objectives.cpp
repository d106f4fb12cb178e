// Folds of criteria, worst cases, yield, and nested minimisation.
#include <cmath>

#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

const Value& finding(const Result& result, const char* key) {
  return result.stages.at(0).findings[key];
}

Result solve_example(const std::string& name) {
  return Solver::from_file(source_folder() / "configs/problems" / (name + ".yaml")).run();
}

const std::string two_criteria = R"(
problem:
  variables: {x: {lower: 0.5, upper: 4, start: 3}}
  criteria:
    cost: {minimize: 1 + x^2, scale: 2}
    gain: {maximize: x, weight: 1.5}
)";

TEST_CASE("each fold reports its own value at its own minimum") {
  const double root3 = std::sqrt(3.0);
  const auto [fold, x, objective] = GENERATE_COPY(table<std::string, double, double>({
      {"weighted-sum", 1.5, -0.625},
      {"weighted-sum: {normalize: start}", 0.5, 0.375},
      {"weighted-sum: {normalize: range}", 0.5, 1.5},
      {"product", root3, 2 / std::pow(root3, 1.5)},
      {"minimax", 0.5, 0.625},
      {"main-criterion: {limits: {gain: 2}}", 2, 5},
      {"main-criterion: {limits: {cost: 5}}", 2, 2},
      {"main-criterion", 3, 10},
  }));
  CAPTURE(fold);
  const Result result = solve(two_criteria, fold);
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["x"], near(x, 1e-5));
  CHECK_THAT(result.objective, near(objective, 1e-5));
}

TEST_CASE("minimax lands on the kink, whatever searches first") {
  const std::string child = GENERATE("auto", "nelder-mead", "bfgs");
  const Result result = solve(R"(
problem:
  variables: {x: {start: 5}, y: {start: -2}}
  criteria:
    a: {minimize: x^2 + y^2}
    b: {minimize: (x - 4)^2 + y^2}
    c: {minimize: (x - 1)^2 + (y - 3)^2}
)",
                              "minimax: {pipeline: " + child + "}");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(5, 1e-6));  // The circle through the three centres.
  CHECK_THAT(result["y"], near(1, 1e-6));
}

TEST_CASE("pareto covers a concave front evenly, where sums find only its ends") {
  const std::string problem = R"(
problem:
  variables: {x: [0, 1], y: [0, 1]}
  criteria:
    first: {minimize: x}
    second: {maximize: x^2 - y}
)";
  const Result result = solve(problem, "pareto: {points: 11}");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["x"], near((std::sqrt(5.0) - 1) / 2, 1e-5));
  const std::vector<Value>& front = finding(result, "front").items();
  REQUIRE(front.size() == 11);
  for (std::size_t k = 0; k < front.size(); ++k) {
    const double x = front[k]["x"]["x"].number();
    CHECK_THAT(front[k]["criteria"]["second"].number(), near(x * x, 1e-6));
    CHECK_THAT(x + x * x, near(0.2 * static_cast<double>(k), 1e-5));  // Even along the diagonal.
  }
  // The two ends and the compromise.
  CHECK(finding(solve(problem, "pareto: {fold: weighted-sum}"), "front").items().size() == 3);
}

TEST_CASE("a fold that the budget cuts short has a result") {
  const std::string fold = GENERATE("pareto", "minimax", "weighted-sum: {normalize: range}");
  const Result result = solve(two_criteria + "budget: {evaluations: 1}", fold);
  CHECK(result.status == Status::budget);
  CHECK(std::isfinite(result.objective));
}

TEST_CASE("pareto spans three criteria") {
  const Result result = solve(R"(
problem:
  variables: {x: {size: 3, lower: 0, upper: 1}}
  criteria:
    a: {maximize: "x[1]"}
    b: {maximize: "x[2]"}
    c: {maximize: "x[3]"}
  subject_to: ["sum(i = 1..3, x[i]^2) <= 1"]
)",
                              "pareto: {points: 15}");
  CHECK(finding(result, "front").items().size() >= 15);
  for (const Value& row : finding(result, "front").items()) {
    double square = 0;
    for (const Value& value : row["criteria"].items()) square += value.number() * value.number();
    CHECK_THAT(square, near(1, 1e-5));
  }
}

TEST_CASE("worst-case finds the line nearest to the exponential, however it is asked") {
  const auto [problem, range] = GENERATE(table<std::string, std::string>({
      {"variables: {a: {}, b: {}, t: {}}, constants: {w: 0}, minimize: t,"
       "subject_to: [abs(exp(w) - a - b*w) <= t]",
       "[0, 1]"},
      {"variables: {a: {}, w: [0, 1], b: {}, t: {}}, minimize: t,"
       "subject_to: [-t <= exp(w) - a - b*w <= t]",
       "{}"},
      {"variables: {a: {}, b: {}}, constants: {w: 0}, minimize: abs(exp(w) - a - b*w)", "[0, 1]"},
  }));
  CAPTURE(problem);
  const Result result =
      solve("problem: {" + problem + "}", "worst-case: {parameters: {w: " + range + "}}");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(0.105933, 2e-6));
  CHECK_THAT(result["b"], near(std::exp(1.0) - 1, 1e-5));
}

TEST_CASE("each constraint has its own worst values of the parameters") {
  const Result result = solve(R"(
problem:
  variables: {x: [0, 9], y: [0, 9]}
  constants: {u: 0, v: 0}
  minimize: x + y
  subject_to:
    waves: x >= -sin(u) - sin(10*u/3)
    hill: y >= 2 - (u - 4)^2 - (v - 0.3)^2 - (u - 4)*(v - 0.3)
)",
                              "worst-case: {parameters: {u: [2.7, 7.5], v: [0, 1]}}");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["x"], near(1.899599, 2e-6));
  CHECK_THAT(result["y"], near(2, 2e-6));
  const std::vector<Value>& cases = finding(result, "worst_cases").items();
  REQUIRE(cases.size() == 2);
  CHECK_THAT(cases[0]["at"]["u"].number(), near(5.145735, 1e-5));
  CHECK_FALSE(cases[0]["at"]["v"]);
  CHECK_THAT(cases[1]["at"]["v"].number(), near(0.3, 1e-3));
}

TEST_CASE("worst-case vouches for no design that does not hold throughout") {
  const auto [constraint, status] = GENERATE(table<std::string, Status>({
      {"abs(x - w) <= 0.4", Status::infeasible},
      {"x >= sqrt(0.9 - w)", Status::stalled},
  }));
  const Result result =
      solve("problem: {variables: {x: [0, 2]}, constants: {w: 0}, minimize: x, subject_to: [" +
                constraint + "]}",
            "worst-case: {parameters: {w: [0, 1]}}");
  CHECK(result.status == status);
}

TEST_CASE("worst-case is not misled by what holds at only some values of the parameter") {
  const auto [problem, objective] = GENERATE(table<std::string, double>({
      // At the start, no value of w is worse than another.
      {"maximize: x + 2*y, subject_to: [x*cos(2*w) + y*sin(2*w) <= 1]", std::sqrt(5.0)},
      {"maximize: x - y^2, subject_to: ['x*max(0, 0.0025 - (w - 0.6)^2) <= 0.05']", 20},
  }));
  CAPTURE(problem);
  const Result result =
      solve("problem: {variables: {x: {}, y: {}}, constants: {w: 0}, " + problem + "}",
            "worst-case: {parameters: {w: [0, 1]}}");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(objective, 1e-3));
}

TEST_CASE("a fold can be taken at its worst, and by a direct search") {
  const Result result = solve(
      R"(
problem:
  variables: {x: [-2, 2]}
  constants: {w: 0}
  criteria: {a: {minimize: (x - w)^2}, b: {minimize: x, weight: 0.5}}
)",
      "weighted-sum: {pipeline: {worst-case: {parameters: {w: [0, 1]}, pipeline: nelder-mead}}}");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(0.5, 1e-6));
}

TEST_CASE("the filter that holds at every frequency is Chebyshev's") {
  const Result result = solve_example("lc-filter");
  CHECK(result.status == Status::converged);
  const double t5 = std::cosh(5 * std::acosh(2.0));
  CHECK_THAT(result.objective, near(10 * std::log10(1 + (std::pow(10, 0.05) - 1) * t5 * t5), 1e-4));
}

TEST_CASE("yield centres a design from where nothing passes, and its interval holds the truth") {
  struct Case {
    const char* scatter;
    double center;
    double yield;
  };
  const Case c =
      GENERATE(Case{"x: {normal: 1}", 10, std::erf(1 / std::sqrt(2.0))},
               Case{"x: {normal: 0.6}, offset: {normal: 40%}", 10, std::erf(1 / std::sqrt(2.0))},
               Case{"x: {uniform: 1}, offset: {uniform: 1}", 10, 0.75},
               Case{"x: {lognormal: 0.1}", std::sqrt(99.0),
                    std::erf(std::log(11.0 / 9) / 0.2 / std::sqrt(2.0))});
  CAPTURE(c.scatter);
  const Result result =
      solve(R"(
problem:
  variables: {x: {start: 2}}
  constants: {offset: 2}
  minimize: x
  subject_to: [11 <= x + offset <= 13]
)",
            std::string("yield: {confidence: 0.999, scatter: {") + c.scatter + "}}");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result["x"], near(c.center, 0.3));
  CHECK_THAT(result.objective, near(c.yield, 0.03));
  CHECK(result.objective == finding(result, "yield").number());
  const std::vector<Value>& interval = finding(result, "confidence_interval").items();
  const double half_width = 3.2905 * std::sqrt(result.objective * (1 - result.objective) / 10000);
  CHECK_THAT(interval.at(0).number(), near(result.objective - half_width, 5e-4));
  CHECK_THAT(interval.at(1).number(), near(result.objective + half_width, 5e-4));
}

TEST_CASE("yield counts an item beyond a bound as a reject, and keeps to its budget") {
  const Result result = solve(R"(
problem: {variables: {x: [0, 1]}, minimize: x, subject_to: [x <= 5]}
budget: {evaluations: 8000}
)",
                              "yield: {scatter: {x: {uniform: 1}}}");
  CHECK_THAT(result.objective, near(0.5, 0.04));
  CHECK(finding(result, "check_samples").number() == 2000);
}

TEST_CASE("nested solves both levels") {
  const auto [problem, options, objective] = GENERATE(table<std::string, std::string, double>({
      {"variables: {a: [-5, 5], b: [-5, 5]}, minimize: (1 - a)^2 + 100*(b - a^2)^2",
       "{inner: [b], pipeline: golden-section, inner_pipeline: newton}", 0},
      // Only the multiplier's term gives the outer level the right gradient.
      {"variables: {r: [2, 20], h: [1, 40]}, minimize: r^2 + r*h, subject_to: [r^2*h >= 54]",
       "{inner: [h], pipeline: bfgs}", 27},
      {"variables: {r: [2, 20], h: [1, 40]}, minimize: r^2 + r*h,"
       "subject_to: {holds: r^2*h >= 54, wide: r >= 6}",
       "{inner: [h], outer_constraints: [wide], pipeline: sqp}", 45},
      {"variables: {n: {type: integer, lower: 1, upper: 9}, y: {}},"
       "minimize: (n - 2.6)^2 + (y - n)^2",
       "{}", 0.16},
  }));
  CAPTURE(problem);
  const Result result = solve("verify: false\nproblem: {" + problem + "}", "nested: " + options);
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(objective, 1e-5));
}

TEST_CASE("faults in the options are refused before the search") {
  const auto [stage, message] = GENERATE(table<std::string, std::string>({
      {"main-criterion: {main: cots}", "did you mean `cost`"},
      {"main-criterion: {main: cost, limits: {cost: 1}}", "is the main criterion"},
      {"worst-case: {parameters: {x: [0, 9]}}", "beyond the bounds of `x`"},
      {"worst-case: {parameters: {x: [3, 1]}}", "from low to high"},
      {"worst-case: {parameters: {x: {}}}", "leave at least one"},
      {"yield: {scatter: {x: 5%}}", "expected one distribution"},
      {"yield: {scatter: {x: {norml: 1}}}", "did you mean `normal`"},
      {"yield: {scatter: {x: {uniform: -5%}}}", "expected a positive number"},
      {"nested: {inner: [z]}", "no free variable `z`"},
  }));
  CHECK_THAT(refusal(two_criteria, stage), Catch::Contains(message));
}

}  // namespace
}  // namespace ravine::test
