// Formulas in run files, through the host: what is accepted, and what is said of the rest.
#include <algorithm>

#include "support/solve.hpp"

namespace ravine::test {
namespace {

using Catch::Contains;

/// `lines` begin on line 4. They are indented here.
std::string run_file(const std::string& lines) {
  std::string text =
      "problem:\n  name: test\n  variables: {x: {start: 2}, v: {size: 3, start: [1, 2, 3]}}\n  ";
  for (const char c : lines) text += c == '\n' ? "\n  " : std::string(1, c);
  return text + "\nbudget: {evaluations: 1}\nverify: false\npipeline: nelder-mead\n";
}

std::vector<Fault> faults_in(const std::string& lines) {
  try {
    Solver::from_text(run_file(lines)).check();
  } catch (const InputError& error) {
    return error.faults();
  }
  return {};
}

}  // namespace

TEST_CASE("a run file's definitions and goals give the objective at the start") {
  const auto [lines, expected] = GENERATE(table<std::string, double>(
      {{"constants: {pi: 3, a: 2*pi, y: 1, n: 2, no: 3}\nminimize: a*x + y + n + no", 18},
       {"constants: {A: [[1, 2], [3, 1/4]]}\nmaximize: A[2][1]*v[3] + A[2, 2]*x", 9.5},
       {"constants: {длина: 3, µ: 2}\nlet: {σ_1: длина × x}\nminimize: σ_1 − μ", 4},
       {"constants:\n  n: 3\n  w[i = 1..n]: i^2\nminimize: sum(i = 1..n, w[i]*v[n + 1 - i])", 20},
       {"let:\n  M[i = 1..2][j = 1..i]: v[i]*v[j]\nminimize: M[2][1] + M[2][2]", 6},
       {"let:\n  big: x > 1\n  sum: 4\nminimize: if(big, sum, 0)", 4},
       {"minimize: sum(i = 1..3, if(i > 1 and v[i - 1] > 1, v[i - 1], 0))", 2},
       {"minimize: >\n  x\n  + 1", 3},
       {"constants: {gamma: 2, size: 3, mean: \"mean([1, 3])\", j: 5}\nminimize: gamma*size*mean*j",
        60},
       {"let:\n  a[k = 1..2]: k*pi/pi\n  k[i = 1..2]: a[3 - i]\nminimize: k[1]", 2},
       {"minimize: 7", 7},
       {"residuals: [x - 1, v]", 15},
       {"residuals:\n  r[i = 1..3]: v[i] - x", 2},
       {"equations:\n  - x == 1\n  - e[i = 1..2]: v[i + 1] == 0", 14}}));
  CAPTURE(lines);
  CHECK(solve(run_file(lines)).objective == expected);
}

TEST_CASE("a fault in a formula is reported once, at its place, with the mend") {
  const auto [formula, offset, message] = GENERATE(table<std::string, std::size_t, std::string>(
      {{"2x", 1, "write `2*x`"},
       {"3(x + 1)", 1, "`3*(`"},
       {"x(1 + x)", 0, "`x*(…)`"},
       {"v(1)", 0, "`v[…]`"},
       {"0,5*x", 1, "decimals with a point"},
       {"sqrt(2,5)", 0, "decimal comma"},
       {"1 000*x", 2, "two numbers"},
       {"if(x = 1, 2, 3)", 5, "write `==`"},
       {"x + (1", 6, "expected `)`"},
       {"x + 1)", 5, "no `(`"},
       {"x + * 2", 4, "not `*`"},
       {"x % 2", 2, "no meaning"},
       {"sin x", 4, "`sin(x)`"},
       {"x + sqr(x)", 4, "`x^2`"},
       {"ln(x)", 0, "`log(x)`"},
       {"Sqrt(x)", 0, "`sqrt`"},
       {"e^x", 0, "`exp(1)`"},
       {"x × v2", 4, "`v[2]`"},
       {"1 + х", 4, "another alphabet"},
       {"X + X", 0, "did you mean `x`"},
       {"min(x)", 0, "2 or more"},
       {"v + 1", 0, "is a vector"},
       {"x[1]", 2, "no index"},
       {"v[0]", 2, "items 1..3"},
       {"v[1.5]", 2, "whole number"},
       {"v[x]", 2, "must not depend"},
       {"sum(i = 1..3, v[i + 1])", 16, "4 is out of range (at i = 3)"},
       {"sum(x)", 0, "`sum(i = 1..n, x[i])`"},
       {"sum(i in 1..3, x)", 6, "`sum(i = 1..n, x[i])`"},
       {"max(i = 1..0, x)", 0, "empty range"},
       {"sqrt([1, 2])", 5, "not a list"},
       {"besselj(x, 1)", 8, "order comes first"},
       {"interp(1, v, v)", 10, "finite constants"},
       {"interp(x, [1, 2], v)", 18, "2 items of x, but 3 of y"},
       {"spline(x, [1, 2, 2], v)", 10, "2 is followed by 2"},
       {"x + 2j", 4, "`2*j` for a product"},
       {"erf(x*1j)", 6, "take `real`"},
       {"v[1](2)", 0, "operator is missing"},
       {"sqtr(x)", 0, "did you mean `sqrt`"},
       {"x <= 1", 2, "`subject_to`"},
       {"x + 1e999", 4, "out of range"},
       {"log(-1)", 0, "whatever the variables"},
       {"sum(i = 1..1e12, x)", 4, "30 million"},
       {"sum(i = 1..1e7, i*x)", 4, "30 million"},
       {"sum(i = 1..1e5, sum(j = 1..1e5, x))", 4, "30 million"},
       {std::string(100'000, '(') + 'x', 201, "200 levels"}}));
  CAPTURE(formula.substr(0, 50));
  const auto faults = faults_in("minimize: " + formula);
  REQUIRE(faults.size() == 1);
  CHECK(faults[0].line == 4);
  CHECK(faults[0].column == 13 + offset);
  CHECK_THAT(faults[0].message, Contains(message));
}

TEST_CASE("a fault in a problem's sections is reported once") {
  const auto [lines, message] = GENERATE(table<std::string, std::string>(
      {{"let: {a: a + 1}\nminimize: a", "circular"},
       {"let: {a: c, b: a, c: b}\nminimize: c", "circular"},
       {"let: {a: b, b: x}\nminimize: a", "move it above `a`"},
       {"let:\n  z[i = 1..3]: z[i] + 1\nminimize: z[1]", "only its earlier items"},
       {"let:\n  a[k = 1..2]: b[k]\n  b[k = 1..2]: a[k]\nminimize: a[1]", "only its earlier items"},
       {"let:\n  a[k = 1..2]: b[k]\n  c: 1\n  b[k = 1..2]: a[k]\nminimize: a[1]", "between them"},
       {"let:\n  z[k = 1..2]: sum(z)\nminimize: z[1]", "not whole yet"},
       {"let: {z: x*1j}\nresiduals: [z]", "`z` is complex"},
       {"constants: {gamma: 2}\nminimize: gamma(1 + x)", "`gamma*(…)`"},
       {"let: {x: 1}\nminimize: x", "already a variable"},
       {"let: {max-load: 1}\nminimize: x", "cannot be a name"},
       {"let: {a: }\nminimize: a", "`a` has no value"},
       {"constants: {a: 2*x}\nminimize: a", "under `let`"},
       {"constants: {a: sqrt(-1)}\nminimize: a*x", "no value"},
       {"constants: {a: 1,5}\nminimize: a*x", "decimal"},
       {"constants: {d: 3}\nminimize: x + 2d-1", "Fortran"},
       {"residuals: [max(x, 1, 2), x]", "quote it"},
       {"let: {a: atan2(x, 1), b: 2}\nminimize: a + b", "quote it"},
       {"criteria: {a: {minimize: max(x, 1)}}", "quote it"},
       {"minimize: x\nmaximize: x", "one goal"},
       {"residuals: []", "at least one"},
       {"equations: [x - 1]", "`left == right`"},
       {"minimize: x\nsubject_to: [x = 1]", "write `==`"},
       {"minimize: x\nsubject_to: [x < 1]", "write `<=`"},
       {"minimize: x\nsubject_to: [x => 1]", "write `>=`"},
       {"minimize: x\nsubject_to: [0 <= x >= 1]", "two constraints"},
       {"minimize: x\nsubject_to: [x >= 0 and x <= 1]", "of its own"},
       {"minimize: x\nsubject_to: [x]", "needs `<=`"},
       {"criteria: {a: {minimize: x, wieght: 2}}", "did you mean `weight`"},
       {"criteria: {a: {minimize: x, scale: 0}}", "above 0"},
       {"criteria: {a: {weight: 1}}", "exactly one"},
       {"fit: {formula: y == x}", "needs `data`"},
       {"fit: {data: no-such-table.csv, formula: y == x}", "no-such-table.csv"}}));
  CAPTURE(lines);
  const auto faults = faults_in(lines);
  REQUIRE(faults.size() == 1);
  CHECK_THAT(faults[0].message, Contains(message));
}

TEST_CASE("no other function is offered for one that exists elsewhere") {
  const std::string name = GENERATE("sinc", "erfi", "erfcx", "digamma", "log3", "besselh",
                                    "normpdf", "cosd", "expi", "median");
  const auto faults = faults_in("minimize: " + name + "(x)");
  REQUIRE(faults.size() == 1);
  CHECK(faults[0].message == "unknown function `" + name + '`');
}

TEST_CASE("all faults are reported at once") {
  const auto faults = faults_in(
      "let:\n  a: 2x\n  b: a + p + q\nminimize: a + b\nsubject_to:\n  - v[4] <= 1\n  - x = 1");
  std::vector<std::size_t> lines(faults.size());
  std::transform(faults.begin(), faults.end(), lines.begin(), [](auto& f) { return f.line; });
  CHECK(lines == std::vector<std::size_t>{5, 6, 6, 9, 10});
}

TEST_CASE("a run with no usable point says which operation failed") {
  const Result result = solve(run_file("minimize: 1 + log(x - 5)"));
  CHECK(result.status == Status::failed);
  CHECK_THAT(result.message, Contains("in the objective, log(-3) has no value"));
}

}  // namespace ravine::test
