#include "numerics/local/trust_region.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/scaling/resolution.hpp"
#include "numerics/scaling/steps.hpp"
#include "numerics/scaling/variable_sizes.hpp"

namespace ravine {
namespace {

/// The radius after a step that gained `gain`, which is NaN if its point failed. `slope` is gᵀs.
double next_radius(double radius, const TrustStep& step, double slope, double gain) {
  if (std::isnan(gain)) return 0.25 * step.length;
  if (std::abs(gain - step.gain) <= 1e-3 * step.gain) return std::max(radius, 8 * step.length);
  if (gain >= 0.75 * step.gain) return std::max(radius, 2 * step.length);
  if (gain >= 0.25 * step.gain) return radius;
  // To the least of the parabola through what is known along the step.
  const double share = gain > 0 ? 0.5 : 0.5 * slope / (slope + gain);
  return (share > 0.25 ? std::min(share, 0.5) : 0.25) * step.length;
}

class TrustRegion {
 public:
  TrustRegion(Stage& stage, TrustModel& model)
      : stage_(stage),
        problem_(stage.problem()),
        model_(model),
        here_(stage.start(model.derivatives())),
        resolution_(stage, here_),
        units_(balanced_units(problem_, here_)),
        radius_(stage.option("radius").number()) {
    rebuild_model();
  }

  Ending run() {
    IterationLimit limit(stage_);
    for (bool rejected = false;;) {
      const TrustStep step = step_within(radius_);
      const bool negligible =
          resolution_.is_negligible(step.gain, here_) || resolution_.is_same(here_.x, step.x);
      if (!step.limited && is_below_precision(step))
        return converged("the step is below the precision of the values");
      if (negligible && !rejected && step.limited && radius_ < 1 / epsilon) {
        radius_ *= 10;  // A plateau: nothing yet speaks against a longer step.
      } else if (negligible && !rejected) {
        evaluate_trial(step.x);  // The last step still adds correct digits to x.
        return converged("the predicted gain is below the tolerance");
      } else if (rejected && (negligible || is_too_short(step))) {
        if (!sharpen_derivatives()) return explain_failure();
        rejected = false;
      } else if (limit.allows_another()) {
        rejected = !try_step(step);
      } else {
        return limit.ending();
      }
    }
  }

 private:
  void rebuild_model() {
    sizes_ = sizes_at(here_.x, units_);
    model_.rebuild(here_, sizes_);
  }

  TrustStep step_within(double radius) {
    return trust_step(model_, problem_, here_.x, sizes_, radius);
  }

  /// Errors in differences mislead from a certain length down. Exact derivatives hold at any.
  bool is_too_short(const TrustStep& step) const {
    return step.length <
           (problem_.has_exact_gradients() ? epsilon * epsilon : resolution_.shortest_step());
  }

  /// A model that is less precise than rounding, such as one that solves differential equations,
  /// cannot tell such near points apart, and further steps would only chase its errors.
  bool is_below_precision(const TrustStep& step) const {
    constexpr double rounding = 1e3 * epsilon;
    const double share = 10 * problem_.precision();
    if (problem_.precision() <= rounding || !problem_.has_exact_gradients()) return false;
    return std::ranges::equal(here_.x, step.x, [share](double from, double to) {
      return std::abs(to - from) <= share * std::abs(from);
    });
  }

  void evaluate_trial(const Vector& x) {
    trial_.x = x;
    problem_.update(trial_);
  }

  /// Moves to the trial point, unless it has no derivatives. A Jacobian may have millions of rows,
  /// so the trial point takes over its memory, and the rare way back computes it again.
  bool move_to_trial() {
    const Want want = model_.derivatives() | resolution_.differences();
    std::swap(trial_.residual_jacobian, here_.residual_jacobian);
    problem_.update(trial_, want);
    if (trial_.failed) {
      std::swap(trial_.residual_jacobian, here_.residual_jacobian);
      if (here_.residual_jacobian.empty()) return false;
      Point again = problem_.evaluate(here_.x, want);
      if (!again.failed) here_ = std::move(again);
      return false;
    }
    std::swap(here_, trial_);
    rebuild_model();
    return true;
  }

  bool try_step(const TrustStep& step) {
    const double slope = dot(model_.gradient(), step.s);
    evaluate_trial(step.x);
    if (!trial_.failed) model_.refine(here_, step, trial_);
    double gain = here_.objective - trial_.objective;
    if (gain > 0 && !move_to_trial()) gain = not_a_number;
    radius_ = next_radius(radius_, step, slope, gain);
    stage_.report(here_, {{"step", step.length}, {"ratio", gain / step.gain}, {"radius", radius_}});
    return gain > 0;
  }

  bool sharpen_derivatives() {
    if (!resolution_.sharpen()) return false;
    trial_.x = here_.x;
    radius_ = 1e-2;
    return move_to_trial();
  }

  /// A long step of a singular model promises gains even at a minimum, so a short one decides.
  Ending explain_failure() {
    const TrustStep probe = step_within(1e-5);
    if (resolution_.may_be_noise(probe.gain, here_) || probe.length < 1e-7) {
      return converged("what is left to gain is lost in the errors of the values");
    }
    return stalled("no step, however short, gains what the derivatives predict");
  }

  Stage& stage_;
  const Problem& problem_;
  TrustModel& model_;
  Point here_;
  Point trial_;
  Resolution resolution_;
  Vector units_;
  Vector sizes_;
  double radius_;
};

}  // namespace

Ending trust_region_descent(Stage& stage, TrustModel& model) {
  return TrustRegion(stage, model).run();
}

}  // namespace ravine
