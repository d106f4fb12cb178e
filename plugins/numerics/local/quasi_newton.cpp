#include "numerics/local/quasi_newton.hpp"

#include "numerics/linalg/limits.hpp"
#include "numerics/local/descent.hpp"

namespace ravine {
namespace {

class InverseHessian : public DirectionRule {
 public:
  InverseHessian(InverseUpdate update, bool scaled) : update_(update), scaled_(scaled) {}

  Direction direction(const Descent& descent) override {
    const std::size_t n = descent.gradient().size();
    if (updates_ == 0) {
      diagonal_ = scaled_ ? descent.metric() : Vector(n, 1);
      h_.reshape(n, n);
      std::fill(h_.entries().begin(), h_.entries().end(), 0);
      free_.assign(n, false);
    }
    for (std::size_t i = 0; i < n; ++i) {
      if (free_[i] && descent.is_held(i)) project_out(i);
      if (!free_[i] && !descent.is_held(i)) h_(i, i) = diagonal_[i];
      free_[i] = !descent.is_held(i);
    }
    if (updates_ > 0) return {-(h_ * descent.gradient()), true};
    // Only the direction counts here, and a huge gradient must not overflow its own slope.
    return {-(h_ * (descent.gradient() / max_norm(descent.gradient()))), false};
  }

  void learn(View s, View y) override {
    Vector hy = h_ * y;
    const double sy = dot(s, y);
    const double ratio = sy / dot(y, hy);
    // Without positive curvature along the step, H would not stay positive definite.
    if (!(sy > 0 && ratio > 0 && std::isfinite(ratio))) return;
    if (scaled_ && (updates_ == 0 || ratio > 1)) {
      for (double& entry : h_.entries()) entry *= ratio;
      hy *= ratio;
      if (updates_ == 0) diagonal_ *= ratio;
    }
    update_(h_, s, y, hy);
    ++updates_;
  }

  bool restart() override { return std::exchange(updates_, 0) > 0; }
  std::optional<Quantity> quantity() const override { return Quantity("updates", updates_); }

 private:
  /// Leaves the inverse of the Hessian of the other variables.
  void project_out(std::size_t i) {
    const Vector column = to_vector(h_.row(i));
    if (column[i] > 0) add_outer(h_, -1 / column[i], column, column);
    for (std::size_t j = 0; j < column.size(); ++j) h_(i, j) = h_(j, i) = 0;
  }

  InverseUpdate update_;
  bool scaled_;
  Matrix h_;
  Vector diagonal_;  ///< What a variable begins with, also when it leaves a bound.
  std::vector<bool> free_;
  std::size_t updates_ = 0;
};

}  // namespace

Ending quasi_newton(Stage& stage, InverseUpdate update) {
  require_dense_matrices(stage, 1);
  InverseHessian rule(update, stage.option("scaled").flag());
  return descend(stage, rule);
}

}  // namespace ravine
