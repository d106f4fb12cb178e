// The final check: is this point a local minimum of the user's problem?
//
// The check is a search for a witness, a point nearby that is as feasible and clearly better.
// Derivatives only say where to look. So a minimum cannot fail for being singular, degenerate or
// at a kink, and the reason for `stalled` is a fact that was evaluated.
//
// The host keeps the witness, and the verdict must hold for the point that it keeps. So a near miss
// is examined again from the witness, a few times, and may then pass. A saddle, or a point far
// from any minimum, fails at once.
#include <cmath>
#include <optional>
#include <ravine/plugin.hpp>
#include <ravine/text.hpp>
#include <string>

#include "evidence.hpp"
#include "findings.hpp"
#include "noisy.hpp"
#include "numerics/scaling/steps.hpp"
#include "residuals.hpp"
#include "roots.hpp"

namespace ravine::verdict {
namespace {

/// One point, examined from the cheapest test to the dearest.
struct Examination {
  Examination(Stage& stage, Point point) : here(stage, std::move(point)), active_set(here) {
    if (!here.residual_jacobian().empty()) residuals.emplace(here, active_set);
    if (residuals && !active_set.holds_constraints()) {
      evidence.model = residuals->gauss_newton();
      here.note_variation(evidence.model.stiffest() / 2);
      // Nothing is lower than zero.
      if (here.is_negligible(here.point().objective)) return;
      try_newton_step(evidence, active_set, evidence.model);
      if (evidence.fulfilled && evidence.is_conclusive()) return;
    }
    examine_smooth(evidence, active_set);
    evidence.rough = evidence.rough || here.met_failure() || !here.is_differentiable();
    if (evidence.rough && !evidence.is_conclusive()) examine_rough(evidence, active_set);
    examine_neighbours(evidence);
    evidence.follow_chance_find();
  }

  /// With `last_chance`, anything within the tolerance passes. Before that, only a point whose best
  /// trial another examination could hardly improve.
  bool passes(bool last_chance) {
    const double gain = evidence.gain();
    if (evidence.unchecked) return false;
    if (here.is_negligible(gain)) return true;
    // A step that gained little of its promise has met a bend in a valley, not the valley's end.
    const bool trusted = here.problem().has_exact_gradients() && !evidence.rough;
    if (here.tolerates(trusted ? std::max(gain, evidence.predicted_reduction) : gain)) {
      // A black box is spared another round, which is dear, if it is plainly in a round bowl. A
      // fit is not: its standard errors need the Jacobian at the last point.
      const bool plain = evidence.fulfilled && evidence.model.is_well_conditioned() &&
                         !here.problem().is(RAVINE_FIT);
      return (last_chance && !is_creeping()) || (plain && !here.problem().has_exact_gradients()) ||
             (evidence.enclosed && here.tolerates(100 * gain));
    }
    // A least value of zero, at a kink or in large units, is reached as nearly as the variables'
    // digits allow.
    return last_chance && here.distance(here.best().point.x) <= 1e-7 &&
           std::abs(here.point().objective) <= 1e-9 * here.variation();
  }

  /// Whether a small objective is going down a long valley, by a little of itself in each round.
  /// Towards a singular minimum, each round takes most of it.
  bool is_creeping() const {
    const double share = evidence.gain() / std::abs(here.point().objective);
    return share > 1e-4 && share < 0.3 && here.distance(here.best().point.x) > near_radius;
  }

