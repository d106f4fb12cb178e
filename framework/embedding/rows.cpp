#include "embedding/rows.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "evaluation/traps.hpp"

namespace ravine::host {
namespace {

void take_numbers(std::span<double> to, const double* from, std::size_t offset) {
  if (!to.empty()) std::copy_n(from + offset, to.size(), to.begin());
}

double goal_sign(const Shape& shape) { return (shape.flags & RAVINE_MAXIMIZE) != 0 ? -1 : 1; }

/// The slope of the minimised objective with respect to one of the goal's rows.
double goal_slope(const Shape& shape, const double* rows, std::size_t row) {
  if (shape.residual_count > 0) return 2 * rows[row];
  if (shape.criteria.empty()) return goal_sign(shape);
  const Criterion& c = shape.criteria[row];
  return c.sign * c.weight / (c.scale > 0 ? c.scale : 1);
}

void answer_dense(const Call& call, const Shape& shape, const double* rows,
                  const double* jacobian) {
  const std::size_t n = call.x.size();
  take_numbers(call.residual_jacobian, jacobian, 0);
  take_numbers(call.output_jacobian, jacobian, 0);
  take_numbers(call.constraint_jacobian, jacobian, goal_rows(shape) * n);
  for (std::size_t row = 0; !call.gradient.empty() && row < goal_rows(shape); ++row) {
    const double factor = goal_slope(shape, rows, row);
    for (std::size_t i = 0; i < n; ++i) call.gradient[i] += factor * jacobian[row * n + i];
  }
}

void answer_listed(const Call& call, const Shape& shape, const double* rows, const double* jacobian,
                   const ListedEntries& listed) {
  std::ranges::fill(call.output_jacobian, 0);
  std::ranges::fill(call.packed_residual_jacobian, 0);
  std::ranges::fill(call.packed_constraint_jacobian, 0);
  for (const auto& [row, column, place] : listed.entries()) {
    const double slope = *jacobian++;
    const bool is_goal = row < goal_rows(shape);
    const auto packed = is_goal ? call.packed_residual_jacobian : call.packed_constraint_jacobian;
    if (!packed.empty()) packed[place] += slope;
    if (is_goal && !call.output_jacobian.empty())
      call.output_jacobian[row * call.x.size() + column] += slope;
    if (is_goal && !call.gradient.empty())
      call.gradient[column] += goal_slope(shape, rows, row) * slope;
  }
}

}  // namespace

void check_criteria(const Shape& shape) {
  const auto is_size = [](double v) { return std::isfinite(v) && v >= 0; };
  for (std::size_t k = 0; k < shape.criteria.size(); ++k) {
    if (is_size(shape.criteria[k].weight) && is_size(shape.criteria[k].scale)) continue;
    throw std::invalid_argument("the weight and the scale of `" + shape.outputs[k] +
                                "` must be finite, and not negative");
  }
}

void declare_jacobian(ListedEntries& entries, Shape& shape) {
  entries.check(row_count(shape), shape.variables.size(), "Jacobian");
  Structure& s = shape.structure;
  if (shape.criteria.empty())
    (shape.residual_count > 0 ? s.residual_jacobian : s.gradient) =
        entries.pack(0, goal_rows(shape));
  s.constraint_jacobian = entries.pack(goal_rows(shape), shape.constraints.size());
}

void declare_form(std::size_t row, Form form, Shape& shape) {
  if (row >= row_count(shape))
    throw std::invalid_argument("a form was given for a row that the problem lacks");
  Structure& s = shape.structure;
  if (row >= goal_rows(shape)) {
    s.constraint_forms.resize(shape.constraints.size());
    s.constraint_forms[row - goal_rows(shape)] = form;
  } else if (shape.residual_count > 0) {
    s.residual_forms.resize(shape.residual_count);
    s.residual_forms[row] = form;
  } else if (!shape.criteria.empty()) {
    return;  // A problem has no way to say it.
  } else if (goal_sign(shape) < 0 && is_convex(form) != is_concave(form)) {
    s.objective_form = is_convex(form) ? Form::concave : Form::convex;
  } else {
    s.objective_form = form;
  }
}

void answer(const Call& call, const Shape& shape, const double* rows, const double* jacobian,
            const JacobianEntries& listed) {
  const HeldTraps held;  // A square may overflow.
  take_numbers(call.residuals, rows, 0);
  take_numbers(call.outputs, rows, 0);
  take_numbers(call.constraints, rows, goal_rows(shape));
  call.objective = 0;
  for (std::size_t row = 0; row < goal_rows(shape); ++row)
    call.objective +=
        (shape.residual_count > 0 ? rows[row] : goal_slope(shape, rows, row)) * rows[row];
  if (!wants_derivatives(call)) return;

  std::ranges::fill(call.gradient, 0);
  listed ? answer_listed(call, shape, rows, jacobian, *listed)
         : answer_dense(call, shape, rows, jacobian);
}

}  // namespace ravine::host
