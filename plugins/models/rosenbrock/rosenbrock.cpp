// f(x) = Σ a (x[i+1] - x[i]²)² + (x[i] - 1)², from the customary (-1.2, 1, -1.2, …)
#include "numerics/landscapes/test_function.hpp"

namespace ravine::test_function {
namespace {

void add(const Call& call, double a) {
  const auto x = call.x;
  const std::size_t n = x.size();
  double sum = 0;
  for (std::size_t i = 0; i + 1 < n; ++i) {
    const double wall = x[i + 1] - x[i] * x[i];
    sum += a * wall * wall + (x[i] - 1) * (x[i] - 1);
  }
  call.objective += sum;
  if (call.gradient.empty() && call.hessian.empty()) return;

  for (std::size_t i = 0; i + 1 < n; ++i) {
    const double wall = x[i + 1] - x[i] * x[i];
    if (const auto g = call.gradient; !g.empty()) {
      g[i] += -4 * a * x[i] * wall + 2 * (x[i] - 1);
      g[i + 1] = 2 * a * wall;
    }
    if (const auto h = call.hessian; !h.empty()) {
      h[i * n + i] += 12 * a * x[i] * x[i] - 4 * a * x[i + 1] + 2;
      h[i * n + i + 1] = h[(i + 1) * n + i] = -4 * a * x[i];
      h[(i + 1) * n + i + 1] = 2 * a;
    }
  }
}

Model rosenbrock(const Setup& setup) {
  return make(setup, {.size = setup.option("size").count(), .bound = 30, .start = {-1.2, 1}},
              [a = setup.option("factor").number()](const Call& call) { add(call, a); });
}

}  // namespace
}  // namespace ravine::test_function

RAVINE_MODEL("rosenbrock", ravine::test_function::rosenbrock)
