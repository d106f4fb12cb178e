// The final check by itself, on points whose nature is known.
#include <cmath>
#include <filesystem>
#include <fstream>
#include <random>

#include "spots.hpp"

namespace ravine::test {
namespace {

using Catch::Contains;

/// With its objective, if it has one, multiplied by `factor`.
Spot in_other_units(Spot spot, const std::string& factor) {
  const auto colon = spot.goal.find("imize: ");
  if (colon == std::string::npos || factor == "1") return spot;
  spot.goal.insert(std::min(spot.goal.find("; "), spot.goal.size()), ")");
  spot.goal.insert(colon + 7, factor + "*(");
  return spot;
}

void expect(Status status, const std::vector<Spot>& spots, std::int64_t most_cost) {
  const std::string factor = GENERATE("1", "1e-20", "1e20");
  for (const Spot& spot : spots) {
    for (const bool black_box : {false, true}) {
      const Result result = check(in_other_units(spot, factor), black_box);
      CAPTURE(spot.variables, spot.goal, factor, black_box, result.message, result.x);
      CHECK(result.status == status);
      CHECK_THAT(result.message, Contains(spot.words) && !Contains("disagrees"));
      CHECK(result.evaluations.cost() <= most_cost);
    }
  }
}

const std::string origin = at("0", "0");
const std::string quadrant = "x: {lower: 0, start: 0}, y: {lower: 0, start: 0}";

TEST_CASE("true minima pass") {
  expect(
      Status::converged,
      {
          {at("1", "1"), "minimize: 100*(y - x^2)^2 + (1 - x)^2"},
          {at("1.00001", "1.00002"), "minimize: 100*(y - x^2)^2 + (1 - x)^2"},
          {at("1", "1"), "minimize: 1e-14*(100*(y - x^2)^2 + (1 - x)^2)"},
          {at("1.00000001", "1"), "minimize: 1e20*(100*(y - x^2)^2 + (1 - x)^2)"},
          {at("1", "2"), "minimize: 1e9 + (x - 1)^2 + (y - 2)^2"},
          {origin, "maximize: cos(x) + cos(y)", "maximum"},
          {at("1e6", "2e-6"), "minimize: (x - 1e6)^2 + (y - 2e-6)^2 + (x*y - 2)^2"},
          {at("1.5707963267948966"), "minimize: sin(5000*x - 1.5707963267948966)"},
          // Singular.
          {origin, "minimize: x^4 + y^8"},
          {at("1.001", "1.01"), "minimize: (x - 1)^4 + (y - 1)^8"},
          {at("0.6", "0.8"), "minimize: (x^2 + y^2 - 1)^2"},
          {at("3", "-3"), "minimize: (x + y)^2"},
          {at("1", "5"), "minimize: (x - 1)^2 + 0*y"},
          {origin, "minimize: 7 + 0*x + 0*y"},
          {at("1", "1"), "residuals: [x - 1, (y - 1)^2]"},
          // Kinks, cusps, steps and the edge of a domain.
          {origin, "minimize: abs(x) + 3*abs(y)"},
          {at("1.00000001", "0.99999997"), "minimize: abs(x - 1) + 3*abs(y - 1)"},
          {at("1", "1"), "minimize: 10*abs(y - x^2) + (1 - x)^2"},
          {at("1", "1"), "minimize: max(x^4 + y^2, (2 - x)^2 + (2 - y)^2, 2*exp(y - x))"},
          {origin, "minimize: sqrt(x^2 + y^2)"},
          {at("0"), "minimize: sqrt(abs(x))"},
          {at("0"), "minimize: -1/(x^2 + 1e-24)"},
          {at("0.2", "-0.3"), "minimize: round(x)^2 + round(y)^2"},
          {at("1"), "minimize: if(x < 1, 5, x)"},
          {at("0", "1"), "minimize: sqrt(x) + (y - 1)^2"},
          {"x: {lower: 0, start: 0}, y: {start: 1}", "minimize: sqrt(x) + (y - 1)^2"},
          {origin, "minimize: x + y + (x - y)^2 + 0*sqrt(x + y)"},
          // Constraints.
          {quadrant, "minimize: x*y"},
          {quadrant, "minimize: x + y - x^2"},
          {at("0", "-1"), "minimize: y; subject_to: [x^2 + y^2 == 1]"},
          {at("0", "-1.00000049"), "minimize: y; subject_to: [x^2 + y^2 <= 1]"},
          {at("0.6", "0.8"), "minimize: -x^2 - y^2; subject_to: [x^2 + y^2 <= 1]"},
          {at("1", "1"), "minimize: x^2 + y^2; subject_to: [x + y == 2, 2*x + 2*y == 4, x >= 1]"},
          {at("0"), "minimize: x; subject_to: [x^2 <= 0]"},
          {at("1", "0"), "minimize: (x - 2)^2 + y^2; subject_to: [y <= (1 - x)^3, y >= 0]"},
          {at("1", "0"), "minimize: -2*x - y; subject_to: [abs(x) + abs(y) <= 1]"},
          {at("0.3", "0.1"), "minimize: 1e4*x - 3e4*y; subject_to: [x >= 3*y]"},
          // Discrete variables.
          {"n: {type: integer, start: 3}, x: {start: 3}", "minimize: (n - 2.6)^2 + (x - n)^2"},
          {"t: {values: [1, 2, 5], start: 2}", "minimize: (t - 3)^2"},
          {"n: {type: integer, start: 3}", "maximize: n; subject_to: [n <= 3.5]"},
          // Roots.
          {"x: {start: 0.0005, scale: 1}", "equations: [x^2 == 0]"},
          {"x: {start: 0.4, scale: 1}", "equations: [x^20 == 0]"},
          {at("1e9"), "equations: [1/x == 1e-9]"},
      },
      1000);
}

TEST_CASE("other points are called stalled, with the reason") {
  expect(
      Status::stalled,
      {
          {at("-1.2", "1"), "minimize: 100*(y - x^2)^2 + (1 - x)^2", "slope"},
          {at("-1.2", "1"), "minimize: 1e-14*(100*(y - x^2)^2 + (1 - x)^2)", "slope"},
          {at("0.5", "0.25"), "minimize: 1e10*(y - x^2)^2 + (1 - x)^2"},
          {at("3"), "minimize: (x - 1)^2", "`x` falls"},
          {origin, "minimize: x^2 - y^2 + y^4", "saddle"},
          {origin, "minimize: x*y + x^4 + y^4", "saddle"},
          {at("0"), "minimize: x^3 + x^4", "flat"},
          {at("0.0003"), "minimize: 100 + x^3 + x^4"},
          {origin, "minimize: x^2 - y^6 + y^8", "flat"},
          {origin, "minimize: x^4 + y^4 - 3*x^2*y^2 + x^6 + y^6"},
          {origin + ", z: {start: 0}", "minimize: x*y*z + x^4 + y^4 + z^4"},
          {origin, "minimize: (y - x^2)*(y - 2*x^2) + x^6"},
          {origin, "residuals: [x, y, 1 - 3*x*y]", "saddle"},
          {at("1e4"), "minimize: 1/x", "no optimum"},
          {at("20", "0"), "minimize: exp(-x) + y^2", "no optimum"},
          // Kinks, steps, noise and the edge of a domain.
          {at("1", "1"), "minimize: 100*abs(x - y) + (x + y)^2"},
          {origin, "minimize: 100*abs(x - y) - abs(x + y) + x^2"},
          {at("0.5", "0.25"), "minimize: 10*abs(y - x^2) + (1 - x)^2"},
          {origin, "minimize: x^2 + y^2 - abs(y)"},
          {at("5.2", "0"), "minimize: round(x)^2 + y^2"},
          {at("2", "2"), "minimize: (x - 1)^2 + 30*(x - y)^2 + 1e-4*sin(1e7*x)*sin(1e7*y)"},
          {origin, "minimize: x + 0.9*y + (x - y)^2 + 0*sqrt(x + y)"},
          // Constraints.
          {"x: {lower: 0, start: 0}", "minimize: x^4 - x^3"},
          {quadrant, "minimize: x^4 + y^4 - x*y"},
          {at("0", "1"), "minimize: y; subject_to: [x^2 + y^2 == 1]", "saddle"},
          {at("0", "1"), "minimize: x^2 + 2*y^2; subject_to: [x^2 + y^2 >= 1]", "saddle"},
          {at("0.6", "-0.8000006"), "minimize: y; subject_to: [x^2 + y^2 <= 1]", "slope"},
          {origin, "minimize: (x - 1)^2 + (y - 1)^2; subject_to: [x*y == 0]"},
          {at("1", "1"), "minimize: 2*x + y - sqrt(abs(x - y)); subject_to: [x >= y, x + y >= 2]"},
          {"n: {type: integer, start: 40}", "minimize: (n - 2.6)^2", "discrete"},
      },
      1500);
}

TEST_CASE("a bottomless slope or a pole is unbounded, quickly") {
  expect(Status::unbounded,
         {
             {at("0"), "minimize: 1e-9*x"},
             {at("0"), "minimize: x^3"},
             {at("5"), "maximize: log(x)"},
             {at("5"), "maximize: exp(x)"},
             {origin, "minimize: x^2 + y^2 - 3*x*y"},
             {origin, "minimize: -x; subject_to: [3*x == 7*y]"},
             {"n: {type: integer, start: 0}", "minimize: n"},
             {"x: {lower: -1, upper: 2, start: -0.5}", "minimize: 1/x"},
             {at("1.3"), "minimize: -1/(x^2 - 2)^2"},
             {at("1.0000000000000002"), "minimize: 1/(1 - x)"},
             {at("1.000000000000001"), "minimize: 1/(1 - x); subject_to: [x <= 5]"},
             {at("1.000000000000001"), "minimize: -1/(1 - x)^2"},
             {"x: {lower: 0, upper: 1, start: 0.5}", "minimize: log(x)"},
         },
         400);
}

TEST_CASE("a bounded problem is never unbounded") {
  for (const Spot& spot : std::vector<Spot>{
           {"x: {lower: 0, upper: 500, start: 1}", "maximize: exp(x)"},
           {at("1"), "minimize: -x; subject_to: [x <= 1e12]"},
           {at("1"), "minimize: -x + 1e-15*x^2"},
           {at("1"), "minimize: -atan(x)"},
           {at("0.3"), "minimize: -1/(x^2 + 1e-16)"},
           {at("0.3"), "minimize: abs(x - 0.1)^0.1"},
           {"n: {type: integer, start: 9}", "minimize: -1/(0.01 + n^2)"},
       }) {
    for (const bool black_box : {false, true}) {
      CAPTURE(spot.goal, black_box);
      CHECK(check(spot, black_box).status != Status::unbounded);
    }
  }
}

TEST_CASE("residuals that merely fade are no root") {
  expect(Status::infeasible,
         {
             {at("1e8"), "equations: [1/x == 0]", "no root"},
             {at("30", "1"), "equations: [exp(-x) == 0, y^3 == 1]", "no root"},
             {at("6"), "equations: [x*exp(-x^2) == 0]", "no root"},
             {at("0"), "equations: [x^2 + 1 == 0]"},
         },
         200);
}

TEST_CASE("the steep walls of a valley do not excuse a slope along its floor") {
  const std::string wall = GENERATE("1e8", "1e10", "1e12");
  const bool black_box = GENERATE(false, true);
  const Result result =
      check({at("0.5", "0.25"), "minimize: " + wall + "*(y - x^2)^2 + (1 - x)^2"}, black_box);
  CAPTURE(wall, black_box, result.objective);
  CHECK(result.status == (result.objective > 1e-4 ? Status::stalled : Status::converged));
}

TEST_CASE("a start at zero is no minimum merely because the variables are tiny") {
  const std::string unit = GENERATE("1e-6", "1e-9", "1e-14");
  const Result result =
      check({"x: {start: 0, scale: 1}, y: {start: 0, scale: 1}",
             "let: {u: x/" + unit + ", v: y/" + unit + "}; minimize: 100*(v - u^2)^2 + (1 - u)^2"});
  CAPTURE(unit, result.objective);
  CHECK(result.status == (result.objective > 1e-6 ? Status::stalled : Status::converged));
}

TEST_CASE("a near miss is polished") {
  const Result result = check({at("1.003", "2.002"), "minimize: 1 + (x - 1)^2 + cosh(y - 2)"});
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(2, 1e-10));
}

TEST_CASE("the run file's options hold for a check within the pipeline") {
  const auto listed = [](const std::string& pipeline) {
    const std::string yaml =
        "verify: {listed: 2}\nproblem:\n  variables: {x: {size: 3, lower: 1, upper: 2}}\n"
        "  minimize: sum(i = 1..3, exp(x[i]))\n";
    return solve(yaml, pipeline).findings["active"].items().size();
  };
  CHECK(listed("[sqp, verify]") == 2);
  CHECK(listed("[sqp, {verify: {listed: 1}}]") == 1);
}

TEST_CASE("a fallback runs only what it needs") {
  const auto tried = [](const Spot& spot) {
    const Result result =
        solve(run_file_at(spot, true), "fallback: {pipelines: [verify, [cma-es, verify]]}");
    CHECK(result.status == Status::converged);
    return result.stages[0].findings["tried"].number();
  };
  const std::string ridge = "minimize: 10*abs(y - x) + (1 - x)^2";
  CHECK(tried({at("1", "1"), ridge}) == 1);
  CHECK(tried({at("3", "3"), ridge}) == 2);
}

TEST_CASE("the check is frugal, and scales") {
  const auto bowl = [](int n, const std::string& more = "") -> Spot {
    return {"x: {size: " + std::to_string(n) + ", start: 0}",
            "minimize: 1 + sum(i = 1.." + std::to_string(n) + ", (2 + sin(i))*x[i]^2)" + more};
  };
  CHECK(check(bowl(50)).evaluations.cost() <= 7);
  CHECK(check(bowl(10), true).evaluations.cost() <= 100);
  CHECK(check(bowl(200), true).evaluations.cost() <= 4000);

  const Result large = check(bowl(20000));
  CHECK(large.status == Status::converged);
  CHECK(large.evaluations.cost() <= 100);
  CHECK(check(bowl(20000, " - 9*x[7]*x[900] + x[7]^4 + x[900]^4")).status == Status::stalled);
  CHECK(check(bowl(200, " - 9*x[7]*x[90] + x[7]^4 + x[90]^4"), true).status == Status::stalled);

  const Result simplex = check({"x: {size: 2000, lower: 0, start: 0.5}",
                                "minimize: sum(i = 1..2000, x[i]^2); "
                                "subject_to:\n    total: sum(i = 1..2000, x[i]) >= 1000"});
  CHECK(simplex.status == Status::converged);
  CHECK_THAT(simplex.stages[0].findings["active"].items().at(0)["multiplier"].number(),
             near(1, 1e-9));
}

TEST_CASE("multipliers are the gain for each unit of relaxation") {
  const std::string problem = R"(
problem:
  variables: {x: {upper: 1, start: 0}, y: {start: 0}, z: {start: 0}}
  maximize: 3*x + 5*y - z^2
  subject_to: {cap: x + 2*y <= 7, level: z == 2, idle: y <= 50}
)";
  for (const char* derivatives : {"", "  derivatives: finite-differences\n"}) {
    const Result result = solve(problem + derivatives, "sqp");
    std::map<std::string, double> multipliers = multipliers_in(result.findings);
    CHECK(multipliers.size() == 3);
    CHECK_THAT(multipliers["cap"], near(2.5, 1e-6));
    CHECK_THAT(multipliers["x"], near(0.5, 1e-6));
    CHECK_THAT(multipliers["level"], near(-4, 1e-6));
    CHECK_THAT(to_text(result), Contains("relaxing `cap` by 1 gains 2.5"));
  }
}

