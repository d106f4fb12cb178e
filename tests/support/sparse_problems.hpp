// Run files of any size whose rows each touch a few variables, for the tests and the benchmark.
#pragma once

#include <string>

namespace ravine::test {

/// `text` with each N replaced by `size`.
inline std::string of_size(std::string text, int size) {
  for (std::size_t at = 0; (at = text.find('N', at)) != std::string::npos;) {
    text.replace(at, 1, std::to_string(size));
  }
  return text;
}

/// Convex, with most of its inequalities active.
inline std::string ring_problem(int variables) {
  return of_size(R"(
problem:
  variables: {x: {size: N, start: 0}}
  minimize: sum(i = 1..N, (x[i] - 2)^2)
  subject_to:
    ring[i = 2..N]: x[i]^2 + x[i - 1]^2 <= 2 + sin(i)/2
)",
                 variables);
}

/// A chain of length 4 that hangs between the heights 1 and 3, one apart, by the trapezoidal rule.
inline std::string chain_problem(int points) {
  return of_size(R"(
problem:
  variables:
    y: {size: N, start: 1}
    slope: {size: N, start: 0.5}
  constants: {h: 1/(N - 1)}
  let:
    arc[i = 1..N]: if(i == 1 or i == N, h/2, h)*sqrt(1 + slope[i]^2)
  minimize: sum(i = 1..N, y[i]*arc[i])
  subject_to:
    left: y[1] == 1
    right: y[N] == 3
    rise[i = 2..N]: y[i] - y[i - 1] == h*(slope[i] + slope[i - 1])/2
    length: sum(i = 1..N, arc[i]) == 4
)",
                 points);
}

/// Bratu's equations on a square grid: a reaction whose heat escapes only through the edges.
inline std::string bratu_problem(int side) {
  return of_size(R"(
problem:
  variables: {u: {size: [N, N], start: 0}}
  equations:
    heat[i = 1..N][j = 1..N]: >
      4*u[i, j] - if(i > 1, u[i - 1, j], 0) - if(i < N, u[i + 1, j], 0)
      - if(j > 1, u[i, j - 1], 0) - if(j < N, u[i, j + 1], 0) == 6*exp(u[i, j])/(N + 1)^2
)",
                 side);
}

/// The same plate with a limited heater in each cell, to be kept near the temperature 1.
inline std::string heater_problem(int side) {
  return of_size(R"(
problem:
  variables:
    u: {size: [N, N], start: 0}
    q: {size: [N, N], lower: 0, upper: 20, start: 10}
  minimize: sum(i = 1..N, sum(j = 1..N, (u[i, j] - 1)^2 + 1e-4*q[i, j]^2))
  subject_to:
    heat[i = 1..N][j = 1..N]: >
      4*u[i, j] - if(i > 1, u[i - 1, j], 0) - if(i < N, u[i + 1, j], 0)
      - if(j > 1, u[i, j - 1], 0) - if(j < N, u[i, j + 1], 0) == (exp(u[i, j]) + q[i, j])/(N + 1)^2
)",
                 side);
}

}  // namespace ravine::test
