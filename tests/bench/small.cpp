// Whole solves of a small problem, as a code makes in each of its cells, and cheap samples.
#include <fmt/format.h>
#include <muParser.h>
#include <nlopt.h>

#include <ravine/random.hpp>

#include "bench.hpp"
#include "rosenbrock.hpp"

namespace ravine::bench {
namespace {

constexpr int solves = 40;
/// Both sides stop when the simplex is this small, and neither checks its answer.
constexpr double tolerance = 1e-8;
constexpr const char* simplex = "{nelder-mead: {tolerance: 1e-8, restarts: 0}}";

Vector start_of(int cell) { return {-1.2 + 1e-2 * cell, 1}; }

/// Seconds for each of `solve(cell)`, which returns the minimum that it found.
template <class Solve>
double seconds_per_solve(const Solve& solve) {
  constexpr double solved = 1e-10;
  return seconds_of([&] {
           for (int cell = 0; cell < solves; ++cell) {
             if (!(solve(cell) < solved)) throw std::runtime_error("a small problem is unsolved");
           }
         }) /
         solves;
}

Solver small_solver(const Vector& start) {
  Definition problem;
  problem.variable({"x", -reach, reach, start[0]}).variable({"y", -reach, reach, start[1]});
  problem.minimize([](Values x) { return rosenbrock(x); });
  Solver solver(std::move(problem));
  solver.pipeline(simplex).set("verify", "false");
  return solver;
}

double nlopt_solve(int cell, std::int64_t& evaluations) {
  const auto objective = [](unsigned size, const double* x, double*, void*) {
    return rosenbrock({x, size});
  };
  nlopt_opt optimizer = nlopt_create(NLOPT_LN_NELDERMEAD, 2);
  nlopt_set_min_objective(optimizer, objective, nullptr);
  nlopt_set_lower_bounds1(optimizer, -reach);
  nlopt_set_upper_bounds1(optimizer, reach);
  nlopt_set_xtol_rel(optimizer, tolerance);
  Vector x = start_of(cell);
  double least = 0;
  nlopt_optimize(optimizer, x.data(), &least);
  evaluations += nlopt_get_numevals(optimizer);
  nlopt_destroy(optimizer);
  return least;
}

template <class Solve>
void race_small(const std::string& work, const Solve& solve) {
  std::int64_t ours = 0;
  std::int64_t theirs = 0;
  const auto counted = [&](int cell) {
    const Result result = solve(cell);
    ours += result.evaluations.cost();
    return result.objective;
  };
  constexpr int rounds = 500;
  const Times times =
      race([&] { return seconds_per_solve(counted); },
           [&] { return seconds_per_solve([&](int cell) { return nlopt_solve(cell, theirs); }); },
           rounds);
  const std::int64_t all = std::int64_t{rounds} * solves;
  print_ratio(fmt::format("{}, {} calls", work, ours / all),
              fmt::format("NLopt, {} calls", theirs / all), times);
}

void race_samples() {
  constexpr std::size_t n = 10;
  constexpr int samples = 4000;
  std::string text = "0";
  for (std::size_t i = 1; i < n; ++i)
    text += fmt::format(" + 100*(x{1} - x{0}^2)^2 + (x{0} - 1)^2", i, i + 1);
  mu::Parser parser;
  Vector x(n);
  std::string variables;
  for (std::size_t i = 0; i < n; ++i) {
    parser.DefineVar(fmt::format("x{}", i + 1), &x[i]);
    variables += fmt::format("x{}: [-2, 2], ", i + 1);
  }
  parser.SetExpr(text);
  Random random(1);
  for (double& value : x) value = random.uniform(-2, 2);
  const auto ours = [&] {
    Solver solver = Solver::from_text(fmt::format(
        "problem: {{variables: {{{}}}, minimize: {}}}\nverify: false", variables, text));
    solver.pipeline(fmt::format("{{random-search: {{samples: {}}}}}", samples));
    return seconds_per_value(std::move(solver));
  };
  const auto theirs = [&] {
    return seconds_of([&] {
             for (int k = 0; k < samples; ++k) parser.Eval();
           }) /
           samples;
  };
  print_ratio("a sample of `random-search` on a formula, n = 10", "one muParser call",
              race(ours, theirs, 200));
}

}  // namespace

void bench_small() {
  race_small("a whole `nelder-mead` solve, n = 2, with a new solver",
             [](int cell) { return small_solver(start_of(cell)).run(); });
  Solver solver = small_solver(start_of(0));
  race_small("the same, with one solver and another start",
             [&](int cell) { return solver.start(start_of(cell)).run(); });
  race_samples();
}

}  // namespace ravine::bench
