// Sequential quadratic programming, after Han and Powell.
//
// Each step d minimises gᵀd + ½ dᵀBd subject to the linearised constraints, the bounds and a move
// limit (subproblem.hpp). B stands for the Hessian of the Lagrangian (curvature.hpp). A search
// along d then lowers a merit function, whose weights follow the multipliers (merit.hpp).
//
// Where the linearised constraints cannot be met, an elastic step lowers their violation instead.
// So the method also finds a point of least violation where there is no feasible one. Steps are
// relative to the sizes of the variables, and each constraint has its own weight, so units do not
// matter.

#include <algorithm>
#include <cassert>
#include <cmath>
#include <ravine/plugin.hpp>
#include <utility>

#include "creep_watch.hpp"
#include "curvature.hpp"
#include "merit.hpp"
#include "numerics/linalg/limits.hpp"
#include "numerics/local/linearized.hpp"
#include "numerics/scaling/steps.hpp"
#include "numerics/scaling/variable_sizes.hpp"

namespace ravine::sqp {
namespace {

/// Short of overflow, there is still room for the final check to follow the slope.
constexpr double largest_variable = 1e150;
/// B is given at least this share of the curvature at which a step down the gradient is as long as
/// the variables are large. So a linear program's steps go right to the move limit.
constexpr double least_curvature = 1e-9;
/// No step is worth taking that removes less than this share of the violation.
constexpr double least_cure = 1e-9;
/// A constraint with no slope measures its violation against this share of the violation itself.
constexpr double least_violation_unit = 1e-6;
/// The share of the gradient that the multipliers may leave unbalanced at a solution.
constexpr double kkt_tolerance = 1e-4;
/// A relative step this short changes a smooth objective by little more than its rounding.
constexpr double tiny_step = 1e-7;
/// Once a point on a bound has failed, steps go only this share of the way to one.
constexpr double shy_reach = 0.9;
/// The move limit is at least this multiple of the last step, and falls no faster than this.
constexpr double limit_growth = 2;
constexpr double limit_shrinkage = 0.25;

/// Why no step could be taken.
enum class Failure { lost_in_noise, other };

bool uses_exact_hessian(const Stage& stage) {
  const std::string_view choice = stage.option("hessian").text();
  return choice == "exact" || (choice == "auto" && stage.problem().has_exact_hessians());
}

class Sqp {
 public:
  explicit Sqp(Stage& stage)
      : stage_(stage),
        problem_(stage.problem()),
        here_(stage.start(first_derivatives)),
        resolution_(stage, here_),
        units_(balanced_units(problem_, here_)),
        exact_(uses_exact_hessian(stage)),
        limit_(stage.option("step").number()),
        merit_(problem_),
        watch_(problem_) {}

  Ending run() {
    for (IterationLimit iterations(stage_);;) {
      const Subproblem subproblem(problem_, here_, sizes_at(here_.x, units_), bound_reach_);
      const Matrix hessian = model_curvature(subproblem);
      step_ = find_step(subproblem, hessian);
      if (!step_) {
        if (start_afresh(Failure::other)) continue;
        return stalled("the quadratic subproblem is too ill-conditioned to solve");
      }
      if (has_run_away()) return stalled("the variables grow without limit");
      if (is_incurable()) return give_up();
      if (is_solved(subproblem)) return take_last_step(subproblem);
      if (!iterations.allows_another()) return iterations.ending();

      if (fails_on_bound(subproblem)) {
        bound_reach_ = shy_reach;
      } else if (std::optional<Ending> ending = search_along_step(subproblem, hessian)) {
        return *ending;
      }
    }
  }

  void publish() const {
    if (step_ && !step_->is_elastic() && problem_.constraint_count() > 0) {
      publish_multipliers(stage_, step_->multipliers);
    }
  }

 private:
  /// How much the objective changes over a step as long as the variables are large.
  double objective_size(const Subproblem& subproblem) {
    if (const double slope = norm(subproblem.gradient()); std::isnormal(slope * epsilon)) {
      return slope;
    }
    // A stationary point, such as a start at the middle of a bowl, does not show its units.
    if (!size_where_level_) {
      constexpr double probe = 0.01;
      Vector d(problem_.size());
      for (double& part : d) part = probe * stage_.random().normal();
      const double change = problem_.evaluate(subproblem.place(d)).objective - here_.objective;
      size_where_level_ = std::isnormal(change) ? std::abs(change) / dot(d, d) : 1;
    }
    return *size_where_level_;
  }

