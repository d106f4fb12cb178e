// Sequential quadratic programming, after Han and Powell.
//
// Each step d minimises gᵀd + ½ dᵀBd subject to the linearised constraints, the bounds and a move
// limit (subproblem.hpp). B stands for the Hessian of the Lagrangian (curvature.hpp). A search
// along d then lowers a merit function, whose weights follow the multipliers (merit.hpp).
//
// Where the linearised constraints cannot be met, an elastic step lowers their violation instead.
// So the method also finds a point of least violation where there is no feasible one. Steps are
// relative to the sizes of the variables, and each constraint has its own weight, so units matter
// little.

#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>
#include <utility>

#include "curvature.hpp"
#include "merit.hpp"
#include "numerics/linalg/limits.hpp"
#include "numerics/local/linearized.hpp"
#include "numerics/scaling/steps.hpp"
#include "numerics/scaling/variable_sizes.hpp"

namespace ravine::sqp {
namespace {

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
        merit_(problem_) {}

  Ending run() {
    IterationLimit iterations(stage_);
    for (bool at_noise_level = false;;) {
      const Subproblem subproblem(problem_, here_, sizes_at(here_.x, units_), shy_ ? 0.9 : 1);
      const Matrix hessian = model_curvature(subproblem);
      step_ = find_step(subproblem, hessian);
      if (!step_) {
        if (start_afresh()) continue;
        return stalled("the quadratic subproblem is too ill-conditioned to solve");
      }
      // Short of overflow, there is still room for the final check to follow the slope.
      if (max_norm(here_.x) > 1e150) {
        return stalled("the variables grow without limit");
      }
      if (is_incurable()) return give_up();
      if (is_solved(subproblem)) {
        problem_.evaluate(subproblem.place(step_->d));  // The last step still adds correct digits.
        return converged("the first-order conditions hold");
      }
      if (!iterations.allows_another()) return iterations.ending();

      if (!shy_ && fails_on_bound(subproblem)) {
        shy_ = true;
        continue;
      }

      const double predicted_reduction = merit_.adapt(here_, subproblem, *step_);
      const ArcSearch search{problem_, resolution_,         merit_, subproblem, hessian, here_,
                             *step_,   predicted_reduction, limit_};
      if (std::optional<Move> move = search.run()) {
        make(std::move(*move));
        if (creeps() && (std::exchange(has_crept_, true) || !start_afresh())) return give_up();
        continue;
      }
      // A model with no past overrates what is left, so the verdict from before it stands.
      at_noise_level = is_at_noise_level(predicted_reduction) || (fresh_ && at_noise_level);
      if ((at_noise_level && is_balanced(subproblem)) || !start_afresh()) {
        return at_noise_level
                   ? converged("what is left to gain is lost in the errors of the values")
                   : give_up();
      }
    }
  }

  void publish() const {
    if (step_ && !step_->is_elastic() && problem_.constraint_count() > 0) {
      publish_multipliers(stage_, step_->multipliers);
    }
  }

 private:
  /// B, for the working set of the step before.
  Matrix model_curvature(const Subproblem& subproblem) {
    // With nothing else known, a step along the gradient is as long as the variables are large.
    const double slope = norm(subproblem.gradient());
    const double plain = slope > 1e-280 ? slope : 1;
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
    return convexify(std::move(hessian), subproblem.normals(step_->working),
                     1e-9 * plain / std::max(limit_, 1.0));
  }

  std::optional<Step> find_step(const Subproblem& subproblem, const Matrix& hessian) {
    if (std::optional<Step> step = subproblem.solve(hessian, limit_)) {
      violation_units_.clear();
      return step;
    }
    // The units never fall while steps are elastic, so that those steps do not go in circles.
    violation_units_.resize(problem_.constraint_count(), 1e-100);
    const Vector broken = violations(problem_, here_.constraints);
    for (std::size_t j = 0; j < broken.size(); ++j) {
      double& unit = violation_units_[j];
      unit = std::max({unit, subproblem.steepness()[j], 1e-6 * broken[j]});
    }
    return subproblem.solve_elastic(hessian, limit_, violation_units_);
  }

  bool is_incurable() const {
    return !here_.feasible && step_->curable < 1e-9 * std::min(limit_, 1.0);
  }

  /// A quasi-Newton step may be short only because B is too large, so there the gradient of the
  /// Lagrangian must be small too.
  bool is_balanced(const Subproblem& subproblem) const {
    const double size = std::max(norm(subproblem.gradient()), std::abs(here_.objective));
    return exact_ || subproblem.kkt_residual(step_->working) <= 1e-4 * size;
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
    const bool tiny = max_norm(step_->d) < 1e-7 && !step_->limited;
    return here_.feasible && (tiny || resolution_.may_be_noise(predicted_reduction, here_));
  }

  /// Many models have no value on a bound, such as x log x at 0. The search reuses this point.
  bool fails_on_bound(const Subproblem& subproblem) const {
    const Vector end = subproblem.place(step_->d);
    const auto arrives = [&](std::size_t i) { return end[i] != here_.x[i]; };
    return std::any_of(step_->working.bounds.begin(), step_->working.bounds.end(), arrives) &&
           problem_.evaluate(end).failed;
  }

  void make(Move move) {
    if (!exact_) quasi_newton_.record(here_, move.point);
    if (!resolution_.may_be_noise(merit_(here_) - merit_(move.point), here_)) fresh_ = false;
    here_ = std::move(move.point);
    const double taken = move.length * max_norm(step_->d);
    limit_ = std::max(2 * taken, move.length == 1 ? limit_ : limit_ / 4);
    stage_.report(here_, {{"violation", here_.violation},
                          {"step", taken},
                          {"length", move.length},
                          {"move_limit", limit_}});
  }

  /// Whether a long run of iterations has ended no better, in objective or violation, than an
  /// earlier run did.
  bool creeps() {
    if (moves_++ % (30 + problem_.size()) != 0) return false;
    const auto is_as_good = [&](const Candidate& earlier) {
      return 0.9 * earlier.violation <= std::max(here_.violation, problem_.tolerance()) &&
             earlier.objective - 1e-7 * std::abs(earlier.objective) <= here_.objective;
    };
    // A point that was feasible by luck, early on, must not count for ever.
    if (milestones_.size() > 4) milestones_.erase(milestones_.begin());
    const bool no_better = std::any_of(milestones_.begin(), milestones_.end(), is_as_good);
    milestones_.push_back(candidate(here_));
    return no_better;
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
    merit_.forget();
    milestones_.clear();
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
  QuasiNewton quasi_newton_;
  std::optional<Step> step_;  ///< The latest.
  Vector violation_units_;
  std::size_t moves_ = 0;
  std::vector<Candidate> milestones_;  ///< Where the last runs of iterations ended.
  bool has_crept_ = false;
  bool shy_ = false;    ///< Steps stop short of the bounds.
  bool fresh_ = false;  ///< Nothing has been gained since the last fresh start.
};

Ending run(Stage& stage) {
  const auto n = static_cast<double>(stage.problem().size());
  const auto m = static_cast<double>(stage.problem().constraint_count());
  require_memory(stage, n * (16 * n + 40 * m), "the dense subproblem",
                 "use `l-bfgs-b`, inside `augmented-lagrangian` if there are constraints");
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
