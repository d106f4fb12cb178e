// f(x) = Σ |x[i]| + Π |x[i]|. On a kink, the slope across it is given as 0.
#include <cmath>

#include "numerics/landscapes/test_function.hpp"

namespace ravine::test_function {
namespace {

Term magnitude(double x) { return {std::abs(x), x == 0 ? 0 : std::copysign(1.0, x), 0}; }

void add(const Call& call) {
  std::vector<Term> factors(call.x.size());
  std::transform(call.x.begin(), call.x.end(), factors.begin(), magnitude);
  add_sum(call, magnitude);
  add_product(call, 1, factors);
}

Model schwefel_2_22(const Setup& setup) {
  return make(setup, {.size = setup.option("size").count(), .bound = 10}, add);
}

}  // namespace
}  // namespace ravine::test_function

RAVINE_MODEL("schwefel-2-22", ravine::test_function::schwefel_2_22)