  /// B, for the working set of the step before.
  Matrix model_curvature(const Subproblem& subproblem) {
    // With nothing else known, a step along the gradient is as long as the variables are large.
    const double plain = objective_size(subproblem);
    Matrix guess = identity(problem_.size(), plain / std::min(limit_, 1.0));
    if (!step_ && exact_) step_ = find_step(subproblem, guess);
    if (!step_) return guess;

    // A subproblem's multipliers depend on its B. Estimates from the new gradients do not.
    Vector multipliers =
        step_->is_elastic() ? step_->multipliers : subproblem.estimate_multipliers(step_->working);
    Matrix hessian;
    if (exact_) {
      multipliers.insert(multipliers.begin(), 1);
      Point curved = problem_.evaluate(here_.x, Want::hessian, multipliers);
      if (curved.failed) return guess;
      hessian = std::move(curved.hessian);
    } else {
      hessian = quasi_newton_.hessian(multipliers, subproblem.sizes(), guess(0, 0));
    }
    hessian = in_relative_steps(std::move(hessian), subproblem.sizes());
    if (!std::isfinite(max_norm(hessian.entries()))) return guess;
    return convexify(problem_, std::move(hessian), subproblem.normals(step_->working),
                     least_curvature * plain / std::max(limit_, 1.0));
  }

  std::optional<Step> find_step(const Subproblem& subproblem, const Matrix& hessian) {
    if (std::optional<Step> step = subproblem.solve(hessian, limit_)) {
      violation_units_.clear();
      return step;
    }
    // The units never fall while steps are elastic, so that those steps do not go in circles.
    violation_units_.resize(problem_.constraint_count(),
                            std::sqrt(std::numeric_limits<double>::min()));
    const Vector broken = violations(problem_, here_.constraints);
    for (std::size_t j = 0; j < broken.size(); ++j) {
      double& unit = violation_units_[j];
      unit = std::max({unit, subproblem.steepness()[j], least_violation_unit * broken[j]});
    }
    return subproblem.solve_elastic(hessian, limit_, violation_units_);
  }

  bool has_run_away() const { return max_norm(here_.x) > largest_variable; }

  bool is_incurable() const {
    return !here_.feasible && step_->curable < least_cure * std::min(limit_, 1.0);
  }

  /// A quasi-Newton step may be short only because B is too large, so there the gradient of the
  /// Lagrangian must be small too.
  bool is_balanced(const Subproblem& subproblem) const {
    const double size = std::max(norm(subproblem.gradient()), std::abs(here_.objective));
    return exact_ || subproblem.kkt_residual(step_->working) <= kkt_tolerance * size;
  }

  bool is_solved(const Subproblem& subproblem) const {
    if (!here_.feasible || step_->limited) return false;
    if (resolution_.is_same(here_.x, subproblem.place(step_->d))) return true;
    double gain = std::abs(dot(subproblem.gradient(), step_->d));
    for (std::size_t j = 0; j < here_.constraints.size(); ++j) {
      gain += std::abs(step_->multipliers[j] * here_.constraints[j]);
    }
    const bool vanishes = resolution_.may_be_noise(std::abs(here_.objective), here_);
    return resolution_.is_negligible(gain, here_) && (vanishes || is_balanced(subproblem));
  }

  bool is_at_noise_level(double predicted_reduction) const {
    const bool tiny = max_norm(step_->d) < tiny_step && !step_->limited;
    return here_.feasible && (tiny || resolution_.may_be_noise(predicted_reduction, here_));
  }

  /// Many models have no value on a bound, such as x log x at 0. The search reuses this point.
  bool fails_on_bound(const Subproblem& subproblem) const {
    if (bound_reach_ < 1) return false;
    const Vector end = subproblem.place(step_->d);
    const auto arrives = [&](std::size_t i) { return end[i] != here_.x[i]; };
    return std::any_of(step_->working.bounds.begin(), step_->working.bounds.end(), arrives) &&
           problem_.evaluate(end).failed;
  }

