#include "examination.hpp"

#include <algorithm>
#include <cmath>

#include "frugal.hpp"

namespace ravine::verdict {
namespace {

/// A kink that the slopes enclose, or a damped step, passes at once if this multiple of its gain is
/// tolerated.
constexpr double wide_margin = 100;
/// The shares of the objective between which a round's gain is a creep along a valley.
constexpr double least_creep = 1e-4;
constexpr double most_creep = 0.3;
/// A round that moves the point this far is still on its way, whatever share it gains.
constexpr double long_stride = 1e-2;
/// A round that leaves only this share of the objective has reached a least value of zero.
constexpr double collapse = 1e-6;

}  // namespace

Examination::Examination(Stage& stage, Point point) : here(stage, std::move(point)) {
  if (!here.residual_jacobian().empty()) residuals.emplace(here, active_set);
  if (needs_frugal_check(here.problem())) {
    examine_costly();
  } else if (!examine_residuals()) {
    examine_fully();
  }
}

void Examination::examine_fully() {
  examine_smooth(evidence, active_set);
  evidence.rough = evidence.rough || here.met_failure() || !here.is_differentiable();
  if (evidence.rough && !evidence.is_conclusive()) examine_rough(evidence, active_set);
  examine_neighbours(evidence);
  evidence.follow_chance_find();
}

bool Examination::examine_residuals() {
  if (!residuals || active_set.holds_constraints()) return false;
  evidence.model = residuals->gauss_newton();
  here.note_variation(evidence.model.stiffest() / 2);
  if (residuals->are_lost_in_errors()) return true;
  NewtonStep newton = newton_step_of(here, active_set, evidence.model);
  here.note_heading(newton.step, newton.bend);
  if (here.is_negligible(here.point().objective)) return true;
  try_newton_step(evidence, active_set, std::move(newton));
  return evidence.fulfilled && evidence.is_conclusive();
}

void Examination::examine_costly() {
  evidence.model = residuals ? residuals->gauss_newton()
                             : measure_frugally(here, active_set, frugal_radius(here.problem()));
  examine_frugally(evidence, active_set);
  examine_neighbours(evidence);
}

/// There is no second round. But a whole model that foretold its step's gain to a few per cent
/// leaves only about the square of that share.
bool Examination::passes_frugally() {
  const bool has_arrived = evidence.fulfilled && !evidence.model.lacks_pairs &&
                           evidence.gain() <= evidence.pursued && !evidence.model.curves_down();
  const double left = has_arrived ? prediction_error * prediction_error : 1;
  return here.tolerates(left * evidence.gain());
}

bool Examination::passes(bool last_chance) {
  if (needs_frugal_check(here.problem())) return passes_frugally();
  if (evidence.unchecked) return false;
  const double gain = evidence.gain();
  if (here.is_negligible(gain)) return true;
  if (!here.tolerates(left_to_gain())) return last_chance && is_zero_to_the_last_digits();
  const double objective = std::abs(here.point().objective);
  if (here.moves_zeros() && gain > here.tolerance() * objective) {
    // The next round will see whether those variables are small by nature.
    if (std::abs(here.best().point.objective) <= collapse * objective) return true;
    if (!last_chance) return false;
  }
  if (evidence.enclosed && here.tolerates(wide_margin * gain)) return true;
  // Another round is spared where it is dear: on a large problem, and on a black box.
  if (is_in_a_plain_bowl() && !here.problem().has_exact_gradients()) return true;
  const bool is_large =
      evidence.has_sparse_model && (!evidence.was_cut_short || here.tolerates(wide_margin * gain));
  return (last_chance || is_large) && !is_creeping();
}

/// A step that gained little of its promise has met a bend in a valley, not the valley's end.
double Examination::left_to_gain() const {
  const bool trusted = here.problem().has_exact_gradients() && !evidence.rough;
  return trusted ? std::max(evidence.gain(), evidence.predicted_reduction) : evidence.gain();
}

/// Never for a fit, whose standard errors need the Jacobian at the last point.
bool Examination::is_in_a_plain_bowl() const {
  return evidence.fulfilled && evidence.model.is_well_conditioned() &&
         !here.problem().is(RAVINE_FIT);
}

/// Whether a small objective is going down a long valley, by a little of itself in each round.
/// Towards a singular minimum, each round takes most of it.
bool Examination::is_creeping() const {
  const double objective = std::abs(here.point().objective);
  if (left_to_gain() <= least_creep * objective) return false;
  const double stride = here.distance(here.best().point.x);
  const bool promises_more = left_to_gain() > 2 * evidence.gain();
  return stride > long_stride ||
         (evidence.gain() < most_creep * objective && (promises_more || stride > near_radius));
}

/// At a kink, a least value of zero is reached only as nearly as the variables' digits allow.
bool Examination::is_zero_to_the_last_digits() {
  constexpr double last_digits = 1e-7;
  constexpr double zero_share = 1e-9;
  return here.distance(here.best().point.x) <= last_digits &&
         std::abs(here.point().objective) <=
             zero_share * std::max(here.variation(), here.variation_ahead());
}

}  // namespace ravine::verdict
