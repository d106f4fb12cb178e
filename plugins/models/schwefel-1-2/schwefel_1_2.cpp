// f(x) = Σ s[i]², where s[i] = x[1] + … + x[i]
#include "numerics/landscapes/test_function.hpp"

namespace ravine::test_function {
namespace {

void add(const Call& call) {
  const std::size_t n = call.x.size();
  const auto g = call.gradient;
  double s = 0;
  for (std::size_t i = 0; i < n; ++i) {
    s += call.x[i];
    call.objective += s * s;
    if (!g.empty()) g[i] = 2 * s;
  }
  // x[i] is in every s from its own on.
  for (std::size_t i = g.size(); i-- > 1;) g[i - 1] += g[i];
  for (std::size_t k = 0; k < call.hessian.size(); ++k) {
    call.hessian[k] = 2 * static_cast<double>(n - std::max(k / n, k % n));
  }
}

Model schwefel_1_2(const Setup& setup) {
  return make(setup, {.size = setup.option("size").count(), .bound = 100}, add);
}

}  // namespace
}  // namespace ravine::test_function

RAVINE_MODEL("schwefel-1-2", ravine::test_function::schwefel_1_2)
