// f(x, y) = (x² + y - 11)² + (x + y² - 7)², from the origin
#include "numerics/landscapes/test_function.hpp"

namespace ravine::test_function {
namespace {

void add(const Call& call) {
  const double x = call.x[0];
  const double y = call.x[1];
  const double first = x * x + y - 11;
  const double second = x + y * y - 7;
  call.objective = first * first + second * second;
  if (const auto g = call.gradient; !g.empty()) {
    g[0] = 4 * x * first + 2 * second;
    g[1] = 2 * first + 4 * y * second;
  }
  if (const auto h = call.hessian; !h.empty()) {
    h[0] = 4 * first + 8 * x * x + 2;
    h[1] = h[2] = 4 * (x + y);
    h[3] = 4 * second + 8 * y * y + 2;
  }
}

Model himmelblau(const Setup& setup) {
  return make(setup, {.size = 2, .bound = 5, .start = {0, 0}}, add);
}

}  // namespace
}  // namespace ravine::test_function

RAVINE_MODEL("himmelblau", ravine::test_function::himmelblau)