  /// It still adds correct digits.
  Ending take_last_step(const Subproblem& subproblem) const {
    problem_.evaluate(subproblem.place(step_->d));
    return converged("the first-order conditions hold");
  }

  /// Moves, or prepares another try. An ending if neither is left.
  std::optional<Ending> search_along_step(const Subproblem& subproblem, const Matrix& hessian) {
    const double predicted_reduction = merit_.adapt(here_, subproblem, *step_);
    const ArcSearch search{problem_, resolution_,         merit_, subproblem, hessian, here_,
                           *step_,   predicted_reduction, limit_};
    std::optional<Move> move = search.run();
    if (!move) return recover(subproblem, predicted_reduction);
    make(std::move(*move));
    const Pace pace = watch_.after_move_to(here_);
    if (pace == Pace::advancing || (pace == Pace::creeping && start_afresh(Failure::other))) {
      return std::nullopt;
    }
    return give_up();
  }

  void make(Move move) {
    assert(!move.point.failed && move.length > 0 && move.length <= 1);
    if (!exact_) quasi_newton_.record(here_, move.point);
    if (!resolution_.may_be_noise(merit_(here_) - merit_(move.point), here_)) unmended_.reset();
    here_ = std::move(move.point);
    const double taken = move.length * max_norm(step_->d);
    limit_ = std::max(limit_growth * taken, move.length == 1 ? limit_ : limit_shrinkage * limit_);
    stage_.report(here_, {{"violation", here_.violation},
                          {"step", taken},
                          {"length", move.length},
                          {"move_limit", limit_}});
  }

  /// After a search that gained nothing.
  std::optional<Ending> recover(const Subproblem& subproblem, double predicted_reduction) {
    // A model with no past overrates what is left, so the verdict from before it stands.
    if (!is_at_noise_level(predicted_reduction) && unmended_ != Failure::lost_in_noise) {
      return start_afresh(Failure::other) ? std::nullopt : std::optional(give_up());
    }
    if (!is_balanced(subproblem) && start_afresh(Failure::lost_in_noise)) return std::nullopt;
    return converged("what is left to gain is lost in the errors of the values");
  }

  /// Sharper derivatives, or else a model with no past. False if that was tried, in vain.
  bool start_afresh(Failure failure) {
    if (resolution_.sharpen()) {
      Point sharper = problem_.evaluate(here_.x, first_derivatives | Want::precise);
      if (!sharper.failed) here_ = std::move(sharper);
      return true;
    }
    if (unmended_) return false;
    unmended_ = failure;
    quasi_newton_.forget();
    merit_.forget();
    watch_.forget_laps();
    step_.reset();
    limit_ = stage_.option("step").number();
    return true;
  }

  Ending give_up() const {
    if (here_.feasible) return stalled("no step gains what the derivatives predict");
    return {Status::infeasible, "no step from here lessens the violation of the constraints"};
  }

  Stage& stage_;
  const Problem& problem_;
  Point here_;
  Resolution resolution_;
  Vector units_;
  bool exact_;
  double limit_;  ///< On the relative change of each variable.
  MeritFunction merit_;
  CreepWatch watch_;
  QuasiNewton quasi_newton_;
  std::optional<Step> step_;  ///< The latest.
  Vector violation_units_;
  double bound_reach_ = 1;  ///< The share of the way to a bound that a step may go.
  std::optional<double> size_where_level_;
  std::optional<Failure> unmended_;  ///< What led to a fresh start that has gained nothing yet.
};

Ending run(Stage& stage) {
  const auto n = static_cast<double>(stage.problem().size());
  const auto m = static_cast<double>(stage.problem().constraint_count());
  // The factors and their copies, and the Jacobians of the steps that BFGS replays.
  require_memory(
      stage, n * (16 * n + 40 * m), "the dense subproblem",
      "use `ipopt`, or `l-bfgs-b`, inside `augmented-lagrangian` if there are constraints");
  Sqp method(stage);
  try {
    Ending ending = method.run();
    method.publish();
    return ending;
  } catch (const Stopped&) {
    method.publish();
    throw;
  }
}

}  // namespace
}  // namespace ravine::sqp

RAVINE_STAGE("sqp", ravine::sqp::run)
