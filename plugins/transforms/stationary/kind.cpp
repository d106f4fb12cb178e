#include "kind.hpp"

#include "numerics/linalg/decompositions.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

/// The Hessian's eigenvalues at `at`, with each variable in units of its magnitude at `x`. Empty if
/// the point fails.
Vector curvatures(const Problem& problem, const Vector& x, const Vector& at) {
  Point point = problem.evaluate(at, Want::hessian | Want::precise);
  if (point.failed) return {};
  const double sign = problem.is(RAVINE_MAXIMIZE) ? -1 : 1;
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t j = 0; j < x.size(); ++j) {
      point.hessian(i, j) *= sign * magnitude(problem, x, i) * magnitude(problem, x, j);
    }
  }
  return symmetric_spectrum(point.hessian).values;
}

}  // namespace

// A curvature has a sign only if it is larger than its change over a tiny step. That covers both
// the error of differences, and a point such as that of x³, which is found only nearly.
std::string kind_of_point(const Problem& problem, const Vector& x) {
  Vector beside = x;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double step = 1e-5 * magnitude(problem, x, i);
    beside[i] += x[i] + step <= problem.upper()[i] ? step : -step;
  }
  const Vector here = curvatures(problem, x, x);
  const Vector there = curvatures(problem, x, problem.clamp(beside));
  if (here.empty() || there.empty()) return "degenerate point";

  const double error = (problem.has_exact_hessians() ? 1e-13 : 1e-6) * max_norm(here);
  std::size_t rising = 0;
  std::size_t falling = 0;
  for (std::size_t k = 0; k < here.size(); ++k) {
    const double doubt = error + 4 * std::abs(there[k] - here[k]);
    if (here[k] > doubt) ++rising;
    if (here[k] < -doubt) ++falling;
  }
  if (rising == here.size()) return "minimum";
  if (falling == here.size()) return "maximum";
  return rising > 0 && falling > 0 ? "saddle" : "degenerate point";
}

}  // namespace ravine
