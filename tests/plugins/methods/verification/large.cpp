// The final check on sparse problems, and at vertices where many constraints meet.
#include <cmath>

#include "spots.hpp"

namespace ravine::test {
namespace {

Result check_sized(int n, const std::string& variable, const std::string& goal) {
  return check({"x: {size: " + std::to_string(n) + ", " + variable + "}",
                "constants: {n: " + std::to_string(n) + "}; " + goal});
}

/// Each of n workers takes one job at the cost i j. The least total pairs i with n + 1 - i.
std::string assignment(int n, const std::string& starts) {
  return "problem:\n  variables: {x: {size: " + std::to_string(n * n) + ", lower: 0, upper: 1" +
         starts + "}}\n  constants: {n: " + std::to_string(n) + R"(}
  minimize: sum(i = 1..n, sum(j = 1..n, i*j*x[n*(i - 1) + j]))
  subject_to:
    worker[i = 1..n]: sum(j = 1..n, x[n*(i - 1) + j]) == 1
    job[j = 1..n]: sum(i = 1..n, x[n*(i - 1) + j]) == 1
)";
}

double least_assignment(int n) { return n * (n + 1) * (n + 2) / 6.0; }

TEST_CASE("a degenerate vertex is a minimum") {
  const int n = GENERATE(4, 7, 9);
  const Result result = solve(assignment(n, ""), "sqp");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.objective, near(least_assignment(n), 1e-9));
}

TEST_CASE("of a large linear program's vertices, only the best passes") {
  constexpr int n = 20;
  const auto check_at = [](int shift) {
    std::string starts;
    for (int k = 0; k < n * n; ++k) starts += (k / n + k % n + shift) % n == n - 1 ? "1," : "0,";
    return solve(assignment(n, ", start: [" + starts + "]"), "verify");
  };
  const Result best = check_at(0);
  CHECK(best.status == Status::converged);
  CHECK_THAT(best.objective, near(least_assignment(n), 1e-9));
  // The check's own step may reach the best vertex, but it must not vouch for another.
  const Result other = check_at(1);
  CHECK(other.status ==
        (other.objective < best.objective + 1e-3 ? Status::converged : Status::stalled));
}

TEST_CASE(
    "a large minimum passes with its multipliers, though its constraints are only nearly met") {
  const std::string goal = GENERATE("1e-20", "1", "1e20");
  const Result result =
      check_sized(600, "start: 0.99999999",
                  "minimize: " + goal + "*sum(i = 1..n, (x[i] - 2)^2); subject_to:\n" +
                      "    pair[i = 1..300]: x[2*i - 1]^2 + x[2*i]^2 <= 2\n    loose[i = 2..n]: "
                      "x[i] - x[i - 1] <= 1");
  CHECK(result.status == Status::converged);
  CHECK(result.evaluations.cost() <= 40);
  std::map<std::string, double> multipliers = multipliers_in(result.stages[0].findings);
  CHECK(multipliers.size() == 300);
  CHECK_THAT(multipliers["pair[7]"] / std::stod(goal), near(1, 1e-6));
}

TEST_CASE("one wrong place among many is found") {
  const std::string circles = "; subject_to:\n    circle[i = 1..300]: x[2*i - 1]^2 + x[2*i]^2 == 2";
  const std::string downhill = "minimize: -sum(i = 1..n, x[i])";
  CHECK(check_sized(600, "start: 1", downhill + circles).status == Status::converged);

  const Result saddle =
      check_sized(600, "start: 1", downhill + " + 1.01*(x[77] + x[78])" + circles);
  CHECK(saddle.status == Status::stalled);
  CHECK_THAT(saddle.message, Catch::Contains("saddle"));

  const Result slope = check_sized(600, "start: 1", downhill + " + 5*x[77]" + circles);
  CHECK(slope.status == Status::stalled);
  CHECK_THAT(slope.message, Catch::Contains("slope"));

  const Result inflection =
      check_sized(600, "start: 0", "minimize: sum(i = 2..n, x[i]^2) + x[1]^3 + x[1]^4");
  CHECK(inflection.status == Status::stalled);
}

TEST_CASE("large least squares and equations are checked") {
  const std::string rows = ":\n    step[i = 2..n]: x[i]^3 - x[i - 1]";
  const std::string chain = "residuals" + rows + "\n    end: x[1] - 1";
  CHECK(check_sized(500, "start: 1", chain + "\n    offset: 1 + 0*x[1]").status ==
        Status::converged);
  CHECK(check_sized(500, "start: 3", chain).status == Status::stalled);
  const std::string system = "equations" + rows + " == 0\n    end: x[1] == 1";
  CHECK(check_sized(500, "start: 1.00000001", system).status == Status::converged);
}

}  // namespace
}  // namespace ravine::test
