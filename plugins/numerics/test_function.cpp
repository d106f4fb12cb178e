#include "numerics/test_function.hpp"

#include <algorithm>

namespace ravine::test_function {

Model make(const Setup& setup, const Definition& definition, std::function<void(const Call&)> add) {
  Shape shape;
  shape.add_vector({.name = "x", .lower = -definition.bound, .upper = definition.bound},
                   definition.size);
  for (std::size_t i = 0; i < definition.size; ++i) {
    shape.variables[i].start = definition.start[i % 2];
  }
  // Noise comes from one stream, in the order of the calls, so those must not overlap.
  const double noise = setup.option("noise").number();
  shape.flags = RAVINE_GRADIENTS | RAVINE_HESSIANS | RAVINE_BATCHED |
                (noise > 0 ? RAVINE_NOISY : RAVINE_CONCURRENT);

  auto evaluate = [add = std::move(add), noise,
                   random = Random(setup.seed())](const Call& call) mutable {
    call.objective = 0;
    std::fill(call.gradient.begin(), call.gradient.end(), 0);
    std::fill(call.hessian.begin(), call.hessian.end(), 0);
    add(call);
    for (double& entry : call.hessian) entry *= call.weights[0];
    if (noise == 0) return;
    call.objective += noise * random.normal();
    for (double& slope : call.gradient) slope += noise * random.normal();
  };
  return Model::pointwise(std::move(shape), std::move(evaluate));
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
