// Wächter and Biegler's primal-dual interior-point method with a filter line search.
//
// For a falling weight μ it minimises φ = f + barrier subject to c = 0, by Newton's method on
//   ∇f + Aᵀy - z = 0,   c = 0,   z d = μ,
// where A is the Jacobian of c, y its multipliers, and d and z the bounds' distances and
// multipliers.
//
//   standard_form   slacks and units        kkt_system    the Newton step
//   barrier         the bounds, and z       filter        which steps are acceptable
//   restoration     the way on when none is  progress      what the last steps show
//
// Departure: every error is measured against the terms that it is made of, so that no test depends
// on the units of the objective.
#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>

#include "filter.hpp"
#include "numerics/linalg/limits.hpp"
#include "numerics/local/interior_start.hpp"
#include "numerics/scaling/steps.hpp"
#include "progress.hpp"
#include "restoration.hpp"

namespace ravine::interior {
namespace {

constexpr double cold_barrier = 1;
constexpr double warm_barrier = 1e-4;
/// A barrier problem is solved when its error is below this many times μ.
constexpr double slack_of_barrier = 10;
/// Where rounding keeps the error from the tolerance, this many times as much will do...
constexpr double acceptable_factor = 1000;
/// ... once it has been met this often in a row.
constexpr int acceptable_iterations = 15;
constexpr int most_restorations = 50;
/// A restoration aims at this share of the infeasibility, and has failed if it ends above the next.
constexpr double restored_share = 0.1;
constexpr double least_restored_share = 0.9;
/// An objective whose slopes vanish is measured against this share of their size at the start.
constexpr double least_force = 1e-4;
/// A first estimate of y that is larger than this does more harm than none.
constexpr double largest_first_multiplier = 1e3;
/// Multipliers of this many times the objective's force far outweigh it.
constexpr double large_multipliers = 100;

class InteriorPoint {
 public:
  InteriorPoint(Stage& stage, InteriorStart start)
      : stage_(stage),
        problem_(stage.problem()),
        tolerance_(std::max(stage.option("tolerance").number(),
                            problem_.has_exact_gradients() ? 0 : std::sqrt(problem_.precision()))),
        form_(problem_, start.point),
        here_(form_.first(std::move(start.point), start.margin)),
        barrier_(form_, start.warm ? warm_barrier : cold_barrier),
        system_(problem_),
        filter_(here_.infeasibility) {
    if (start.warm) barrier_.centre(here_.v, largest_first_multiplier);
  }

  Ending run() {
    if (!estimate_multipliers()) return stalled("the start has no second derivatives");
    IterationLimit limit(stage_);
    for (int acceptable = 0;;) {
      measure_errors();
      if (is_optimal(tolerance_)) return converged("the optimality conditions hold");
      acceptable = is_optimal(acceptable_factor * tolerance_) ? acceptable + 1 : 0;
      if (acceptable == acceptable_iterations) return give_up("");
      if (!limit.allows_another()) return limit.ending();
      lower_barrier();
      curb_multipliers();
      if (progress_.is_idle()) return give_up("the steps make no progress");
      if (are_multipliers_spoilt() && !estimate_multipliers())
        return stalled("an iterate has no second derivatives");
      if (!progress_.is_jammed() && take_newton_step()) continue;
      if (acceptable > 0 || ++restorations_ > most_restorations) {
        return give_up("no step is acceptable");
      }
      if (!recover()) return give_up("the violation is at a local minimum");
    }
  }

 private:
  Merits merits(const Iterate& iterate) const {
    return {iterate.infeasibility, iterate.f + barrier_.value(iterate.v)};
  }

  /// By least squares. It also renews the derivatives, and is false if there are none.
  bool estimate_multipliers() {
    y_.assign(here_.c.size(), 0);
    std::fill(here_.hessian.packed.begin(), here_.hessian.packed.end(), 0);
    if (!y_.empty() && system_.factorise(here_, {Vector(here_.v.size(), 1)})) {
      Vector gradient = here_.gradient;
      barrier_.add_forces(gradient);
      Vector y = system_.solve(gradient, y_).y;
      if (max_norm(y) <= largest_first_multiplier) y_ = std::move(y);
    }
    return form_.differentiate(here_, 1, y_);
  }

  /// A heavily damped step passes its damping on to y. That bends the Hessian, which then needs
  /// yet more damping. But near the end, or if they keep coming back, large multipliers are real.
  bool are_multipliers_spoilt() {
    constexpr double heavy_damping = 10;
    constexpr int most_renewals = 10;
    return barrier_.weight() > warm_barrier && system_.damping() > heavy_damping * force_ &&
           max_norm(y_) > large_multipliers * force_ && ++renewals_ <= most_renewals;
  }

