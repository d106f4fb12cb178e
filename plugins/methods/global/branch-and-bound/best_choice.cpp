#include "best_choice.hpp"

#include "numerics/scaling/variable_sizes.hpp"

namespace ravine::branching {

void BestChoice::offer(const Point& point) {
  if (!better(point, point_)) return;
  const bool is_gain = point.feasible && point.objective < cutoff();
  point_ = point;
  if (!is_gain) return;
  ++improvements_;
  gap_ = relative_gap_ * std::max(size_of_objective(), least_step_of_objective()) +
         4 * epsilon * std::abs(point.objective);
}

/// Neither a large constant nor large terms that cancel may widen the gap.
double BestChoice::size_of_objective() const {
  const Factorable& form = formulation_.form;
  const Factor& sum = form.factors[form.objective];
  const double constant = sum.kind == Factor::Kind::sum ? sum.constant : 0;
  return std::min(std::abs(point_.objective), std::abs(point_.objective - constant));
}

/// An objective that is 0 at its optimum has no size there. This is the least that it changes by
/// when one variable takes a small step, which the factors tell at no cost.
double BestChoice::least_step_of_objective() const {
  constexpr std::size_t most_variables = 100;
  constexpr double real_step = 0.03;
  const Problem& problem = formulation_.problem;
  const Factorable& form = formulation_.form;
  const Vector here = form.values(point_.x);
  double least = infinity;
  Vector x = point_.x;
  for (std::size_t i = 0; i < x.size(); i += 1 + x.size() / most_variables) {
    const bool is_integer = problem.raw()->variable_kinds[i] == RAVINE_INTEGER;
    const double step = is_integer ? 1 : real_step * magnitude(problem, x, i);
    double change = 0;
    for (const double sign : {-1, 1}) {
      x[i] = formulation_.root[i].nearest(point_.x[i] + sign * step);
      change = std::max(change, std::abs(form.values(x)[form.objective] - here[form.objective]));
    }
    x[i] = point_.x[i];
    if (change > 0) least = std::min(least, change);
  }
  return least < infinity ? least : 0;
}

}  // namespace ravine::branching
