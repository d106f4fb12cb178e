// Sequential quadratic programming, after Han and Powell.
//
// Each step d minimises gᵀd + ½ dᵀBd subject to the linearised constraints, the bounds and a move
// limit (subproblem.hpp). B stands for the Hessian of the Lagrangian (curvature.hpp). A line search
// then lowers the merit function f + Σ wⱼ violationⱼ, whose weights w follow the multipliers.
//
// - Where the linearised constraints cannot be met, the step lowers their violation instead. So
//   the method also finds the point of least violation of a problem that has no feasible point.
// - Where the constraints' curvature spoils a step, a second-order correction c bends it, and the
//   search follows the arc t d + t² c.
// - Steps are relative to the sizes of the variables, and each constraint has its own weight, so
//   units matter little.

#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>

#include "curvature.hpp"
#include "numerics/limits.hpp"
#include "numerics/resolution.hpp"
#include "subproblem.hpp"

namespace ravine {
namespace {

constexpr Want first_derivatives = Want::gradient | Want::constraint_jacobian;
constexpr double sufficient_gain = 1e-4;

class Sqp {
 public:
  explicit Sqp(Stage& stage)
      : stage_(stage),
        problem_(stage.problem()),
        here_(stage.start(first_derivatives)),
        resolution_(stage, here_),
        exact_(stage.option("hessian").text() == "exact" ||
               (stage.option("hessian").text() == "auto" && problem_.has_exact_hessians())),
        limit_(stage.option("step").number()),
        weights_(problem_.constraint_count()) {}

  Ending run() {
    for (;;) {
      const Subproblem subproblem(problem_, here_);
      const Matrix hessian = model_curvature(subproblem);
      const std::optional<Step> step = find_step(subproblem, hessian);
      if (!step) {
        if (start_afresh()) continue;
        return stalled("the quadratic subproblem is too ill-conditioned to solve");
      }
      last_ = step;
      publish_multipliers(*step);
      if (!here_.feasible && step->curable < 1e-9 * std::min(limit_, 1.0)) return give_up();

      const double promise = weigh_constraints(subproblem, hessian, *step);
      if (is_solved(subproblem, *step)) {
        problem_.evaluate(subproblem.place(step->d));  // It still adds correct digits.
        return converged("the first-order conditions hold");
      }
      if (advance(subproblem, hessian, *step, promise)) continue;
      const bool at_noise_level =
          resolution_.may_be_noise(promise, here_) || (max_norm(step->d) < 1e-7 && !step->limited);
      if (here_.feasible && at_noise_level && is_balanced(subproblem, *step)) {
        return converged("what is left to gain is lost in the errors of the values");
      }
      if (!start_afresh()) {
        return here_.feasible && at_noise_level ? converged("no step gains anything") : give_up();
      }
    }
  }

 private:
  /// A curvature with which the step along the gradient is as long as the variables are large.
  static double plain_curvature(const Subproblem& subproblem) {
    const double slope = norm(subproblem.gradient());
    return slope > 1e-150 ? slope : 1;
  }

  Matrix model_curvature(const Subproblem& subproblem) {
    const double plain = plain_curvature(subproblem);
    Matrix guess = identity(problem_.size(), plain / std::min(limit_, 1.0));
    if (!last_ && exact_) last_ = find_step(subproblem, guess);
    if (!last_) return guess;

    // A subproblem's multipliers depend on its B. Estimates from the new gradients do not.
    Vector multipliers =
        last_->is_elastic() ? last_->multipliers : subproblem.estimate_multipliers(last_->working);
    Matrix hessian;
    if (exact_) {
      multipliers.insert(multipliers.begin(), 1);
      const Point curved = problem_.evaluate(here_.x, Want::hessian, multipliers);
      if (curved.failed) return guess;
      hessian = in_relative_steps(curved.hessian, subproblem.sizes());
    } else {
      hessian = quasi_newton_.hessian(multipliers, subproblem.sizes(), guess(0, 0));
    }
    if (!std::isfinite(max_norm(hessian.entries()))) return guess;
    return convexify(std::move(hessian), subproblem.normals(last_->working),
                     1e-9 * plain / std::max(limit_, 1.0));
  }

