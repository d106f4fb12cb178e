#include "numerics/reformulation/penalty_sequence.hpp"

#include <algorithm>
#include <cmath>
#include <ravine/text.hpp>

#include "numerics/local/linearized.hpp"
#include "numerics/reformulation/interior.hpp"
#include "numerics/scaling/slopes.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

/// A sequence is stuck when its stiffness has grown by this factor to no effect.
constexpr double futile_growth = 1e8;
/// How much stiffer a second attempt begins.
constexpr double second_attempt_stiffness = 1e3;
constexpr int restoration_steps = 20;

/// Notices when neither the violation nor the gap falls any more.
class Progress {
 public:
  bool is_stuck(const Point& point, double gap, double stiffness) {
    const bool nearer = !point.feasible && point.violation < 0.9 * violation_;
    const bool tighter = gap < 0.9 * gap_;
    if (nearer) violation_ = point.violation;
    if (nearer || tighter) {
      gap_ = gap;
      stiffness_ = stiffness;
    }
    return stiffness > futile_growth * stiffness_;
  }

 private:
  double violation_ = infinity;
  double gap_ = infinity;
  double stiffness_ = 0;
};

class Sequence {
 public:
  Sequence(Stage& stage, PenaltyRule& rule)
      : stage_(stage),
        problem_(stage.problem()),
        rule_(rule),
        tolerance_(stage.option("tolerance").number()),
        scaled_(stage.option("scale").flag()),
        rounds_(stage) {}

  Ending run() {
    Point start = stage_.start();
    if (problem_.constraint_count() == 0) return run_unconstrained(start);
    if (rule_.is_interior() && !move_inside(stage_, start)) return no_interior(start);

    const double stiffness = rule_.stiffness;
    Ending ending = follow_minima(start);
    if (ending.status != Status::infeasible) return ending;
    // A soft first round may have led to where the violation has a local minimum, or no slope.
    rule_.stiffness = second_attempt_stiffness * stiffness;
    const Point moved = problem_.evaluate(jostled(problem_, start.x, stage_.random()));
    return follow_minima(std::isfinite(rule_.value(moved)) ? moved : start);
  }

 private:
  Ending follow_minima(Point point) {
    sizes_ = Magnitudes::at(problem_, point);
    least_objective_size_ = std::min(sizes_.objective, 1.0);
    rule_.sizes = scaled_ ? sizes_ : Magnitudes::unit(problem_);
    rule_.begin(point);
    std::vector<Candidate> starts = first_starts(point);
    Progress progress;
    Vector last_minimum;

    for (double held_at = rule_.stiffness; rounds_.allows_another();) {
      const Outcome outcome = minimize_merit(starts);
      Point found = outcome.candidates.empty() ? point : problem_.evaluate(outcome.candidates[0].x);
      if (has_run_away(outcome, found)) {
        if (auto ending = judge_runaway(found, rule_.stiffness / held_at)) return *ending;
        rule_.stiffness *= 10;
        continue;
      }
      const bool is_under_way =
          outcome.status == Status::stalled && relative_distance(problem_, point.x, found.x) > 1e6;
      point = is_under_way ? further_along(point, found) : std::move(found);
      held_at = rule_.stiffness;
      sizes_ = Magnitudes::at(problem_, point);
      const double gap = record(point, outcome);
      if (is_close(point, gap) && !is_under_way) {
        if (auto ending = finish(point, outcome)) return *ending;
      }
      if (progress.is_stuck(point, gap, rule_.stiffness)) return give_up(point);

      const double ratio = rule_.advance(point);
      follow_magnitudes();
      starts = {warm_start(point, last_minimum, ratio)};
      last_minimum = point.x;
    }
    return rounds_.ending();
  }

  /// Far out, rounding stops a child in the merit function's narrow valley. A stride along the
  /// same line shows whether the objective goes on falling.
  Point further_along(const Point& from, const Point& to) const {
    constexpr double stride = 0x1p20;
    const Point ahead = problem_.evaluate(problem_.clamp(from.x + stride * (to.x - from.x)));
    return ahead.feasible && better(ahead, to) ? ahead : to;
  }

  Ending run_unconstrained(const Point& start) const {
    const Outcome outcome = stage_.run(child(), problem_, first_starts(start));
    stage_.keep(outcome.candidates);
    return {outcome.status, outcome.message};
  }

  Pipeline child() const { return stage_.option("pipeline").pipeline(); }

  Outcome minimize_merit(const std::vector<Candidate>& starts) const {
    return stage_.run(child(), rule_.model(problem_), starts);
  }

  /// The values that candidates carry are not the merit function's, so they are dropped.
  std::vector<Candidate> first_starts(const Point& start) const {
    std::vector<Candidate> starts{{.x = start.x, .step = stage_.candidates()[0].step}};
    for (const Candidate& other : stage_.candidates()) {
      if (other.x != start.x) starts.push_back({.x = other.x, .step = other.step});
    }
    return starts;
  }

