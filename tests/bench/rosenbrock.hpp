// The peers' objective: the arithmetic of the `rosenbrock` model.
#pragma once

#include <span>
#include <vector>

namespace ravine::bench {

inline constexpr double reach = 30;

[[gnu::noinline]] inline double rosenbrock(std::span<const double> x, double* gradient = nullptr) {
  double sum = 0;
  if (gradient != nullptr) gradient[0] = 0;
  for (std::size_t i = 0; i + 1 < x.size(); ++i) {
    const double wall = x[i + 1] - x[i] * x[i];
    sum += 100 * wall * wall + (x[i] - 1) * (x[i] - 1);
    if (gradient == nullptr) continue;
    gradient[i] += -400 * x[i] * wall + 2 * (x[i] - 1);
    gradient[i + 1] = 200 * wall;
  }
  return sum;
}

inline std::vector<double> customary_start(std::size_t n) {
  std::vector<double> x(n, 1);
  for (std::size_t i = 0; i < n; i += 2) x[i] = -1.2;
  return x;
}

}  // namespace ravine::bench
