// What the test-function models share: their box, their noise, and the derivatives of sums and
// products of one-variable terms.
#pragma once

#include <algorithm>
#include <array>
#include <ravine/plugin.hpp>
#include <span>

namespace ravine::test_function {

struct Definition {
  std::size_t size = 2;
  double bound = 1;  ///< The box is ±bound.
  /// The start of the odd and of the even variables. It avoids the middle of the box, which is
  /// the answer to most of these functions.
  std::array<double, 2> start{0.6 * bound, -0.35 * bound};
};

Shape describe(const Definition& definition, double noise);

/// `add` adds the function to a call's objective, gradient and Hessian, which begin at zero. The
/// model applies the Hessian's weight and the option `noise`.
template <class Function>
Model make(const Setup& setup, const Definition& definition, Function add) {
  const double noise = setup.option("noise").number();
  auto evaluate = [add, noise, random = Random(setup.seed())](const Call& call) mutable {
    call.objective = 0;
    std::fill(call.gradient.begin(), call.gradient.end(), 0);
    std::fill(call.hessian.begin(), call.hessian.end(), 0);
    add(call);
    for (double& entry : call.hessian) entry *= call.weights[0];
    if (noise == 0) return;
    call.objective += noise * random.normal();
    for (double& slope : call.gradient) slope += noise * random.normal();
  };
  return Model::pointwise(describe(definition, noise), std::move(evaluate));
}

/// A function of one variable, at a point.
struct Term {
  double value = 0;
  double slope = 0;
  double curvature = 0;
};

/// Adds Σ term(x[i]).
template <class Function>
void add_sum(const Call& call, Function term) {
  const std::size_t n = call.x.size();
  for (std::size_t i = 0; i < n; ++i) {
    const Term t = term(call.x[i]);
    call.objective += t.value;
    if (!call.gradient.empty()) call.gradient[i] += t.slope;
    if (!call.hessian.empty()) call.hessian[i * n + i] += t.curvature;
  }
}

/// Adds sign * Π factors[i], where factor i depends on x[i] alone.
void add_product(const Call& call, double sign, std::span<const Term> factors);

}  // namespace ravine::test_function