  void measure_errors() {
    const std::size_t n = here_.v.size();
    Vector residual = here_.gradient;
    Vector terms(n);
    here_.jacobian.for_each([&](std::size_t j, std::size_t i, double entry) {
      residual[i] += entry * y_[j];
      terms[i] += std::abs(entry * y_[j]);
    });
    barrier_.add_forces(residual);
    force_ = std::max(least_force, std::abs(here_.f) / static_cast<double>(n));
    for (std::size_t i = 0; i < n; ++i) {
      force_ = std::max(force_, std::abs(here_.gradient[i]) * here_.size(i));
    }
    // Where multipliers far outweigh the objective, so does the rounding of their sum.
    dual_error_ = 0;
    for (std::size_t i = 0; i < n; ++i) {
      const double excess = std::max(terms[i] * here_.size(i) / force_ / large_multipliers, 1.0);
      dual_error_ = std::max(dual_error_, std::abs(residual[i]) * here_.size(i) / excess);
    }
  }

  /// The largest |c|, each as a share of its largest term, or of its size at the start.
  double primal_error() const {
    Vector terms(here_.c.size(), 1);
    here_.jacobian.for_each([&](std::size_t j, std::size_t i, double entry) {
      terms[j] = std::max(terms[j], std::abs(entry * here_.v[i]));
    });
    double error = 0;
    for (std::size_t j = 0; j < terms.size(); ++j) {
      error = std::max(error, std::abs(here_.c[j]) / terms[j]);
    }
    return error;
  }

  /// Each bound that holds costs the objective μ, so the tolerance is shared among them.
  double allowed_complementarity(double tolerance) const {
    const double each = std::abs(here_.f) / static_cast<double>(here_.v.size());
    return tolerance * std::max(each, force_ / 100);
  }

  bool is_optimal(double tolerance) const {
    return here_.point.feasible && dual_error_ <= tolerance * force_ &&
           barrier_.complementarity_error(here_.v, 0) <= allowed_complementarity(tolerance) &&
           primal_error() <= tolerance;
  }

  Ending give_up(const char* why) {
    measure_errors();
    if (!is_optimal(acceptable_factor * tolerance_)) return stalled(why);
    return converged("the optimality conditions hold to a looser tolerance");
  }

  double least_barrier() const { return allowed_complementarity(tolerance_) / slack_of_barrier; }

  /// Linearly at first and then faster, as often as the barrier problem is solved.
  void lower_barrier() {
    const double least = least_barrier();
    const double error = std::max(dual_error_, primal_error() * std::min(force_, 1.0));
    for (double weight = barrier_.weight(); weight > 2 * least; weight = barrier_.weight()) {
      const double worst = std::max(error, barrier_.complementarity_error(here_.v, weight));
      const bool solved = worst <= std::max(slack_of_barrier * weight, tolerance_ * force_);
      if (!solved && !progress_.is_flat()) return;
      barrier_.set_weight(std::max(least, weight * std::clamp(std::sqrt(weight), 0.01, 0.2)));
      filter_.clear();
      progress_ = {};
    }
  }

  /// Where the constraints leave no interior, the barrier problem has no solution: a distance d
  /// falls with the infeasibility, and the multipliers grow as μ / d until they swamp the Hessian.
  /// They stay bounded if μ falls as fast (Hinder and Ye).
  void curb_multipliers() {
    constexpr double telling_growth = 1.5;
    constexpr double steepest_fall = 0.2;
    const double size = max_norm(y_);
    const double growth = size / std::exchange(last_multiplier_, size);
    // Multipliers that grow while the point is far from feasible may be truly large.
    const bool is_nearer = here_.infeasibility < std::min(last_infeasibility_, barrier_.weight());
    last_infeasibility_ = here_.infeasibility;
    if (!is_nearer || size <= large_multipliers * force_ || !(growth > telling_growth)) return;
    if (barrier_.weight() <= least_barrier()) return;
    barrier_.set_weight(
        std::max(least_barrier(), barrier_.weight() * std::max(1 / growth, steepest_fall)));
    filter_.clear();
  }

  /// Where H is nearly singular, a step may be so long that no share of it is of use. It is damped.
  std::optional<Direction> newton_direction(View residual) {
    constexpr double longest_step = 100;
    constexpr int most_attempts = 3;
    KktSystem::Terms terms{barrier_.curvature(here_.v), force_, 0, progress_.caution(), y_};
    for (int attempt = 0;; ++attempt) {
      if (!system_.factorise(here_, terms)) return std::nullopt;
      Direction newton = system_.solve(residual, here_.c);
      const double length =
          relative_length(newton.v, problem_.size()) * barrier_.longest_share(here_.v, newton.v);
      if (length <= longest_step || attempt == most_attempts) return newton;
      terms.least_damping = much_more_damping();
    }
  }

  double much_more_damping() const { return std::max(100 * system_.damping(), 1e-4 * force_); }

  /// Of the first `count` variables.
  double relative_length(View step, std::size_t count) const {
    double length = 0;
    for (std::size_t i = 0; i < count; ++i)
      length = std::max(length, std::abs(step[i]) / here_.size(i));
    return length;
  }

