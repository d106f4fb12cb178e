// A search for the strong Wolfe conditions: lengthen the step until a minimum is bracketed, then
// narrow the bracket by cubic interpolation.
//
// A gradient by differences costs as much as n values. The slope at a trial point is then taken
// from the parabola through the start, the search is more exact, and only its end gets a gradient.
#include "search.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::lbfgsb {

double Search::run(const Point& here) {
  // A point may have a value and yet no gradient. Then search again, short of it.
  for (double length = 1; length > epsilon; length /= 10) {
    const double found = narrow(here, length);
    if (found == 0 || problem_.has_exact_gradients()) return found;
    problem_.update(best_, Want::gradient | resolution_.differences());
    if (!best_.failed) return found;
  }
  return 0;
}

Search::Sample Search::sample(const Point& here, double length) {
  if (problem_.has_exact_gradients()) {
    problem_.update(trial_, Want::gradient);
    return {length, trial_.objective, dot(trial_.gradient, direction_.step())};
  }
  problem_.update(trial_);
  const double secant = (trial_.objective - here.objective) / length;
  return {length, trial_.objective, 2 * secant - direction_.slope()};
}

double Search::narrow(const Point& here, double length) {
  constexpr double sufficient_gain = 1e-4;
  const bool exact = problem_.has_exact_gradients();
  const double flat = (exact ? 0.9 : 0.3) * -direction_.slope();
  Sample low{0, here.objective, direction_.slope()};
  Sample high{infinity, not_a_number, not_a_number};

  for (int refinements = 0; refinements < (exact ? 10 : 2);) {
    direction_.place(here, length, trial_.x);
    const double predicted_reduction = -length * direction_.slope();
    if (high.length < infinity &&
        (predicted_reduction <= problem_.precision() * std::abs(here.objective) ||
         resolution_.is_within(resolution_.shortest_step(), here.x, trial_.x))) {
      break;
    }
    const Sample tried = sample(here, length);
    if (tried.value < low.value &&
        here.objective - tried.value >= sufficient_gain * predicted_reduction) {
      std::swap(trial_, best_);
      if (std::abs(tried.slope) <= flat) return length;
      if (tried.slope * (high.length - length) >= 0) high = low;
      low = tried;
    } else {
      high = tried;
    }

    if (high.length == infinity) {
      const double longest = direction_.longest(here);
      if (length >= longest || length > 1e30) break;
      const double secant = length * direction_.slope() / (direction_.slope() - low.slope);
      length = std::min(longest, secant > length ? std::min(secant, 10 * length) : 10 * length);
    } else {
      length = interpolate(low, high);
      if (low.length > 0) ++refinements;
    }
  }
  return low.length;
}

/// The least of the cubic through both samples, kept away from the ends of the bracket.
double Search::interpolate(const Sample& low, const Sample& high) {
  const double span = high.length - low.length;
  const double rise = high.value - low.value;
  const double first = low.slope * span;  // Of c(u) = first u + second u² + third u³, on [0, 1].
  const double third = first + high.slope * span - 2 * rise;
  const double second = rise - first - third;
  const double least = -first / (second + std::sqrt(second * second - 3 * third * first));
  return low.length + span * (least > 0 ? std::clamp(least, 0.1, 0.9) : 0.3);
}

}  // namespace ravine::lbfgsb
