// Matrices, binaries and the standard series, as kinds of variable.
#include "support/solve.hpp"

namespace ravine::test {
namespace {

std::string at_the_start(const std::string& variable, const std::string& goal) {
  return "problem:\n  variables:\n    x: " + variable + "\n  minimize: " + goal +
         "\nbudget: {evaluations: 1}\nverify: false\npipeline: random-search\n";
}

/// The value of `series` that is nearest to `wanted`.
double nearest_in(const std::string& series, const std::string& wanted) {
  const std::string variable =
      "{lower: 1e-12, upper: 1e6, values: " + series + ", start: " + wanted;
  return solve(at_the_start(variable + '}', "x")).objective;
}

}  // namespace

TEST_CASE("a matrix variable takes its numbers row after row") {
  const std::string matrix = "{size: [2, 3], lower: 0, upper: 9, start: [[1, 2, 3], [4, 5, 6]]}";
  CHECK(solve(at_the_start(matrix, "100*x[1, 3] + 10*x[2, 1] + x[2][3]")).objective == 346);
  const std::string cube = "{size: [2, 1, 2], lower: 0, upper: 9, start: [[[1, 2]], [[3, 4]]]}";
  CHECK(solve(at_the_start(cube, "10*x[1, 1, 2] + x[2, 1, 1]")).objective == 23);
}

TEST_CASE("a binary variable is 0 or 1") {
  const Result result = solve(
      "problem:\n  variables: {x: {type: binary, size: 3}}\n"
      "  minimize: (x[1] - 7)^2 + (x[2] + 7)^2 + (x[3] - 0.6)^2\n");
  CHECK(result.x == Vector{1, 0, 1});
}

TEST_CASE("the E series hold the values that IEC 60063 lists") {
  CHECK(nearest_in("E3", "4e-9") == 4.7e-9);
  CHECK(nearest_in("E6", "3.2e3") == 3.3e3);
  CHECK(nearest_in("E12", "8.3e-12") == 8.2e-12);
  CHECK(nearest_in("E12", "1e-12") == 1e-12);
  CHECK(nearest_in("E24", "2.9") == 3.0);
  CHECK(nearest_in("E48", "5e2") == 511);
  CHECK(nearest_in("E96", "5e2") == 499);
  CHECK(nearest_in("E192", "9.19") == 9.2);
  CHECK(nearest_in("E192", "1e6") == 1e6);
}

TEST_CASE("a faulty matrix, binary or series is refused with the mend") {
  const auto [variable, message] = GENERATE(table<std::string, std::string>(
      {{"{size: [2, 2], start: [1, 2]}", "a list of rows"},
       {"{size: [2, 2], start: [[1, 2], [3]]}", "1 items, but `size` is 2"},
       {"{size: []}", "as in [3, 4]"},
       {"{size: [1000000, 1000000, 1000000, 1000000]}", "more variables than the limit"},
       {"{type: binary, upper: 2}", "`type: integer`"},
       {"{values: E12, lower: 0, upper: 1}", "`lower` above 0"},
       {"{values: E13, lower: 1, upper: 2}", "E96 and E192"},
       {"{values: E3, lower: 3, upper: 4}", "no value of E3"}}));
  CHECK_THAT(refusal(at_the_start(variable, "1")), Catch::Contains(message));
}

}  // namespace ravine::test
