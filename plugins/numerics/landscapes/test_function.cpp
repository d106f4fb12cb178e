#include "numerics/landscapes/test_function.hpp"

namespace ravine::test_function {

Shape describe(const Definition& definition, double noise) {
  Shape shape;
  shape.add_vector({.name = "x", .lower = -definition.bound, .upper = definition.bound},
                   definition.size);
  for (std::size_t i = 0; i < definition.size; ++i) {
    shape.variables[i].start = definition.start[i % 2];
  }
  // Noise comes from one stream, in the order of the calls, so those must not overlap.
  shape.flags = RAVINE_GRADIENTS | RAVINE_HESSIANS | RAVINE_BATCHED |
                (noise > 0 ? RAVINE_NOISY : RAVINE_CONCURRENT);
  return shape;
}

// Products of the factors before and after each place avoid dividing by a factor, which may be 0.
void add_product(const Call& call, double sign, std::span<const Term> factors) {
  const std::size_t n = factors.size();
  Vector from(n + 1, 1.0);
  for (std::size_t i = n; i-- > 0;) from[i] = factors[i].value * from[i + 1];
  call.objective += sign * from[0];

  double before = sign;
  for (std::size_t i = 0; i < n; before *= factors[i++].value) {
    if (!call.gradient.empty()) call.gradient[i] += before * factors[i].slope * from[i + 1];
    if (call.hessian.empty()) continue;
    call.hessian[i * n + i] += before * factors[i].curvature * from[i + 1];
    double leading = before * factors[i].slope;
    for (std::size_t j = i + 1; j < n; leading *= factors[j++].value) {
      const double mixed = leading * factors[j].slope * from[j + 1];
      call.hessian[i * n + j] += mixed;
      call.hessian[j * n + i] += mixed;
    }
  }
}

}  // namespace ravine::test_function