  std::optional<Step> find_step(const Subproblem& subproblem, const Matrix& hessian) {
    if (std::optional<Step> step = subproblem.solve(hessian, limit_)) {
      units_.clear();
      return step;
    }
    // The units stay while steps are elastic, so that all those steps lower the same sum.
    units_.resize(problem_.constraint_count(), 1e-100);
    const Vector broken = violations(problem_, here_.constraints);
    for (std::size_t j = 0; j < units_.size(); ++j) {
      units_[j] = std::max({units_[j], subproblem.steepness()[j], 1e-6 * broken[j]});
    }
    return subproblem.solve_elastic(hessian, limit_, units_);
  }

  /// Sets the weights by Powell's rule. Returns the fall in merit that the linearisation predicts.
  double weigh_constraints(const Subproblem& subproblem, const Matrix& /*hessian*/,
                           const Step& step) {
    const Vector broken = violations(problem_, here_.constraints);
    for (std::size_t j = 0; j < weights_.size(); ++j) {
      const double needed = 1.1 * std::abs(step.multipliers[j]);
      weights_[j] = std::max(needed, (weights_[j] + needed) / 2);
      if (step.is_elastic() && broken[j] > 0) weights_[j] = step.prices[j];
    }
    return dot(weights_, broken - step.violations) - dot(subproblem.gradient(), step.d);
  }

  double merit(const Point& point) const {
    if (point.failed) return not_a_number;
    return point.objective + dot(weights_, violations(problem_, point.constraints));
  }

  /// A quasi-Newton step may be short only because B is too large, so there the gradient of the
  /// Lagrangian must be small too.
  bool is_balanced(const Subproblem& subproblem, const Step& step) const {
    return exact_ || subproblem.imbalance(step.working) <=
                         1e-4 * std::max(norm(subproblem.gradient()), std::abs(here_.objective));
  }

  bool is_solved(const Subproblem& subproblem, const Step& step) const {
    if (!here_.feasible || step.limited) return false;
    if (resolution_.is_same(here_.x, subproblem.place(step.d))) return true;
    double gain = std::abs(dot(subproblem.gradient(), step.d));
    for (std::size_t j = 0; j < weights_.size(); ++j) {
      gain += std::abs(step.multipliers[j] * here_.constraints[j]);
    }
    return resolution_.is_negligible(gain, here_) &&
           (is_balanced(subproblem, step) ||
            resolution_.is_negligible(std::abs(here_.objective), here_));
  }

  /// The second-order correction for a full step that ended at `trial`, if it promises to help.
  std::optional<Vector> bend(const Subproblem& subproblem, const Matrix& hessian, const Step& step,
                             const Point& trial) const {
    if (trial.failed || trial.feasible || step.is_elastic()) return std::nullopt;
    const auto bent = subproblem.correct(hessian, 2 * limit_, step.d, trial.constraints);
    if (!bent) return std::nullopt;
    const Vector correction = *bent - step.d;
    const double expected = trial.objective + dot(subproblem.gradient(), correction);
    if (norm(correction) > 0.7 * norm(step.d) || expected >= std::min(merit(here_), merit(trial))) {
      return std::nullopt;
    }
    return correction;
  }

  /// The merit function is blind to a constraint with no weight, so no step may break one by much
  /// more than its gradient can explain.
  bool strays(const Subproblem& subproblem, const Point& trial) const {
    const Vector before = violations(problem_, here_.constraints);
    const Vector after = violations(problem_, trial.constraints);
    for (std::size_t j = 0; j < after.size(); ++j) {
      const double reach = std::abs(here_.constraints[j]) + subproblem.steepness()[j];
      if (after[j] > before[j] + 10 * reach * std::max(limit_, 1.0) && reach > 0) return true;
    }
    return false;
  }

