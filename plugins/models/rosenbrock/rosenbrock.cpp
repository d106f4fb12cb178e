// f(x) = Σ a (x[i+1] - x[i]²)² + (x[i] - 1)², on ±30, from the customary (-1.2, 1, -1.2, …).
#include <ravine/plugin.hpp>

namespace ravine {
namespace {

void evaluate(const Call& call, double a) {
  const auto x = call.x;
  const std::size_t n = x.size();
  double sum = 0;
  for (std::size_t i = 0; i + 1 < n; ++i) {
    const double wall = x[i + 1] - x[i] * x[i];
    sum += a * wall * wall + (x[i] - 1) * (x[i] - 1);
  }
  call.objective = sum;

  if (const auto g = call.gradient; !g.empty()) {
    g[0] = 0;
    for (std::size_t i = 0; i + 1 < n; ++i) {
      const double wall = x[i + 1] - x[i] * x[i];
      g[i] += -4 * a * x[i] * wall + 2 * (x[i] - 1);
      g[i + 1] = 2 * a * wall;
    }
  }
  if (const auto h = call.hessian; !h.empty()) {
    const double w = call.weights[0];
    std::fill(h.begin(), h.end(), 0);
    for (std::size_t i = 0; i + 1 < n; ++i) {
      h[i * n + i] += w * (12 * a * x[i] * x[i] - 4 * a * x[i + 1] + 2);
      h[i * n + i + 1] = h[(i + 1) * n + i] = -w * 4 * a * x[i];
      h[(i + 1) * n + i + 1] = w * 2 * a;
    }
  }
}

Model rosenbrock(const Setup& setup) {
  Shape shape;
  shape.add_vector({.name = "x", .lower = -30, .upper = 30, .start = 1},
                   setup.option("size").count());
  for (std::size_t i = 0; i < shape.variables.size(); i += 2) shape.variables[i].start = -1.2;
  shape.flags = RAVINE_GRADIENTS | RAVINE_HESSIANS | RAVINE_CONCURRENT | RAVINE_BATCHED;
  const double a = setup.option("factor").number();
  return Model::pointwise(std::move(shape), [a](const Call& call) { evaluate(call, a); });
}

}  // namespace
}  // namespace ravine

RAVINE_MODEL("rosenbrock", ravine::rosenbrock)
