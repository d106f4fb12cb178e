// The second-order Taylor model of the objective, and its minimum in a ball.
#pragma once

#include "numerics/trust_step.hpp"

namespace ravine {

class NewtonModel : public QuadraticModel {
 public:
  NewtonModel(const Point& point, View scaling);

  const Vector& gradient() const override { return gradient_; }
  double change(View s) const override;
  std::vector<Vector> minimise(const Indices& free, View held, double radius) override;

 private:
  Vector gradient_;
  Matrix hessian_;
};

}  // namespace ravine