  ExaminedPoint here;
  ActiveSet active_set;
  Evidence evidence{here};
  std::optional<LinearResiduals> residuals;
};

/// "`x` rises", for the variable that differs most between the examined point and its best trial.
std::string movement(const ExaminedPoint& here) {
  const Vector step = here.step_between(here.point().x, here.best().point.x);
  std::size_t most = 0;
  for (std::size_t i = 0; i < step.size(); ++i) {
    if (std::abs(step[i]) > std::abs(step[most])) most = i;
  }
  return '`' + std::string(here.problem().name(most)) + (step[most] > 0 ? "` rises" : "` falls");
}

std::string reason(const Evidence& evidence, Cause cause, double gain) {
  const std::string better =
      "the objective improves by " + show(gain, 2) + " as " + movement(evidence.here);
  switch (cause) {
    case Cause::saddle:
      return "the search ended at a saddle: " + better;
    case Cause::flat:
      return "the search ended on flat ground that is no optimum: " + better;
    case Cause::roughness:
      return "the search ended at a kink, a step, noise or failed points: " + better;
    case Cause::neighbour:
      return "a neighbouring value of a discrete variable is better: " + better;
    case Cause::slope:
      break;
  }
  return "the search ended on a slope: " + better;
}

std::optional<Ending> runaway(const Evidence& evidence) {
  if (evidence.course < Course::recedes) return std::nullopt;
  if (evidence.course == Course::pole) {
    return Ending{Status::unbounded, "the objective improves without limit close to this point"};
  }
  if (evidence.course == Course::bottomless) {
    return Ending{Status::unbounded,
                  "the objective improves without limit as " + movement(evidence.here)};
  }
  return stalled("there is no optimum this way: the objective improves ever more slowly as " +
                 movement(evidence.here));
}

Ending accept(const Stage& stage, const Examination& examined) {
  const Problem& problem = stage.problem();
  if (problem.is(RAVINE_EQUATIONS)) {
    return {Status::infeasible, "the residuals are at a local minimum that is not a root"};
  }
  publish_active(stage, examined.here, examined.active_set);
  if (problem.is(RAVINE_FIT) && examined.residuals) examined.residuals->publish_uncertainty(stage);
  warn_of_bad_scaling(stage, examined.here, examined.active_set, examined.evidence.model);
  const std::string optimum = problem.is(RAVINE_MAXIMIZE) ? "a local maximum" : "a local minimum";
  return converged(optimum + ": the final check found no better point nearby");
}

Ending verify(Stage& stage) {
  const Problem& problem = stage.problem();
  const Point start = stage.start();
  if (problem.is(RAVINE_NOISY)) {
    if (const std::optional<Ending> ending = judge_noisy(stage, start)) return *ending;
  }
  if (!start.feasible) return {Status::infeasible, "the best point breaks a constraint"};
  if (solves_equations(problem, start)) return judge_root(problem, start);

  const int most_rounds = problem.has_exact_gradients() ? 10 : 5;
  std::optional<Cause> first_cause;
  Point point = start;
  for (int round = 1;; ++round) {
    Examination examined(stage, std::move(point));
    const Evidence& evidence = examined.evidence;
    ExaminedPoint& here = examined.here;
    point = here.best().point;
    stage.report(point, {{"gain", evidence.gain()}, {"promised", evidence.predicted_reduction}});

    if (solves_equations(problem, point)) return judge_root(problem, point);
    if (const std::optional<Ending> ending = runaway(evidence)) return *ending;
    // An objective near zero that still falls by a good part of itself is given longer to settle.
    const bool settling =
        here.tolerates(evidence.gain()) && evidence.gain() > 1e-2 * std::abs(point.objective);
    const bool last = round >= (settling ? 3 : 1) * most_rounds;
    if (examined.passes(last)) return accept(stage, examined);
    if (evidence.unchecked && here.is_negligible(evidence.gain())) {
      return stalled("the search ended at a kink or in noise, among too many variables to check");
    }

    if (!first_cause) first_cause = evidence.cause;
    const double gain = start.objective - point.objective;
    const bool far = relative_distance(problem, start.x, point.x) > 1e-2 &&
                     !here.tolerates(evidence.gain() / 1000);
    // A way down that ends, or that counts in whole steps, may end at the very minimum.
    const bool may_have_arrived =
        evidence.course == Course::ends || evidence.cause == Cause::neighbour;
    const bool saddle = evidence.cause == Cause::saddle && evidence.is_conclusive();
    if (last || ((far || saddle) && !(may_have_arrived && round == 1))) {
      return stalled(reason(evidence, *first_cause, gain));
    }
  }
}

}  // namespace
}  // namespace ravine::verdict

RAVINE_STAGE("verify", ravine::verdict::verify)
