// f(x) = Σ x[i]²
#include "numerics/landscapes/test_function.hpp"

namespace ravine::test_function {
namespace {

Model sphere(const Setup& setup) {
  return make(setup, {.size = setup.option("size").count(), .bound = 100}, [](const Call& call) {
    add_sum(call, [](double x) { return Term{x * x, 2 * x, 2}; });
  });
}

}  // namespace
}  // namespace ravine::test_function

RAVINE_MODEL("sphere", ravine::test_function::sphere)
