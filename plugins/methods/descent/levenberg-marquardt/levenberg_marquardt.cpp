// The Levenberg-Marquardt method, in Moré's trust-region form.
//
// With residuals r and their Jacobian J, each step minimises |r + J d|² subject to |D d| <= radius,
// which is to say (JᵀJ + λD²) d = -Jᵀr. JᵀJ is never formed: J is reduced to a triangle by QR.
// The scaling D holds the greatest length that each column of J has had.
//
// Departures:
// - The residuals at a trial point show how the valley bends. A correction for that, from the same
//   factors, costs one value, and lets long steps follow a curved valley. It is the geodesic
//   acceleration of Transtrum and Sethna, with the whole step as the difference step.
// - The first radius is |D x|, not a hundred times that: a first step that is too bold can send a
//   parameter to where it has no effect, and from there nothing brings it back.

#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>

#include "gauss_newton_model.hpp"
#include "numerics/limits.hpp"
#include "numerics/resolution.hpp"

namespace ravine {
namespace {

class LevenbergMarquardt {
 public:
  explicit LevenbergMarquardt(Stage& stage)
      : stage_(stage),
        problem_(stage.problem()),
        here_(stage.start(Want::residual_jacobian)),
        resolution_(stage, here_),
        scaling_(problem_.size()),
        model_(linearise()),
        radius_(first_radius()) {}

  Ending run() {
    for (bool rejected = false;;) {
      const TrustStep step = trust_step(model_, problem_, here_.x, scaling_, radius_);
      const bool negligible =
          resolution_.is_negligible(step.gain, here_) || resolution_.is_same(here_.x, step.x);
      if (negligible && step.limited && !rejected && radius_ < first_radius() / epsilon) {
        radius_ *= 10;  // A plateau: nothing yet speaks against a longer step.
      } else if (negligible && !rejected) {
        evaluate_trial(step.x);
        return converged("the predicted gain is below the tolerance");
      } else if (rejected && (negligible || resolution_.is_within(resolution_.shortest_step(),
                                                                  here_.x, step.x))) {
        if (!sharpen()) return explain_failure();
        rejected = false;
      } else {
        rejected = !try_step(step);
      }
    }
  }

 private:
  double size(std::size_t i) const { return std::max(std::abs(here_.x[i]), problem_.scale()[i]); }

  GaussNewtonModel linearise() {
    Triangle reduced(problem_.size());
    reduced.absorb(here_.residual_jacobian, here_.residuals);
    const Matrix columns = transposed(reduced.factor);
    for (std::size_t i = 0; i < scaling_.size(); ++i) {
      scaling_[i] = std::max(scaling_[i], norm(columns.row(i)));
      if (scaling_[i] == 0) scaling_[i] = std::max(std::sqrt(here_.objective), 1e-100) / size(i);
    }
    return {std::move(reduced), scaling_};
  }

  double first_radius() const {
    Vector sizes = scaling_;
    for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i] *= size(i);
    return stage_.option("radius").number() * norm(sizes);
  }

  void evaluate_trial(const Vector& x) {
    trial_.x = x;
    problem_.update(trial_);
  }

  /// Corrects the trial point for the bend of the residuals, while that is worth a value.
  void follow_bend(const TrustStep& step) {
    const std::size_t most = problem_.has_exact_gradients() ? 1 : problem_.size();
    Vector s = step.s;
    double longest = 0.5 * step.length;
    for (std::size_t count = 0; count < most && !trial_.failed; ++count) {
      Vector pull = transposed_times(here_.residual_jacobian, trial_.residuals);
      for (std::size_t i = 0; i < pull.size(); ++i) pull[i] /= scaling_[i];
      const Vector correction = model_.correction(s, pull);
      const double promise = -2 * dot(pull, correction) - model_.curvature(correction);
      const double gain = here_.objective - trial_.objective;
      const bool rescues =
          gain < 0.75 * step.gain && gain + promise > 0.5 * step.gain && promise > 0.1 * step.gain;
      const bool nears_root = promise > 0.9 * trial_.objective;
      if (!(norm(correction) <= longest) || !(rescues || nears_root)) return;

      s += correction;
      longest = 0.5 * norm(correction);
      spare_.x = here_.x;
      for (std::size_t i = 0; i < s.size(); ++i) {
        spare_.x[i] = correction[i] == 0 ? trial_.x[i] : here_.x[i] + s[i] / scaling_[i];
      }
      spare_.x = problem_.clamp(std::move(spare_.x));
      problem_.update(spare_);
      if (!better(spare_, trial_)) return;
      std::swap(spare_, trial_);
    }
  }

  /// Moves to the trial point, unless it has no Jacobian. There is room for one Jacobian only.
  bool move_to_trial() {
    const Want want = Want::residual_jacobian | resolution_.differences();
    std::swap(trial_.residual_jacobian, here_.residual_jacobian);
    problem_.update(trial_, want);
    if (trial_.failed) {
      here_.residual_jacobian = std::exchange(trial_.residual_jacobian, {});
      Point again = problem_.evaluate(here_.x, want);
      if (!again.failed) here_ = std::move(again);
      return false;
    }
    std::swap(here_, trial_);
    model_ = linearise();
    return true;
  }

  bool try_step(const TrustStep& step) {
    const double slope = dot(model_.gradient(), step.s);
    const double damping = model_.damping();
    evaluate_trial(step.x);
    follow_bend(step);
    double gain = here_.objective - trial_.objective;
    if (gain > 0 && !move_to_trial()) gain = not_a_number;
    radius_ = next_radius(radius_, step, slope, gain);
    stage_.report(here_, {{"damping", damping}, {"ratio", gain / step.gain}, {"radius", radius_}});
    return gain > 0;
  }

  bool sharpen() {
    if (!resolution_.sharpen()) return false;
    trial_.x = here_.x;
    radius_ = first_radius();
    return move_to_trial();
  }

  Ending explain_failure() {
    const TrustStep full = trust_step(model_, problem_, here_.x, scaling_, first_radius());
    if (resolution_.may_be_noise(full.gain, here_) ||
        resolution_.is_within(1e-7, here_.x, full.x)) {
      return converged("what is left to gain is lost in the errors of the residuals");
    }
    // With a singular Jacobian the linear model promises gains even at a minimum.
    const double steepest = max_norm(model_.gradient()) / 2;
    if (resolution_.may_be_noise(steepest * steepest, here_)) {
      return converged("the residuals are orthogonal to the columns of the Jacobian");
    }
    return stalled("no step, however short, gains what the Jacobian predicts");
  }

  Stage& stage_;
  const Problem& problem_;
  Point here_;
  Point trial_;  ///< These two keep their memory, since a table may have millions of rows.
  Point spare_;
  Resolution resolution_;
  Vector scaling_;
  GaussNewtonModel model_;
  double radius_;
};

Ending levenberg_marquardt(Stage& stage) {
  const auto n = static_cast<double>(stage.problem().size());
  const auto rows = static_cast<double>(stage.problem().residual_count());
  require_memory(stage, n * (2 * rows + 5 * n), "the Jacobian and its factors", "use `l-bfgs-b`");
  return LevenbergMarquardt(stage).run();
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("levenberg-marquardt", ravine::levenberg_marquardt)
