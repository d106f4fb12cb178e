// All functions are tested at once along one random direction, and halving that direction's
// variables then finds the one at fault. The test is made a little way off the examined point,
// which may sit on a kink. A kink or noise also sets a difference apart from the derivative, but
// there the differences disagree among themselves.
#include "derivative_check.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scaling/magnitudes.hpp"

namespace ravine::verdict {
namespace {

/// The test's distance from the examined point, in lengths of its difference step.
constexpr double steps_away = 30;
/// A derivative may be wrong by this share of the gradient's length, as that of an iterative
/// solver often is, and still lead a search to the minimum.
constexpr double allowed_error = 1e-3;
/// An error counts if it is this many times the disagreement among the differences.
constexpr double clear_margin = 10;

/// Function 0 is the objective, and function j + 1 is constraint j.
double function_value(const Point& point, std::size_t function) {
  return function == 0 ? point.objective : point.constraints[function - 1];
}

/// Whether one short step bears out every derivative at the examined point, which spares the test.
bool agree_at_a_glance(const ExaminedPoint& here, Vector direction) {
  const Problem& problem = here.problem();
  const Point& from = here.point();
  const double length = std::sqrt(steps_away * problem.precision());
  const Vector ahead = here.displaced(direction, 2 * length);
  for (std::size_t i = 0; i < direction.size(); ++i) {
    if (ahead[i] == problem.lower()[i] || ahead[i] == problem.upper()[i]) direction[i] *= -1;
  }
  const Point to = problem.evaluate(here.displaced(direction, length));
  const Vector step = here.step_between(from.x, to.x);
  const double allowed = allowed_error * max_norm(step);
  const double error = to.objective - from.objective - dot(here.gradient(), step);
  if (!(std::abs(error) <= allowed * max_norm(here.gradient()))) return false;
  for (std::size_t j = 0; j < to.constraints.size(); ++j) {
    const double change = to.constraints[j] - from.constraints[j];
    const double expected = here.steepness(j) * row_times(here.normals(), j, step);
    if (std::abs(change - expected) > allowed * here.steepness(j)) return false;
  }
  return true;
}

class DerivativeTest {
 public:
  explicit DerivativeTest(ExaminedPoint& here)
      : here_(here), step_(std::cbrt(here.problem().precision())) {
    const Problem& problem = here.problem();
    const double away = std::min(steps_away * step_, 0.25);
    Vector x = here.displaced(here.random_direction(), away);
    for (std::size_t i = 0; i < x.size(); ++i) {
      if (problem.is_discrete(i)) continue;
      const double room = away * here.magnitudes()[i];
      x[i] = std::min(std::max(x[i], problem.lower()[i] + room), problem.upper()[i] - room);
    }
    centre_ = problem.evaluate(std::move(x), ExaminedPoint::slopes_wanted);
  }

  /// The first function whose derivative along `direction` is wrong.
  std::optional<std::size_t> wrong_function(const Vector& direction) const {
    if (centre_.failed) return std::nullopt;
    const Ends wide = ends(direction, step_);
    std::optional<Ends> narrow;
    const Vector given = given_slopes(direction);
    for (std::size_t function = 0; function < given.size(); ++function) {
      const Difference first = difference(wide, function);
      const double error = std::abs(first.slope - given[function]);
      const double size = std::max(std::abs(first.slope), std::abs(given[function]));
      const double steepness = function == 0 ? 0 : here_.steepness(function - 1);
      const double spread = std::sqrt(static_cast<double>(direction.size()));
      if (!(error > clear_margin * first.doubt + allowed_error * (size + steepness / spread))) {
        continue;
      }
      if (!narrow) narrow = ends(direction, step_ / 3);
      const Difference second = difference(*narrow, function);
      // Values that do not change at all have too few digits to tell.
      if (first.slope == 0 && function_value(centre_, function) == 0) continue;
      if (!(error > clear_margin * std::abs(second.slope - first.slope))) continue;
      // A ripple too fine for those steps has slopes that only a far shorter one sees.
      const Difference fine =
          difference(ends(direction, std::sqrt(here_.problem().precision()) / 4), function);
      if (!(std::abs(fine.slope - given[function]) < error / 2)) return function;
    }
    return std::nullopt;
  }

  /// The variable that adds most to that function's error along `direction`.
  std::size_t wrong_variable(Vector direction, std::size_t function) const {
    const auto error_along = [&](const Vector& part) {
      return difference(ends(part, step_), function).slope - given_slopes(part)[function];
    };
    double error = error_along(direction);
    std::size_t first = 0;
    for (std::size_t last = direction.size(); last - first > 1;) {
      const std::size_t middle = (first + last) / 2;
      Vector half = direction;
      std::ranges::fill(std::span(half).subspan(middle), 0);
      const double part = error_along(half);
      const bool in_first_half = std::abs(part) >= std::abs(error - part);
      direction = in_first_half ? half : direction - half;
      error = in_first_half ? part : error - part;
      (in_first_half ? last : first) = middle;
    }
    return first;
  }

 private:
  struct Ends {
    std::vector<Point> points;
    double step;
  };
  struct Difference {
    double slope = not_a_number;
    double doubt = 0;  ///< From the function's bend, and from rounding.
  };

  Ends ends(const Vector& direction, double step) const {
    return {here_.problem().evaluate(std::vector{here_.displaced(centre_.x, direction, step),
                                                 here_.displaced(centre_.x, direction, -step)}),
            step};
  }

  Difference difference(const Ends& ends, std::size_t function) const {
    if (ends.points[0].failed || ends.points[1].failed) return {};
    const double middle = function_value(centre_, function);
    const double ahead = (function_value(ends.points[0], function) - middle) / ends.step;
    const double behind = (middle - function_value(ends.points[1], function)) / ends.step;
    const double rounding = here_.problem().precision() * std::abs(middle) / ends.step;
    return {(ahead + behind) / 2, std::abs(ahead - behind) + rounding};
  }

  /// Of each function along `direction`, by the model's derivatives.
  Vector given_slopes(const Vector& direction) const {
    const Vector step = times(direction, here_.magnitudes());
    const SparseMatrix jacobian{here_.problem().constraint_pattern(), step.size(),
                                centre_.packed_constraint_jacobian};
    Vector slopes = jacobian * step;
    slopes.insert(slopes.begin(), dot(centre_.gradient, step));
    return slopes;
  }

  ExaminedPoint& here_;
  double step_;
  Point centre_;
};

}  // namespace

std::optional<std::string> find_wrong_derivative(ExaminedPoint& here) {
  const Problem& problem = here.problem();
  // Parts of like size, so that no variable's error is hidden.
  Vector direction = here.random_direction();
  for (double& part : direction) {
    if (part != 0) part = std::copysign(here.random().uniform(0.5, 1), part);
  }
  if (!problem.has_exact_gradients() || norm(direction) == 0) return std::nullopt;
  direction = unit(std::move(direction));

  if (agree_at_a_glance(here, direction)) return std::nullopt;
  const DerivativeTest test(here);
  const std::optional<std::size_t> function = test.wrong_function(direction);
  if (!function) return std::nullopt;
  const std::size_t variable = test.wrong_variable(std::move(direction), *function);
  const std::string whose = *function > 0 ? quoted(problem.raw()->constraint_names[*function - 1])
                            : problem.residual_count() > 0 ? "the residuals"
                                                           : "the objective";
  return "the derivative of " + whose + " with respect to " + quoted(problem.name(variable)) +
         " disagrees with the values: correct it, or set `derivatives: finite-differences`";
}

}  // namespace ravine::verdict
