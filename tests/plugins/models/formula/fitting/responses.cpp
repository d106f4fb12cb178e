// Fits with several formulas and tables, and what is said of their errors.
#include <cmath>

#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

using Catch::Contains;

/// The folder holds the tables.
Result solve_in(const TempFolder& folder, const std::string& problem,
                const std::string& rest = "") {
  return Solver::from_text("problem:\n" + problem + '\n' + rest, folder.path()).run();
}

Result fit_table(const std::string& table, const std::string& variables, const std::string& keys,
                 const std::string& rest = "") {
  const TempFolder folder;
  folder.write("t.csv", table);
  return solve_in(folder, "  variables: " + variables + "\n  fit: {data: t.csv, " + keys + '}',
                  rest);
}

std::string sine_table() {
  std::string table = "x,y\n";
  for (int k = 0; k < 100; ++k)
    table += std::to_string(k) + ',' + std::to_string(std::sin(0.9 * k)) + '\n';
  return table;
}

}  // namespace

TEST_CASE("responses share the variables, and each keeps the rows that it has") {
  // a is the mean of 1 and 3 at weight 1, and of 8 at weight 1/4. b is the mean of its own.
  const Result result = fit_table("u,v,w\n1,,5\n3,8,7\n", "{a: {}, b: {}}",
                                  "formula: [u == a, v == a, w == b], sigma: [1, 2, 1]");
  CHECK_THAT(result.x[0], near(6 / 2.25, 1e-9));
  CHECK_THAT(result.x[1], near(6, 1e-9));
  CHECK(result.findings["degrees_of_freedom"].number() == 3);
  CHECK_THAT(result.warnings.at(0), Contains("for `v == a`, on line 2"));
}

TEST_CASE("tables share the variables and the lets, and each has its own columns") {
  const TempFolder folder;
  folder.write("one.csv", "t,y\n0,8\n1,4\n2,2\n");
  folder.write("two.csv", "3;0\n0,75;2\n");
  const Result result = solve_in(folder, R"(
  variables: {a: {}, b: {}, k: {}}
  let: {fade: exp(-k*t)}
  fit:
    - {data: one.csv, formula: y == a*fade}
    - {data: two.csv, columns: [z, t], formula: z == b*fade})");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.x, Catch::Matchers::Approx(Vector{8, 3, std::log(2.0)}));
}

TEST_CASE("absolute errors come from sigma alone, and relative ones from the scatter") {
  // The mean of 1, 2 and 3 with sigma 2: chi-squared is 1/2, for 2 degrees of freedom.
  const std::string kind = GENERATE("absolute", "relative");
  const Result result =
      fit_table("y\n1\n2\n3\n", "{a: {}}", "formula: y == a, sigma: 2, errors: " + kind);
  CHECK(result.findings["errors"].text() == kind);
  CHECK_THAT(result.findings["standard_errors"]["a"].number(),
             near((kind == "absolute" ? 2 : 1) / std::sqrt(3.0), 1e-9));
  CHECK_THAT(result.findings["reduced_chi_squared"].number(), near(0.25, 1e-9));
  CHECK_THROWS_WITH(fit_table("y\n1\n", "{a: {}}", "formula: y == a, errors: absolute"),
                    Contains("`sigma`"));
}

TEST_CASE("a bound that holds nothing back hides no degeneracy") {
  const std::string table = "x,y\n1,2.1\n2,3.9\n3,6.2\n4,7.9\n";
  const Result level =
      fit_table(table, "{a: {lower: 1, start: 1}, b: {start: 1.99666666666666667}}",
                "formula: y == a*b*x", "pipeline: verify");
  CHECK(level.status == Status::converged);
  CHECK(level.findings["undetermined"].items().size() == 2);
  CHECK_FALSE(level.findings["standard_errors"]["b"]);

  const Result held = fit_table(table, "{a: {lower: 1}, b: {}}", "formula: y == a + b*x");
  CHECK(held.findings["undetermined"].items().empty());
  CHECK_FALSE(held.findings["standard_errors"]["a"]);
  CHECK(held.findings["standard_errors"]["b"].number() > 0);
}

TEST_CASE("undetermined parameters widen the errors of the others") {
  const std::string table = "x,y\n1,3.1\n2,4.9\n3,7.2\n4,8.9\n5,11.1\n";
  const Result line = fit_table(table, "{c: {}, a: {}}", "formula: y == c + a*x");
  const Result product =
      fit_table(table, "{c: {}, a: {lower: 1, start: 1}, b: {}}", "formula: y == c + a*b*x");
  CHECK(product.findings["standard_errors"]["c"].number() ==
        Approx(line.findings["standard_errors"]["c"].number()));
}

TEST_CASE("a point that determines nothing is not converged") {
  const Result result =
      fit_table("x,y\n103,1\n104,5\n105,1\n106,0\n", "{a: {}, m: {}}",
                "formula: y == a*exp(-(x - m)^2)", "pipeline: levenberg-marquardt");
  CHECK(result.status == Status::stalled);
  CHECK_THAT(result.message, Contains("none is determined") && Contains("a `start` to `m`"));
}

TEST_CASE("a minimum that explains none of the data is not converged") {
  const std::string formula = GENERATE("y == a*sin(w*x) + c", "y == sin(w*x) + 0*a + c");
  const Result result = fit_table(sine_table(), "{a: {start: 1}, w: {start: 0.3}, c: {}}",
                                  "formula: " + formula, "pipeline: levenberg-marquardt");
  CHECK(result.status == Status::stalled);
  CHECK_THAT(result.message, Contains("explains none of the data"));
}

TEST_CASE("level data may rightly give a rate of nearly 0") {
  const Result result = fit_table("x,y\n0,5.1\n1,4.9\n2,5.05\n3,5.1\n4,4.9\n5,5\n",
                                  "{a: {}, k: {}}", "formula: y == a*exp(-k*x)");
  CHECK(result.status == Status::converged);
  CHECK(std::abs(result.x[1]) < 2 * result.findings["standard_errors"]["k"].number());
}

}  // namespace ravine::test
