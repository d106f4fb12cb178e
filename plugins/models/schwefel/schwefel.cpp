// f(x) = -Σ x[i] sin √|x[i]|
#include <cmath>

#include "numerics/landscapes/test_function.hpp"

namespace ravine::test_function {
namespace {

Term wave(double x) {
  // At 0 the curvature jumps from one infinity to the other.
  if (x == 0) return {};
  const double root = std::sqrt(std::abs(x));
  const double sine = std::sin(root);
  const double cosine = std::cos(root);
  return {-x * sine, -sine - root * cosine / 2,
          std::copysign(0.25, x) * (sine - 3 * cosine / root)};
}

Model schwefel(const Setup& setup) {
  return make(setup, {.size = setup.option("size").count(), .bound = 500},
              [](const Call& call) { add_sum(call, wave); });
}

}  // namespace
}  // namespace ravine::test_function

RAVINE_MODEL("schwefel", ravine::test_function::schwefel)
