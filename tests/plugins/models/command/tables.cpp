// What spares the `command` model a wrapper script: tables, curves, the n-th match, and `let`s.
#include <cmath>

#include "support/simulators.hpp"

namespace ravine::test {
namespace {

/// One call, at x = 2, of a program that prints `printed`.
Result read_printed(const std::string& printed, const std::string& output,
                    const std::string& goal = "f") {
  const TempFolder folder;
  folder.write("printed.txt", printed);
  const std::string text = "problem:\n  variables: {x: {start: 2}}\n  minimize: " + goal + R"(
  model: {command: {keep: none, run: [cat, printed.txt], environment: {X: "{{x}}"}, outputs: {f: )" +
                           output + "}}}";
  return Solver::from_text(text, folder.path()).evaluate_start();
}

const std::string blocks = R"(
 stresses (elem, pnt, sxx) for set A and time  1.0

   MODE NO    VALUE
   ----------------
   1  1  3.0E+00-9.0E+00
   1  2 -4.0E+00 1.0E+00 L

 displacements (vx, vy) for set A
   1  1  700.0  800.0
 stresses (elem, pnt, sxx) for set B and time  2.0
   2  1  5.0  6.0
   total 2 500.0 600.0
)";

}  // namespace

TEST_CASE("an output is the n-th match, or is reduced from a column") {
  const auto [printed, output, value] = GENERATE(table<std::string, std::string, double>({
      {"M 1 M 2 M 3 M 4", "{after: M, occurrence: 3}", 3},
      {"m=1 m=2 m=3", R"({regex: 'm=(\d)', occurrence: 2})", 2},
      {blocks, "{after: stresses, occurrence: 1, column: 3, reduce: max}", 3},
      {blocks, "{after: stresses, occurrence: 1, column: 3, reduce: min}", -4},
      {blocks, "{after: stresses, occurrence: 1, column: 4, reduce: max-abs}", 9},
      {blocks, "{after: stresses, occurrence: 1, column: 4, reduce: sum}", -8},
      {blocks, "{after: stresses, occurrence: 1, column: 3, reduce: mean}", -0.5},
      {blocks, "{after: stresses, occurrence: 1, column: 3, reduce: rms}", std::sqrt(12.5)},
      {blocks, "{after: stresses, column: 3, reduce: max}", 5},
      {blocks, "{regex: 'disp.*A$', column: 4, reduce: max}", 800},
      {"node 1 s 2.5\nnode 2 s 7.5\n", "{column: 4, reduce: max}", 7.5},
      {"t,a,b\r\n0,,1\r\n1,5,2\r\n", "{column: 3, reduce: sum}", 3},
      {"Index v\n--\n0 1\n\fIndex v\n--\n1 2\nend\n2 4\n", "{column: 2, reduce: sum}", 3},
      {"a=1\r\nb=2.5\r\n", R"({regex: '^b=(\S+)$'})", 2.5},
      {R"({"s": "a \" NaN", "u": [NaN, -Infinity], "v": 4})", "{json: v}", 4},
  }));
  CAPTURE(printed, output);
  CHECK(read_printed(printed, output).objective == value);
}

TEST_CASE("a table with no usable column fails the call, and says why") {
  const auto [printed, output, reason] = GENERATE(table<std::string, std::string, std::string>({
      {"M 1 M 2", "{after: M, occurrence: 3}", "only 2 times"},
      {"1 2\n2 NaN\n3 9\n", "{column: 2, reduce: max}", "`NaN` for a number"},
      {"1 2\n2 ******\n", "{column: 2, reduce: max}", "`******` for a number"},
      {"1;2,5\n", "{column: 2, reduce: max}", "`2,5` for a number"},
      {"1 2\n", "{column: 3, reduce: max}", "no line has a number in column 3"},
      {R"({"v": NaN})", "{json: v}", "is not a number"},
  }));
  CHECK_THAT(read_printed(printed, output).message, Catch::Contains(reason));
  CHECK_THROWS_WITH(read_printed("", "{column: 2}"), Catch::Contains("needs either `reduce`"));
}

TEST_CASE("a curve is interpolated, whichever way it runs and however long it is") {
  const std::string curve = "{column: 2, versus: 1, size: 6}";
  CHECK(read_printed("t v\n0 0\n1 10\n4 40\n", curve, "f(x)").objective == 20);
  CHECK(read_printed("4 1\n0 3\n", curve, "f(x)").objective == 2);
  CHECK(read_printed("0 0\n1 10\n", curve, "f(x)").status == Status::failed);
  CHECK_THAT(read_printed("0 0\n3 1\n2 0\n4 0", curve, "f(x)").message,
             Catch::Contains("no curve"));

  std::string roof;
  std::string zigzag;
  for (int t = 0; t <= 20; ++t) {
    roof += std::to_string(t) + ' ' + std::to_string(std::abs(t - 3)) + '\n';
    zigzag += std::to_string(t) + ' ' + std::to_string(t % 2) + '\n';
  }
  CHECK_THAT(read_printed(roof, curve, "f(x + 0.5)").objective, near(0.5, 1e-12));
  CHECK_THAT(read_printed(zigzag, curve, "f(x)").message, Catch::Contains("a larger `size`"));
}

TEST_CASE("a field may name a `let`, which a reused run must share") {
  const TempFolder folder;
  const auto solver = [&](const std::string& field) {
    return Solver::from_text(R"(
problem:
  variables: {x: {start: 3}}
  constants: {k: 2, limit: 9}
  let: {area: k*x^2, "side[i = 0..2]": area + i, twice: 2*f}
  model: {command: {run: [echo, "F {{)" +
                                 field + R"(}}"], outputs: {f: {after: F}}}}
  minimize: twice + limit
budget: 1)",
                             folder.path());
  };
  CHECK(solver("area").evaluate_start().objective == 45);
  CHECK(solver("side[2]:.3f").evaluate_start().objective == 49);
  CHECK_THROWS_WITH(solver("twice").run(), Catch::Contains("uses the program's outputs"));
  CHECK_THROWS_WITH(solver("side[3]").run(), Catch::Contains("no such item"));

  const std::string kept = folder.path() / "kept";
  solver("side").out(kept).run();
  CHECK(solver("side").reuse(kept).set("problem.constants.limit", "1").run().evaluations.reused ==
        1);
  CHECK_THROWS_WITH(solver("side").reuse(kept).set("problem.constants.k", "1").run(),
                    Catch::Contains("its answers do not hold"));
}

TEST_CASE("ngspice calibrates a choke to a curve, and stops by itself") {
  const std::filesystem::path problems = source_folder() / "configs/problems";
  const TempFolder folder;
  const Result result =
      Solver::from_text(read_file(problems / "choke.yaml"), problems).out(folder.path()).run();
  CHECK(result.status == Status::converged);
  CHECK(result.evaluations.cost() <= 120);
  const Vector truth{3.3, 470e-6, 12e3, 18e-12};
  for (std::size_t i = 0; i < truth.size(); ++i) CHECK_THAT(result.x[i] / truth[i], near(1, 0.02));
  CHECK_THAT(to_text(result),
             Catch::Contains("impedance_grid  1000 numbers from 100 to 100000000"));

  run_ravine({"report", folder.path()});
  const std::string page = read_file(folder.path() / "report.html");
  CHECK(page.find(R"("fitted":[10.4)") != std::string::npos);
  CHECK(page.find(R"("log":true,"along":[)") != std::string::npos);
}

}  // namespace ravine::test
