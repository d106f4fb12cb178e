#include "numerics/linalg/quadratic_program.hpp"

#include <catch2/catch.hpp>
#include <ravine/random.hpp>

using namespace ravine;

namespace {

/// A feasible program with small whole coefficients, so that it abounds in degenerate corners.
/// Every third constraint is the sum of the two before it.
QuadraticProgram degenerate_program(Random& random, double curvature) {
  const std::size_t n = 1 + random.index(7);
  const std::size_t m = random.index(14);
  const auto whole = [&] { return static_cast<double>(random.index(5)) - 2; };
  QuadraticProgram program{identity(n, curvature), Vector(n), Matrix(m, n)};
  Vector inside(n);
  Vector direction(n);
  for (std::size_t i = 0; i < n; ++i) {
    inside[i] = whole();
    direction[i] = random.normal();
    program.gradient[i] = 5 * random.normal();
    program.lower.push_back(inside[i] - std::abs(whole()));
    program.upper.push_back(inside[i] + std::abs(whole()));
  }
  add_outer(program.hessian, 1, direction, direction);
  Matrix& a = program.normals;
  for (std::size_t j = 0; j < m; ++j) {
    for (std::size_t i = 0; i < n; ++i) a(j, i) = j % 3 == 2 ? a(j - 1, i) + a(j - 2, i) : whole();
    program.equality.push_back(random.index(4) == 0);
    const double room = program.equality[j] ? 0 : std::max(whole(), 0.0);
    program.offsets.push_back(-dot(a.row(j), inside) - room);
  }
  return program;
}

/// The largest error in the Karush-Kuhn-Tucker conditions, which prove a convex program solved.
double optimality_error(const QuadraticProgram& program, const QuadraticSolution& solution) {
  const Vector& x = solution.x;
  double error = max_norm(program.hessian * x + program.gradient + solution.bound_multipliers +
                          transposed_times(program.normals, solution.multipliers));
  const Vector values = program.normals * x + program.offsets;
  for (std::size_t j = 0; j < values.size(); ++j) {
    const double multiplier = solution.multipliers[j];
    error = std::max(error, program.equality[j]
                                ? std::abs(values[j])
                                : std::max({values[j], -multiplier, -multiplier * values[j]}));
  }
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double multiplier = solution.bound_multipliers[i];
    error =
        std::max({error, program.lower[i] - x[i], x[i] - program.upper[i],
                  multiplier * ((multiplier > 0 ? program.upper[i] : program.lower[i]) - x[i])});
  }
  return error;
}

}  // namespace

TEST_CASE("degenerate quadratic programs are solved, even when nearly linear") {
  const double curvature = GENERATE(1.0, 1e-4, 1e-8);
  Random random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    CAPTURE(curvature, trial);
    const QuadraticProgram program = degenerate_program(random, curvature);
    const auto solution = solve(program);
    REQUIRE(solution);
    REQUIRE(optimality_error(program, *solution) < 1e-8);
  }
}

TEST_CASE("a quadratic program with no solution is refused") {
  QuadraticProgram program{identity(2), {1, 1}, Matrix(2, 2), {-1, -2.001}, {true, true}};
  add_outer(program.normals, 1, Vector{1, 2}, Vector{1, 1});  // x + y = 1 and 2x + 2y = 2.001
  CHECK_FALSE(solve(program));
  program.tolerance = 0.01;
  CHECK(solve(program));
  program.upper = {0.4, 0.4};
  CHECK_FALSE(solve(program));
  CHECK_FALSE(solve({identity(2, -1), {1, 1}}));
}
