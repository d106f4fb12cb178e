// f(x) = Σ x[i]² + 10 (1 - cos 2πx[i]), written with 20 sin² πx[i], which keeps its digits near 0.
#include <cmath>
#include <numbers>

#include "numerics/landscapes/test_function.hpp"

namespace ravine::test_function {
namespace {

Term ripple(double x) {
  using std::numbers::pi;
  const double sine = std::sin(pi * x);
  return {x * x + 20 * sine * sine, 2 * x + 40 * pi * sine * std::cos(pi * x),
          2 + 40 * pi * pi * (1 - 2 * sine * sine)};
}

Model rastrigin(const Setup& setup) {
  return make(setup, {.size = setup.option("size").count(), .bound = 5.12},
              [](const Call& call) { add_sum(call, ripple); });
}

}  // namespace
}  // namespace ravine::test_function

RAVINE_MODEL("rastrigin", ravine::test_function::rastrigin)