TEST_CASE("a fit has standard errors, correlations and undetermined parameters") {
  const auto data = std::filesystem::temp_directory_path() /
                    ("ravine-verdict-" + std::to_string(std::random_device()()) + ".csv");
  std::ofstream(data) << "t,y\n1,1\n2,3\n3,2\n4,5\n5,4\n";
  const auto fit = [&](const std::string& variables, const std::string& formula, bool black_box) {
    const std::string goal = "fit: {data: " + data.string() + ", formula: " + formula + "}";
    return solve(run_file_at({variables, goal}, black_box) +
                 "pipeline: [levenberg-marquardt, verify]")
        .stages[1]
        .findings;
  };
  for (const bool black_box : {false, true}) {
    // The textbook's formulas for a line, with s² = 3.6 / 3, Σ(t - 3)² = 10 and Σt² = 55.
    const Value line = fit("a: {}, b: {}", "y == a + b*t", black_box);
    CHECK_THAT(line["standard_errors"]["b"].number(), near(std::sqrt(0.12), 1e-7));
    CHECK_THAT(line["standard_errors"]["a"].number(), near(std::sqrt(1.32), 1e-7));
    CHECK_THAT(line["correlations"]["a"]["b"].number(), near(-3 / std::sqrt(11), 1e-7));
    CHECK(line["undetermined"].items().empty());

    const Value product = fit("a: {}, b: {start: 1}, c: {start: 2}", "y == a + b*c*t", black_box);
    CHECK_THAT(product["standard_errors"]["a"].number(), near(std::sqrt(1.32), 1e-6));
    CHECK_FALSE(product["standard_errors"]["b"]);
    REQUIRE(product["undetermined"].items().size() == 2);
    CHECK(product["undetermined"].items()[1].text() == "c");
  }
  std::filesystem::remove(data);
}