  /// Searches along the step, and moves there. False if no length gains enough.
  bool advance(const Subproblem& subproblem, const Matrix& hessian, const Step& step,
               double promise) {
    const double start = merit(here_);
    const double size = max_norm(step.d);
    const double noise = problem_.precision() * std::abs(start);
    const auto accepts = [&](const Point& trial, double length) {
      const double gain = start - merit(trial);
      const bool hidden = length == 1 && !here_.feasible && gain >= -10 * noise &&
                          trial.violation < 0.5 * here_.violation;
      return (hidden || (gain > 0 && gain >= sufficient_gain * length * promise)) &&
             !strays(subproblem, trial);
    };

    Vector correction(step.d.size());
    for (double length = 1;;) {
      Point trial = problem_.evaluate(subproblem.place(length * (step.d + length * correction)));
      if (length == 1 && (!accepts(trial, 1) || !problem_.has_exact_gradients())) {
        if (const std::optional<Vector> bent = bend(subproblem, hessian, step, trial)) {
          Point corrected = problem_.evaluate(subproblem.place(step.d + *bent));
          if (merit(corrected) < merit(trial)) {
            trial = std::move(corrected);
            correction = *bent;
          }
        }
      }
      if (accepts(trial, length)) {
        problem_.update(trial, first_derivatives | resolution_.differences());
        if (!trial.failed) {
          move_to(std::move(trial), length, size);
          return true;
        }
      }
      const double parabola = 0.5 * length * promise / (merit(trial) - start + length * promise);
      length *= parabola > 0 ? std::clamp(parabola, 0.1, 0.5) : 0.25;
      if (!(length * promise > noise) || length * size < resolution_.shortest_step()) return false;
    }
  }

  void move_to(Point next, double length, double size) {
    if (!exact_) quasi_newton_.record(here_, next);
    if (!resolution_.may_be_noise(merit(here_) - merit(next), here_)) fresh_ = false;
    here_ = std::move(next);
    limit_ = length == 1 ? std::max(limit_, 2 * size) : std::max(2 * length * size, limit_ / 4);
    stage_.report(here_, {{"violation", here_.violation},
                          {"step", length * size},
                          {"length", length},
                          {"move_limit", limit_}});
  }

  /// After a failure: sharper derivatives, or else a model with no past. False if that was tried.
  bool start_afresh() {
    if (resolution_.sharpen()) {
      Point sharper = problem_.evaluate(here_.x, first_derivatives | Want::precise);
      if (!sharper.failed) here_ = std::move(sharper);
      return true;
    }
    if (std::exchange(fresh_, true)) return false;
    quasi_newton_.forget();
    last_.reset();
    limit_ = stage_.option("step").number();
    weights_.assign(weights_.size(), 0);
    return true;
  }

  Ending give_up() const {
    if (here_.feasible) return stalled("no step gains what the derivatives predict");
    return {Status::infeasible, "no step from here lessens the violation of the constraints"};
  }

  void publish_multipliers(const Step& step) const {
    if (!weights_.empty() && !step.is_elastic()) stage_.publish("multipliers", step.multipliers);
  }

  Stage& stage_;
  const Problem& problem_;
  Point here_;
  Resolution resolution_;
  bool exact_;
  double limit_;    ///< On the relative change of each variable.
  Vector weights_;  ///< Of the merit function.
  Vector units_;    ///< Of the violations, while steps are elastic.
  std::optional<Step> last_;
  QuasiNewton quasi_newton_;
  bool fresh_ = false;  ///< Nothing has been gained since the last fresh start.
};

Ending sqp(Stage& stage) {
  const auto n = static_cast<double>(stage.problem().size());
  const auto m = static_cast<double>(stage.problem().constraint_count());
  require_memory(stage, 16 * n * (n + m), "the dense subproblem",
                 "use `l-bfgs-b`, inside `augmented-lagrangian` if there are constraints");
  return Sqp(stage).run();
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("sqp", ravine::sqp)