  bool take_newton_step() {
    const Vector gradient = barrier_.gradient(here_.v) + here_.gradient;
    const Vector residual = transposed_times(here_.jacobian, y_) + gradient;
    const std::optional<Direction> found = newton_direction(residual);
    if (!found) return false;
    const Direction& newton = *found;
    const double slope = dot(gradient, newton.v);
    const Merits before = merits(here_);
    const double longest = barrier_.longest_share(here_.v, newton.v);
    const double least = std::min(longest, filter_.least_share(before, slope));
    if (!std::isfinite(slope)) return false;

    // The merits cannot judge a step that is lost in their rounding.
    if (is_tiny(newton.v)) return try_point(newton, longest) && move(newton, longest);
    for (int halvings = 0; std::ldexp(longest, -halvings) >= least; ++halvings) {
      const double share = std::ldexp(longest, -halvings);
      if (!try_point(newton, share)) continue;
      if (filter_.accept(before, merits(trial_), share, slope)) {
        progress_.note_halvings(halvings, system_.damping(), force_);
        if (move(newton, share)) return true;
      } else if (halvings == 0 && correct(residual, before, share, slope)) {
        return true;
      }
    }
    return false;
  }

  bool is_tiny(View step) const {
    constexpr double tiny = 1e-11;
    return here_.point.feasible && relative_length(step, step.size()) <= tiny;
  }

  /// Second-order corrections, for a first trial that the bend of the constraints has spoilt.
  bool correct(View residual, Merits before, double first_share, double slope) {
    constexpr int most_corrections = 4;
    if (trial_.infeasibility < before.infeasibility || here_.c.empty()) return false;
    Vector c = here_.c;
    double share = first_share;
    for (int count = 0; count < most_corrections; ++count) {
      const double to_beat = 0.99 * trial_.infeasibility;
      c = share * c + trial_.c;
      const Direction corrected = system_.solve(residual, c);
      share = barrier_.longest_share(here_.v, corrected.v);
      if (!try_point(corrected, share)) break;
      if (filter_.accept(before, merits(trial_), first_share, slope)) return move(corrected, share);
      if (trial_.infeasibility > to_beat) break;
    }
    return false;
  }

  bool try_point(const Direction& direction, double share) {
    trial_.v = barrier_.moved(here_.v, share, direction.v);
    return form_.evaluate(trial_);
  }

  /// To the trial point, unless it has no derivatives.
  bool move(const Direction& direction, double share) {
    Vector y = share * direction.y + y_;
    if (!form_.differentiate(trial_, 1, y)) return false;
    y_ = std::move(y);
    barrier_.follow(here_.v, direction.v, trial_.v);
    progress_.note_step(merits(here_), merits(trial_), trial_.point.feasible, share,
                        barrier_.weight());
    std::swap(here_, trial_);
    report(share);
    return true;
  }

  /// Finds a point that the filter admits, and begins afresh from it.
  bool recover() {
    if (here_.point.feasible && primal_error() <= acceptable_factor * tolerance_) {
      // There is nothing to restore. The fault lies with the filter's past, or with the step.
      filter_.clear();
      progress_.set_caution(much_more_damping());
      return true;
    }
    filter_.add(merits(here_));
    progress_.forget_steps();
    system_.forget_damping();
    const double enough = restored_share * here_.infeasibility;
    const auto is_done = [&](const Iterate& iterate) {
      report(0);
      return iterate.infeasibility <= enough &&
             (filter_.admits(merits(iterate)) || iterate.point.feasible);
    };
    const double before = here_.infeasibility;
    restore(form_, system_, here_, is_done);
    if (!here_.point.feasible && here_.infeasibility > least_restored_share * before) return false;
    if (!filter_.admits(merits(here_))) filter_.clear();
    system_.forget_damping();
    barrier_.centre(here_.v, largest_first_multiplier);
    return estimate_multipliers();
  }

  void report(double share) const {
    stage_.report(here_.point, {{"violation", here_.point.violation},
                                {"dual_error", dual_error_ / force_},
                                {"barrier", barrier_.weight()},
                                {"step", share},
                                {"damping", system_.damping()}});
  }

  Stage& stage_;
  const Problem& problem_;
  double tolerance_;
  StandardForm form_;
  Iterate here_;
  Iterate trial_;
  Vector y_;
  Barrier barrier_;
  KktSystem system_;
  Filter filter_;
  double force_ = 1;  ///< How much f changes with its most telling variable.
  double dual_error_ = 0;
  double last_multiplier_ = 0;  ///< The largest, one iteration ago.
  double last_infeasibility_ = 0;
  Progress progress_;
  int restorations_ = 0;
  int renewals_ = 0;  ///< Of spoilt multipliers.
};

Ending interior_point(Stage& stage) {
  const Problem& problem = stage.problem();
  const Structure& structure = problem.structure();
  if (!structure.hessian || (problem.constraint_count() > 0 && !structure.constraint_jacobian)) {
    // Each entry of a full pattern is held several times, with its indices.
    require_dense_matrices(stage, 16, "use `augmented-lagrangian` around `l-bfgs-b`");
  }
  return InteriorPoint(stage, InteriorStart(stage, slopes)).run();
}

}  // namespace
}  // namespace ravine::interior

RAVINE_STAGE("interior-point", ravine::interior::interior_point)