TEST_CASE("bad scaling gets a warning only where it harmed the answer") {
  const auto warnings = [](const Spot& spot) {
    return Catch::Detail::stringify(check(spot, true).warnings);
  };
  CHECK_THAT(warnings({"x: {start: 1e-10, scale: 1}, y: {start: 1e-11, scale: 1}",
                       "minimize: 1e4*(y/1e-9 - (x/1e-9)^2)^2 + (1 - x/1e-9)^2"}),
             Contains("` is badly scaled"));
  CHECK_THAT(warnings({"x: {upper: 0.99, start: 0.99}",
                       "minimize: x; subject_to: {thin: x >= 1}; tolerance: 0.1"}),
             Contains("`thin` is badly scaled"));
  for (const Spot& sound : std::vector<Spot>{
           {at("1e6", "2e-6"), "minimize: (x - 1e6)^2 + (x*y - 2)^2"},
           {at("1"), "minimize: x; subject_to: {thin: 1e-5*x >= 1e-5}"},
           {at("1e-12", "3"), "minimize: x^2 + (y - 3)^2"},
       }) {
    CHECK_THAT(warnings(sound), !Contains("scaled"));
  }
}

TEST_CASE("under noise, only a gain beyond the noise counts") {
  const auto status_from = [](const std::string& start) {
    return solve(
               "verify: false\nproblem:\n  model: {sphere: {size: 2, noise: 0.01}}\n"
               "  variables: {x: {size: 2, lower: -5, upper: 5, start: " +
                   start + "}}",
               "verify")
        .status;
  };
  CHECK(status_from("0.01") == Status::converged);
  CHECK(status_from("2") == Status::stalled);
}

}  // namespace
}  // namespace ravine::test
