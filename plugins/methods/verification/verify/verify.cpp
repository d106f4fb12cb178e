// The final check: is this point a local minimum of the user's problem?
//
// The check is a search for a witness, a point nearby that is as feasible and clearly better.
// Derivatives only say where to look. So a minimum cannot fail for being singular, degenerate or
// at a kink, and the reason for `stalled` is a fact that was evaluated.
//
// The witness becomes the answer, and the verdict must hold for the answer. So a near miss is
// examined again from the witness, a few times, and may then pass. A saddle, or a point far from
// any minimum, fails at once.
#include <cmath>
#include <optional>
#include <ravine/plugin.hpp>
#include <ravine/text.hpp>
#include <string>

#include "derivative_check.hpp"
#include "examination.hpp"
#include "findings.hpp"
#include "fit_verdict.hpp"
#include "frugal.hpp"
#include "noisy.hpp"
#include "numerics/scaling/steps.hpp"
#include "roots.hpp"

namespace ravine::verdict {
namespace {

/// The rounds of examination for a near miss. A black box's are dearer.
constexpr int most_exact_rounds = 10;
constexpr int most_estimated_rounds = 5;
/// An objective near zero that still falls by this share of itself is given this many times more.
constexpr double settling_share = 1e-2;
constexpr int settling_patience = 3;
/// A witness that is farther than this from the search's end is no polish of it.
constexpr double polishing_reach = 1e-2;

/// "`x` rises", for the variable that differs most between the examined point and its best trial.
std::string movement(const ExaminedPoint& here) {
  const std::size_t i = here.most_moved();
  const bool rises = here.best().point.x[i] > here.point().x[i];
  return quoted(here.problem().name(i)) + (rises ? " rises" : " falls");
}

std::string reason(const ExaminedPoint& here, Cause cause, double gain) {
  const std::string better = "the objective improves by " + show(gain, 2) + " as " + movement(here);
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

std::string how_far(const Evidence& evidence) {
  const Problem& problem = evidence.here.problem();
  if (!needs_frugal_check(problem)) return "nearby";
  const std::string no_farther = "; the model is costly, so it looked no farther";
  bool has_reals = false;
  for (std::size_t i = 0; i < problem.size(); ++i) has_reals = has_reals || !problem.is_discrete(i);
  if (!has_reals) return "at the next values of each variable" + no_farther;
  return "within " + show(100 * frugal_radius(problem), 2) + "% of each variable" +
         (evidence.model.lacks_pairs ? ", in one direction at a time" : "") + no_farther;
}

Ending runaway(const Evidence& evidence) {
  if (evidence.course == Course::pole) {
    return {Status::unbounded, "the objective improves without limit close to this point"};
  }
  if (evidence.course == Course::bottomless) {
    return {Status::unbounded,
            "the objective improves without limit as " + movement(evidence.here)};
  }
  return stalled("there is no optimum this way: the objective improves ever more slowly as " +
                 movement(evidence.here));
}

class FinalCheck {
 public:
  FinalCheck(Stage& stage, Point start)
      : stage_(stage), problem_(stage.problem()), start_(std::move(start)) {}

  Ending run() {
    for (Point point = start_;; ++round_) {
      Examination examined(stage_, std::move(point));
      const Evidence& evidence = examined.evidence;
      point = examined.here.best().point;
      gain_ += evidence.gain();
      if (round_ == 1) {
        first_cause_ = evidence.cause;
        was_moved_far_ = is_far_from_start(examined.here.point());
      }
      stage_.report(point, {{"gain", evidence.gain()}, {"promised", evidence.predicted_reduction}});

      if (solves_equations(problem_, point)) return judge_root(problem_, point);
      if (evidence.course >= Course::recedes) return runaway(evidence);
      const bool last = is_last_round(examined);
      if (examined.passes(last)) return accept(examined);
      if (examined.is_beyond_reach()) {
        return refuse(examined,
                      "the search ended at a kink or in noise, among too many variables to check");
      }
      if (last || is_no_near_miss(examined)) {
        return refuse(examined, reason(examined.here, first_cause_, gain_));
      }
    }
  }

 private:
  bool is_last_round(Examination& examined) const {
    if (needs_frugal_check(problem_)) return true;
    const double gain = examined.evidence.gain();
    const int rounds = problem_.has_exact_gradients() ? most_exact_rounds : most_estimated_rounds;
    if (round_ < rounds) return false;
    const bool settling = examined.here.tolerates(gain) &&
                          gain > settling_share * std::abs(examined.here.best().point.objective);
    return !settling || round_ >= settling_patience * rounds;
  }

  bool is_no_near_miss(Examination& examined) const {
    const Evidence& evidence = examined.evidence;
    ExaminedPoint& here = examined.here;
    // A way down that ends, or that counts in whole steps, may end at the very minimum.
    const bool may_have_arrived =
        evidence.course == Course::ends || evidence.cause == Cause::neighbour;
    if (may_have_arrived && round_ == 1) return false;
    if (evidence.cause == Cause::saddle && evidence.is_conclusive()) return true;
    return !was_moved_far_ && is_far_from_start(here.best().point) &&
           !here.tolerates(evidence.gain() / far_beyond_tolerance);
  }

  bool is_far_from_start(const Point& point) const {
    return relative_distance(problem_, start_.x, point.x) > polishing_reach;
  }

  Ending accept(Examination& examined) {
    ExaminedPoint& here = examined.here;
    // Wrong derivatives make a smooth function look rough, and keep trials off the constraints.
    if (round_ > 1 || examined.evidence.rough || examined.active_set.holds_constraints() ||
        problem_.is(RAVINE_EQUATIONS)) {
      if (const std::optional<std::string> fault = find_wrong_derivative(here)) {
        return stalled(*fault);
      }
    }
    if (problem_.is(RAVINE_EQUATIONS)) {
      return {Status::infeasible, "the residuals are at a local minimum that is not a root"};
    }
    stage_.keep(candidate(here.answer()));
    if (problem_.is(RAVINE_FIT)) {
      if (std::optional<Ending> doubt = judge_fit(stage_, here, examined.active_set)) return *doubt;
    }
    publish_active(stage_, examined.evidence, examined.active_set);
    warn_of_loose_constraint(stage_, here);
    const std::string optimum =
        problem_.is(RAVINE_MAXIMIZE) ? "a local maximum" : "a local minimum";
    return converged(optimum + ": the final check found no better point " +
                     how_far(examined.evidence));
  }

  Ending refuse(Examination& examined, std::string why) {
    // Without constraints, the host's best point is the best witness.
    if (problem_.constraint_count() > 0) stage_.keep(candidate(examined.here.answer()));
    if (const std::optional<std::string> fault = find_wrong_derivative(examined.here)) {
      return stalled(*fault);
    }
    warn_of_coarse_scale(stage_, examined.here);
    return stalled(std::move(why));
  }

  Stage& stage_;
  const Problem& problem_;
  Point start_;
  int round_ = 1;
  double gain_ = 0;  ///< Of all rounds.
  Cause first_cause_ = Cause::slope;
  /// By being brought onto the constraints. What is left to gain is then not the search's fault.
  bool was_moved_far_ = false;
};

Ending verify(Stage& stage) {
  const Problem& problem = stage.problem();
  Point start = stage.start();
  if (problem.is(RAVINE_NOISY)) {
    if (const std::optional<Ending> ending = judge_noisy(stage, start)) return *ending;
  }
  if (!start.feasible) return {Status::infeasible, "the best point breaks a constraint"};
  if (solves_equations(problem, start)) return judge_root(problem, start);
  return FinalCheck(stage, std::move(start)).run();
}

}  // namespace
}  // namespace ravine::verdict

RAVINE_STAGE("verify", ravine::verdict::verify)
