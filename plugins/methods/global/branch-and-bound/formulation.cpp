#include "formulation.hpp"

#include "numerics/factorable/affine.hpp"
#include "numerics/factorable/convexity.hpp"
#include "numerics/factorable/propagation.hpp"
#include "numerics/integers/near_misses.hpp"
#include "numerics/integers/tangents.hpp"
#include "numerics/sampling/lattice.hpp"

namespace ravine::branching {

Formulation::Formulation(Stage& stage)
    : problem(stage.problem()),
      discrete(Lattice(problem).variables()),
      slack(problem.constraint_count(), problem.tolerance()),
      root(box_of(problem)) {
  if (std::optional<Factorable> own = factorable_form(problem)) {
    form = std::move(*own);
    is_formulas = true;
    measure_rows(stage.random());
  } else {
    describe_by_tangents(stage);
  }
  for (std::size_t j = 0; j < slack.size(); ++j)
    sharp_slack.push_back(may_be_nearly_met(j) ? slack[j] : 0);
  const std::optional<Box> ranges = tighten(root);
  is_empty = !ranges;
  if (ranges) std::copy_n(ranges->begin(), root.size(), root.begin());
  find_forms();
}

void Formulation::describe_by_tangents(Stage& stage) {
  const Structure& structure = problem.structure();
  const Point point = problem.has_exact_gradients() ? stage.start(want_tangents) : Point();
  const auto is_known = [&](Form declared) { return declared == Form::linear && !point.failed; };
  const Factor opaque{Factor::Kind::opaque};
  form = {problem.size(), std::vector<Factor>(problem.size()), 0, {}};
  form.objective = form.add(is_known(structure.objective_form) ? objective_tangent(point) : opaque);
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    const bool is_linear_row = is_known(structure.constraint_form(j));
    form.constraints.push_back(
        form.add(is_linear_row ? constraint_tangent(problem, point, j) : opaque));
  }
}

/// The host may have scaled each row. Its factor shows wherever the row is not 0.
void Formulation::measure_rows(Random& random) {
  constexpr int most_points = 10;
  std::vector<bool> is_measured(slack.size());
  const auto is_done = [&] { return std::ranges::count(is_measured, false) == 0; };
  for (int attempt = 0; attempt < most_points && !is_done(); ++attempt) {
    const Point point = problem.evaluate(sample(random), Want::relaxed);
    const Vector values = form.values(point.x);
    for (std::size_t j = 0; j < slack.size() && !point.failed; ++j) {
      const double ratio = values[form.constraints[j]] / point.constraints[j];
      if (is_measured[j] || !(ratio > 0 && ratio < infinity)) continue;
      slack[j] *= std::exp2(std::round(std::log2(ratio)));
      is_measured[j] = true;
    }
  }
}

bool Formulation::may_be_nearly_met(std::size_t j) const {
  const Factor& row = form.factors[form.constraints[j]];
  const auto is_variable = [&](std::size_t f) { return f < form.variable_count; };
  if (row.kind == Factor::Kind::sum && std::ranges::all_of(row.operands, is_variable))
    return has_near_misses(problem, Affine(row).times(problem.tolerance() / slack[j]).sum());
  const auto is_discrete = [&](std::size_t i) { return problem.is_discrete(i); };
  return std::ranges::all_of(problem.constraint_pattern().row(j), is_discrete);
}

void Formulation::find_forms() {
  const Structure& structure = problem.structure();
  const std::vector<Form> shown = forms_within(form, root);
  const auto either = [](Form a, Form b) { return a == Form::general ? b : a; };
  objective_form = either(shown[form.objective], structure.objective_form);
  is_convex = ravine::is_convex(objective_form) && problem.has_exact_gradients() &&
              !problem.is(RAVINE_NOISY) && !unrelaxable_in(root);
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    const Form row = either(shown[form.constraints[j]], structure.constraint_form(j));
    constraint_forms.push_back(row);
    is_convex =
        is_convex && (problem.is_equality(j) ? row == Form::linear : ravine::is_convex(row));
  }
}

std::optional<Box> Formulation::tighten(Box box, double cutoff) const {
  return propagate(problem, form, std::move(box), slack, cutoff);
}

Box Formulation::sharp_ranges(Box box, double cutoff) const {
  if (std::optional<Box> ranges = propagate(problem, form, box, sharp_slack, cutoff))
    return *ranges;
  return form.ranges(std::move(box));
}

Box Formulation::root_within(const Box& box) const {
  Box own = root;
  for (const std::size_t i : discrete) own[i] = box[i];
  return own;
}

Box Formulation::fixed_at(const Vector& x) const {
  Box box = root;
  for (const std::size_t i : discrete) {
    const double value = snap(*problem.raw(), i, root[i].nearest(x[i]));
    box[i] = {value, value};
  }
  return box;
}

bool Formulation::is_fixed(const Box& box) const {
  return std::ranges::all_of(discrete, [&](std::size_t i) { return box[i].is_point(); });
}

std::optional<std::size_t> Formulation::unrelaxable_in(const Box& box) const {
  for (const std::size_t i : discrete) {
    if (!box[i].is_point() && !problem.structure().is_relaxable(i)) return i;
  }
  return std::nullopt;
}

Vector Formulation::sample(Random& random) const {
  constexpr double reach = 10;  // In typical magnitudes.
  Vector x(root.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double centre = root[i].nearest(0);
    const double radius = reach * std::max(std::abs(centre), problem.scale()[i]);
    const Interval part = intersection(root[i], {centre - radius, centre + radius});
    x[i] = random.uniform(part.lower, part.upper);
  }
  return x;
}

}  // namespace ravine::branching