  Candidate warm_start(const Point& point, const Vector& last_minimum, double ratio) const {
    if (last_minimum.empty() || last_minimum == point.x) return {.x = point.x};
    const Vector move = point.x - last_minimum;
    Candidate start{.x = point.x, .step = norm(move) * (ratio > 0 ? ratio : 0.1)};
    if (ratio > 0) {
      const Point ahead = problem_.evaluate(problem_.clamp(point.x + ratio * move));
      if (rule_.value(ahead) < rule_.value(point)) start.x = ahead.x;
    }
    return start;
  }

  /// Magnitudes at a far start say little about the solution. Small changes are ignored, so that
  /// the later minima lie on one smooth path.
  void follow_magnitudes() {
    if (!scaled_ || rule_.is_interior()) return;
    const auto follow = [](double& used, double measured) {
      if (measured > 3 * used || measured < used / 3) used = measured;
    };
    // The objective is flat wherever no constraint binds, so its magnitude only sinks slowly.
    follow(rule_.sizes.objective, std::max(objective_size(), rule_.sizes.objective / 4));
    for (std::size_t j = 0; j < problem_.constraint_count(); ++j) {
      follow(rule_.sizes.constraints[j], sizes_.constraints[j]);
    }
  }

  double objective_size() const { return std::max(sizes_.objective, least_objective_size_); }

  /// Reports the round, and returns its gap.
  double record(const Point& point, const Outcome& outcome) const {
    const Vector multipliers = rule_.multipliers(point);
    double gap = 0;
    for (std::size_t j = 0; j < multipliers.size(); ++j) {
      gap += std::abs(multipliers[j] * point.constraints[j]);
    }
    stage_.report(point, {{"weight", rule_.weight()},
                          {"violation", point.violation},
                          {"gap", gap},
                          {"round_cost", outcome.cost}});
    publish_multipliers(stage_, multipliers);
    return gap;
  }

  bool is_close(const Point& point, double gap) const {
    const double size = objective_size();
    return gap <= tolerance_ * std::clamp(std::abs(point.objective), 1e-2 * size, size) &&
           relative_violation(problem_, point, sizes_) <= tolerance_;
  }

  bool has_run_away(const Outcome& outcome, const Point& found) const {
    return outcome.status == Status::unbounded || found.failed ||
           (!found.feasible && relative_violation(problem_, found, sizes_) > 1e12);
  }

  /// Nothing, while a stiffer function may yet hold the child.
  std::optional<Ending> judge_runaway(const Point& far, double growth) const {
    if (far.feasible) return Ending{Status::unbounded, "the objective falls without limit"};
    if (growth < futile_growth) return std::nullopt;
    if (!far.failed && restore(problem_, far, restoration_steps).feasible &&
        relative_violation(problem_, far, Magnitudes::at(problem_, far)) <= tolerance_) {
      return Ending{Status::unbounded, "the objective falls without limit along the constraints"};
    }
    return stalled(
        "outside the constraints the objective falls faster than any penalty rises: "
        "bound the variables, or use `sqp`");
  }

  /// Nothing, if the point cannot be made feasible.
  std::optional<Ending> finish(const Point& minimum, const Outcome& outcome) {
    Point point = restore(problem_, minimum, restoration_steps);
    if (!point.feasible) return std::nullopt;
    stage_.keep(candidate(point));
    problem_.update(point, slopes_for(problem_));
    Magnitudes sizes = sizes_;
    sizes.objective = objective_size();
    // φ′ multiplies the child's error by the weight. A fit to the gradients does not.
    const Stationarity fit = stationarity(problem_, point, sizes);
    publish_multipliers(stage_, fit.multipliers);
    if (outcome.status == Status::converged || fit.residual <= std::sqrt(tolerance_)) {
      return converged("the constraints hold and the gap has closed");
    }
    return stalled("the constraints hold, but the last round did not converge: " + outcome.message);
  }

  Ending give_up(const Point& last) const {
    const Point point = restore(problem_, last, restoration_steps);
    if (point.feasible) return stalled("a stiffer penalty no longer closes the gap");
    return {Status::infeasible, "the violation stopped falling at " + show(point.violation, 3)};
  }

  static Ending no_interior(const Point& nearest) {
    if (!nearest.feasible)
      return {Status::infeasible, "no point inside the inequalities was found"};
    return stalled("the inequalities leave no room inside: use `augmented-lagrangian`");
  }

  Stage& stage_;
  const Problem& problem_;
  PenaltyRule& rule_;
  double tolerance_;
  bool scaled_;
  IterationLimit rounds_;
  Magnitudes sizes_;  ///< At the latest minimum.
  double least_objective_size_ = 1;
};

}  // namespace

Ending minimize_in_sequence(Stage& stage, PenaltyRule& rule) { return Sequence(stage, rule).run(); }

}  // namespace ravine
