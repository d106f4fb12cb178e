// Newton's method: the step d = −H⁻¹∇f leads to the stationary point of the local quadratic.
//
// The pure method takes it as it is. It ends on a quadratic in one step, but from afar it may
// diverge, or be drawn to a saddle or a maximum. The modified method searches along d, and where H
// is not positive definite it takes each eigenvalue's absolute value, so that d leads downhill.
//
// The equations are solved in units of the variables' magnitudes.
#include <ravine/plugin.hpp>

#include "numerics/linalg/decompositions.hpp"
#include "numerics/linalg/limits.hpp"
#include "numerics/local/descent.hpp"

namespace ravine {
namespace {

/// The local quadratic, in variables that all have the magnitude 1.
class Quadratic {
 public:
  Quadratic(const Descent& descent, Matrix hessian)
      : hessian_(std::move(hessian)), downhill_(-descent.gradient()), units_(downhill_.size()) {
    for (std::size_t i = 0; i < units_.size(); ++i) {
      // The unit 0 takes a held variable out of the step.
      units_[i] = descent.is_held(i) ? 0 : magnitude(descent.problem(), descent.point().x, i);
    }
    double largest = 0;
    for (std::size_t i = 0; i < units_.size(); ++i) {
      downhill_[i] *= units_[i];
      for (std::size_t j = 0; j < units_.size(); ++j) hessian_(i, j) *= units_[i] * units_[j];
      largest = std::max(largest, std::abs(hessian_(i, i)));
    }
    for (std::size_t i = 0; i < units_.size(); ++i) {
      if (descent.is_held(i)) hessian_(i, i) = largest;
    }
  }

  /// Nothing unless the Hessian is positive definite.
  std::optional<Vector> step_to_minimum() const {
    const auto factor = cholesky(hessian_);
    if (!factor) return std::nullopt;
    return unscaled(solve_cholesky(*factor, downhill_));
  }

  Vector step_to_stationary_point() const { return unscaled(least_squares(hessian_, downhill_)); }

  /// Nothing if there is no curvature at all.
  std::optional<Vector> modified_step() const {
    const Spectrum spectrum = symmetric_spectrum(hessian_);
    const double floor = 1e-10 * max_norm(spectrum.values);
    if (!std::isnormal(floor)) return std::nullopt;
    Vector parts = spectrum.vectors * downhill_;
    for (std::size_t k = 0; k < parts.size(); ++k) {
      parts[k] /= std::max(std::abs(spectrum.values[k]), floor);
    }
    return unscaled(transposed_times(spectrum.vectors, parts));
  }

  bool curves_down() const {
    const Vector values = symmetric_spectrum(hessian_).values;
    return values[0] < -1e-6 * max_norm(values);
  }

 private:
  Vector unscaled(Vector step) const {
    for (std::size_t i = 0; i < step.size(); ++i) step[i] *= units_[i];
    return step;
  }

  Matrix hessian_;
  Vector downhill_;
  Vector units_;
};

class ModifiedNewton : public DirectionRule {
 public:
  Direction direction(const Descent& descent) override {
    std::optional<Vector> step;
    modified_ = true;
    if (auto hessian = falls_back_ ? std::nullopt : descent.hessian()) {
      const Quadratic quadratic(descent, std::move(*hessian));
      step = quadratic.step_to_minimum();
      modified_ = !step;
      if (!step) step = quadratic.modified_step();
    }
    if (step) return {std::move(*step), true};
    falls_back_ = true;
    return {descent.scaled_antigradient()};
  }

  void learn(View /*step*/, View /*gradient_change*/) override { falls_back_ = false; }
  bool restart() override { return !std::exchange(falls_back_, true); }
  std::optional<Quantity> quantity() const override { return Quantity("modified", modified_); }

 private:
  bool falls_back_ = false;  ///< On the gradient, for one step, as Newton's direction has failed.
  bool modified_ = false;
};

/// The pure method seeks any stationary point, so its ending is believed only at a minimum.
Ending judge(const Descent& descent, Ending ending, double lowest, double first) {
  if (ending.status != Status::converged) return ending;
  const double value = descent.point().objective;
  const auto hessian = descent.hessian();
  if (hessian && Quadratic(descent, *hessian).curves_down()) {
    return stalled("it has come to a saddle or a maximum: use the modified method");
  }
  if (value - lowest > 1e-8 * std::max(std::abs(value), std::min(1.0, std::abs(first)))) {
    return stalled("it has come to rest above a point that it passed: use the modified method");
  }
  return ending;
}

Ending pure_newton(Stage& stage) {
  constexpr int patience = 50;
  const Problem& problem = stage.problem();
  Descent descent(stage);
  const double first = descent.point().objective;
  double lowest = first;
  for (int fruitless = 0; fruitless < patience; ++fruitless) {
    if (auto ending = descent.finished()) return judge(descent, *ending, lowest, first);
    auto hessian = descent.hessian();
    if (!hessian) return stalled("there is no Hessian here");
    Vector step = Quadratic(descent, std::move(*hessian)).step_to_stationary_point();

    // The step is cut only where it leads to a point that fails.
    for (;; step *= 0.5) {
      Vector x = problem.clamp(descent.point().x + step);
      if (!std::isfinite(max_norm(step)) || descent.is_negligible(x)) {
        return judge(descent, descent.exhausted(), lowest, first);
      }
      if (descent.move_to(problem.evaluate(std::move(x)))) break;
    }
    stage.report(descent.point(),
                 {{"step", norm(step)}, {"gradient_norm", norm(descent.gradient())}});
    if (descent.point().objective < lowest) {
      lowest = descent.point().objective;
      fruitless = 0;
    }
  }
  return judge(descent, descent.exhausted(), lowest, first);
}

Ending newton(Stage& stage) {
  require_dense_matrices(stage, 6);
  if (stage.option("variant").text() == "pure") return pure_newton(stage);
  ModifiedNewton rule;
  return descend(stage, rule);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("newton", ravine::newton)
