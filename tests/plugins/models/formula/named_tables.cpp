// `tables`, whose columns any formula may use.
#include "support/files.hpp"
#include "support/solve.hpp"

namespace ravine::test {
namespace {

/// Has `obs.csv` beside it. `lines` are those of the problem after its variable.
Result solve_with_table(const std::string& lines) {
  const TempFolder folder;
  folder.write("obs.csv", "t,w,note\n1,0.5,a\n2,1.5,b\n3,NA,c\n4,4,d\n");
  return Solver::from_file(
             folder.write("run.yaml",
                          "problem:\n  variables: {x: {lower: 0.01, start: 1}}\n" + lines))
      .run();
}

}  // namespace

TEST_CASE("any goal can use a table") {
  const auto [lines, expected] = GENERATE(table<std::string, double>(
      {// The rate of an exponential distribution is one over the mean.
       {"  tables: {obs: obs.csv}\n  maximize: sum(i = 1..size(obs.w), log(x) - x*obs.w[i])", 0.5},
       // The row with no `w` is left out of `t` too.
       {"  tables: {obs: obs.csv}\n  constants: {m: mean(obs.t)}\n  equations: x == m + 0*obs.w[3]",
        7.0 / 3},
       {"  tables: {obs: obs.csv}\n  equations: interp(x, obs.t, obs.w) == 2.75", 3},
       {"  tables: {obs: obs.csv}\n  residuals:\n    r[i = 1..size(obs.t)]: x - i", 2.5},
       {"  constants: {last: 2}\n  tables:\n    obs: {data: obs.csv, columns: {y: w}, where: t <= "
        "last}\n  equations: x == sum(obs.y)",
        2},
       {"  tables: {obs: obs.csv}\n  fit: {data: obs.csv, formula: t == x*t/max(obs.w)}", 4}}));
  CAPTURE(lines);
  CHECK_THAT(solve_with_table(lines).x[0], near(expected, 1e-6));
}

TEST_CASE("a fault in the use of a table names the mend") {
  const auto [lines, message] = GENERATE(table<std::string, std::string>(
      {{"  tables: {obs: obs.csv}\n  minimize: x*sum(obs.t)*sum(obs.weight)",
        "the table has `t`, `w` and `note`"},
       {"  tables: {obs: obs.csv}\n  minimize: x*sum(osb.w)",
        "no table `osb`; did you mean `obs`?"},
       {"  tables: {obs: obs.csv}\n  minimize: x*sum(obs)", "`obs` is a table"},
       {"  tables: {obs: obs.csv}\n  minimize: x*obs.w", "is a vector"},
       {"  tables: {obs: none.csv}\n  minimize: x*sum(obs.w)", "none.csv"},
       {"  tables: obs.csv\n  minimize: x", "takes a map"}}));
  CHECK_THROWS_WITH(solve_with_table(lines), Catch::Contains(message));
}

}  // namespace ravine::test
