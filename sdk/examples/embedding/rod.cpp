// The temperature along a rod that heats itself, u'' + exp(u) = 0 with cold ends. Each equation
// uses three neighbours, and saying so makes a Jacobian cost three calls in place of 201.
#include <cmath>
#include <iostream>
#include <ravine/ravine.hpp>

int main() {
  constexpr std::size_t n = 201;
  constexpr double h = 1.0 / (n + 1);
  std::vector<std::vector<std::size_t>> neighbours(n);
  for (std::size_t i = 0; i < n; ++i) neighbours[i] = {i > 0 ? i - 1 : i, i, i + 1 < n ? i + 1 : i};

  ravine::Definition rod;
  rod.vector({.name = "u", .start = 0}, n);
  rod.equations(n, [](ravine::Values u, std::span<double> heat) {
    for (std::size_t i = 0; i < n; ++i) {
      const double around = (i > 0 ? u[i - 1] : 0) + (i + 1 < n ? u[i + 1] : 0);
      heat[i] = (around - 2 * u[i]) / (h * h) + std::exp(u[i]);
    }
  });
  rod.each_uses(neighbours);

  const ravine::Result result = ravine::Solver(rod).pipeline("newton-system").run();
  std::cout << "middle " << result.x[n / 2] << " cost " << result.evaluations.cost() << '\n';
  return ravine::exit_code(result.status);
}
