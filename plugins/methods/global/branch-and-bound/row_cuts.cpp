#include "row_cuts.hpp"

#include "numerics/factorable/convexity.hpp"
#include "numerics/integers/tangents.hpp"

namespace ravine::branching {
namespace {

constexpr std::size_t convexity_samples = 30;

double value_of(const Point& point, std::size_t function) {
  return function < point.constraints.size() ? point.constraints[function] : point.objective;
}

/// Without the slopes that are only rounding beside the others.
Affine without_noise(const Affine& tangent, const Problem& problem, const Vector& x) {
  const auto effect = [&](const auto& term) {
    return std::abs(term.second) * problem.scale()[term.first];
  };
  double largest = 0;
  for (const auto& term : tangent.terms) largest = std::max(largest, effect(term));
  Affine kept = tangent.constant;
  for (const auto& term : tangent.terms) {
    const bool is_noise = effect(term) < 1e-12 * largest;
    kept.add(is_noise ? Affine(x[term.first]) : affine_of(term.first), term.second);
  }
  return kept;
}

}  // namespace

RowCuts::RowCuts(const Formulation& formulation, Random& random) : problem_(formulation.problem) {
  const Factorable& form = formulation.form;
  const std::vector<Form> shown = forms_within(form, formulation.root);
  const std::size_t m = problem_.constraint_count();
  std::vector<Point> samples;
  for (std::size_t j = 0; j <= m; ++j) {
    const bool is_open = !is_convex(shown[j < m ? form.constraints[j] : form.objective]) &&
                         (j == m || !problem_.is_equality(j)) && problem_.has_exact_gradients();
    const bool is_declared =
        is_convex(j < m ? formulation.constraint_forms[j] : formulation.objective_form);
    while (is_open && !is_declared && samples.size() < convexity_samples)
      samples.push_back(problem_.evaluate(formulation.sample(random), want_tangents));
    is_taken_.push_back(is_open && (is_declared || looks_convex(samples, j)));
  }
}

Affine RowCuts::tangent(const Point& point, std::size_t function) const {
  const bool is_objective = function == problem_.constraint_count();
  return Affine(is_objective ? objective_tangent(point)
                             : constraint_tangent(problem_, point, function));
}

/// A convex function is nowhere below any of its tangents.
bool RowCuts::looks_convex(const std::vector<Point>& samples, std::size_t function) const {
  const auto failures = static_cast<std::size_t>(std::ranges::count_if(samples, &Point::failed));
  if (2 * failures > samples.size()) return false;
  for (const Point& touched : samples) {
    if (touched.failed) continue;
    const Affine plane = tangent(touched, function);
    const auto is_below = [&](const Point& other) {
      const double value = value_of(other, function);
      return !other.failed &&
             value < plane.at(other.x) - 1e-9 * (std::abs(value) + std::abs(plane.constant));
    };
    if (std::ranges::any_of(samples, is_below)) return false;
  }
  return true;
}

bool RowCuts::touch(const Vector& x) {
  if (std::ranges::count(is_taken_, true) == 0) return false;
  const Point point = problem_.evaluate(x, want_tangents);
  const std::size_t known = cuts_.size();
  for (std::size_t j = 0; j < is_taken_.size() && !point.failed; ++j) {
    const double value = value_of(point, j);
    const bool is_objective = j + 1 == is_taken_.size();
    if (!is_taken_[j] || (!is_objective && value < -10 * problem_.tolerance())) continue;
    const double margin = is_objective ? 1e-9 * std::abs(value) : 0.01 * problem_.tolerance();
    const auto covers = [&](const Cut& cut) {
      return cut.function == j && cut.tangent.at(x) >= value - margin;
    };
    if (std::ranges::none_of(cuts_, covers))
      cuts_.push_back({j, without_noise(tangent(point, j), problem_, x)});
  }
  return cuts_.size() > known;
}

}  // namespace ravine::branching
