// The step of a trust-region method: the least of a quadratic model in a ball, inside the bounds.
#pragma once

#include <functional>
#include <ravine/problem.hpp>
#include <vector>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

using Indices = std::vector<std::size_t>;

/// m(s) = gᵀs + ½ sᵀHs, in the step s relative to the sizes of the variables.
class QuadraticModel {
 public:
  virtual ~QuadraticModel() = default;

  virtual const Vector& gradient() const = 0;
  virtual double change(View s) const = 0;
  /// The values of the `free` variables, of length at most `radius`, that minimise the model when
  /// added to `held`, which is zero in those variables. Two answers where it is a tie.
  virtual std::vector<Vector> minimise(const Indices& free, View held, double radius) = 0;
};

/// s = -(H + λI)⁻¹g, with sᵀ(H + λI)⁻¹s, which is -½ d|s|²/dλ.
struct DampedStep {
  Vector s;
  double sensitivity = 0;
};

/// Raises λ from `damping`, where the step is `step`, until that is no longer than the radius.
/// This is Newton's method on 1/|s(λ)|, which is nearly linear, and never overshoots from below.
Vector damp_to_radius(DampedStep step, double damping, double radius,
                      const std::function<DampedStep(double)>& step_at);

struct TrustStep {
  Vector x;  ///< Inside the bounds.
  Vector s;
  double length = 0;
  double gain = 0;       ///< As the model predicts it.
  bool limited = false;  ///< By the radius.
};

TrustStep trust_step(QuadraticModel& model, const Problem& problem, View here, View sizes,
                     double radius);

}  // namespace ravine
