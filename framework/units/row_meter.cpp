#include "units/row_meter.hpp"

#include <algorithm>

namespace ravine::host {

StatedPoint::StatedPoint(const Shape& shape, const ravine_batch& batch, const RowUnits& units)
    : x(batch.x, batch.x + shape.variables.size()),
      rows(count_rows(shape)),
      outputs(batch.outputs, batch.outputs + shape.outputs.size()),
      objective(*batch.objective) {
  const std::size_t m = shape.constraints.size();
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const double value = row < m ? batch.constraints[row] : batch.residuals[row - m];
    rows[row] = value * unit_of_row(units, shape, row);
  }
}

StatedPoint::StatedPoint(const BestPoint& point)
    : x(point.x), rows(point.constraints), outputs(point.outputs), objective(point.best.objective) {
  for (std::size_t j = 0; j < rows.size(); ++j) rows[j] *= point.units.of_constraint(j);
}

RowSizes RowMeter::measure(const StatedPoint& point, bool is_start) const {
  RowSizes sizes(count_rows(shape_));
  const ravine_problem& model = problem_.model();
  const ravine_problem* formulas = problem_.has_model() ? problem_.formulas() : nullptr;
  const bool goal_is_models = formulas == nullptr || (formulas->flags & RAVINE_NO_GOAL) != 0;
  ask(model, std::span(point.x).first(model.variable_count), is_start, 0, goal_is_models, sizes);
  if (formulas == nullptr) return sizes;

  // The formulas' inputs, as in model/composite.hpp. The model's objective is at hand only if it
  // is the goal.
  Vector inputs = point.x;
  const auto results = std::span(point.outputs).last(model.output_count);
  inputs.insert(inputs.end(), results.begin(), results.end());
  const double sign = (model.flags & RAVINE_MAXIMIZE) != 0 ? -1 : 1;
  inputs.resize(formulas->variable_count, goal_is_models ? sign * point.objective : not_a_number);
  ask(*formulas, inputs, is_start, model.constraint_count, !goal_is_models, sizes);
  return sizes;
}

/// Fills in the rows of `source`: its constraints from `first_constraint` on, and with `has_goal`
/// the equations.
void RowMeter::ask(const ravine_problem& source, std::span<const double> x, bool is_start,
                   std::size_t first_constraint, bool has_goal, RowSizes& sizes) const {
  const ravine_terms* terms = terms_of(source);
  if (terms == nullptr) return;
  Vector typical(x.size());
  for (std::size_t i = 0; i < std::min(x.size(), shape_.variables.size()); ++i) {
    const Variable& v = shape_.variables[i];
    // Whatever scale it was given, a variable that is fixed at a value has that size.
    typical[i] = v.lower == v.upper && v.start != 0 ? std::abs(v.start) : v.scale;
  }
  const std::size_t m = source.constraint_count;
  const std::size_t equations = (source.flags & RAVINE_EQUATIONS) != 0 ? source.residual_count : 0;
  RowSizes own(m + equations);
  const ravine_term_request request{sizeof request,   x.data(),         typical.data(),
                                    is_start ? 1 : 0, own.terms.data(), own.rounding.data()};
  if (terms->measure(&source, &request) != RAVINE_OK) return;
  for (std::size_t j = 0; j < m + (has_goal ? equations : 0); ++j) {
    const std::size_t row = j < m ? first_constraint + j : shape_.constraints.size() + j - m;
    if (!std::isnormal(own.terms[j]) || !std::isfinite(own.rounding[j])) continue;
    sizes.terms[row] = std::abs(own.terms[j]);
    sizes.rounding[row] = std::abs(own.rounding[j]);
  }
}

}  // namespace ravine::host
