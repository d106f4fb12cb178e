// f(x) = 1 - Π cos(x[i] / √i) + Σ x[i]² / 4000
#include <cmath>

#include "numerics/landscapes/test_function.hpp"

namespace ravine::test_function {
namespace {

void add(const Call& call) {
  std::vector<Term> factors(call.x.size());
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const double rate = 1 / std::sqrt(static_cast<double>(i + 1));
    const double cosine = std::cos(rate * call.x[i]);
    factors[i] = {cosine, -rate * std::sin(rate * call.x[i]), -rate * rate * cosine};
  }
  call.objective += 1;
  add_product(call, -1, factors);
  add_sum(call, [](double x) { return Term{x * x / 4000, x / 2000, 1.0 / 2000}; });
}

Model griewank(const Setup& setup) {
  return make(setup, {.size = setup.option("size").count(), .bound = 600}, add);
}

}  // namespace
}  // namespace ravine::test_function

RAVINE_MODEL("griewank", ravine::test_function::griewank)
