#include "linear_model.hpp"

namespace ravine::branching {

Affine LinearModel::add_column(Interval range, double scale, bool is_integer, Vector values) {
  const std::size_t column = shape_.variables.size();
  shape_.variables.push_back({"c" + std::to_string(column), range.lower, range.upper,
                              range.nearest(0), scale, is_integer, std::move(values)});
  return affine_of(column);
}

void LinearModel::add_row(const Affine& excess, bool is_equality) {
  const auto is_finite = [](const auto& term) { return std::isfinite(term.second); };
  if (!std::isfinite(excess.constant) || !std::ranges::all_of(excess.terms, is_finite)) return;
  // Most rows of a neighbourhood are idle, and the solver is far quicker without them.
  Interval reach{excess.constant, excess.constant};
  for (const auto& [column, weight] : excess.terms) {
    const Variable& v = shape_.variables[column];
    const auto [low, high] = std::minmax({weight * v.lower, weight * v.upper});
    reach = reach + Interval{low, high};
  }
  if (reach.upper <= 0 && (!is_equality || reach.lower >= 0)) return;
  shape_.constraints.push_back({"r" + std::to_string(rows_.size()), is_equality});
  rows_.push_back(excess);
}

Model LinearModel::model() const {
  Shape shape = shape_;
  shape.flags = RAVINE_GRADIENTS;
  std::vector<Pattern::Indices> entries;
  for (const Affine& row : rows_) entries.push_back(row.sum().operands);
  shape.structure.constraint_jacobian = Pattern::of_rows(std::move(entries));
  shape.structure.objective_form = Form::linear;
  shape.structure.constraint_forms.assign(rows_.size(), Form::linear);

  return Model::pointwise(std::move(shape), [this](const Call& call) {
    call.objective = objective.at(call.x);
    for (std::size_t j = 0; j < rows_.size(); ++j) call.constraints[j] = rows_[j].at(call.x);
    if (!call.gradient.empty()) {
      std::ranges::fill(call.gradient, 0.0);
      for (const auto& [column, weight] : objective.terms) call.gradient[column] = weight;
    }
    if (call.packed_constraint_jacobian.empty()) return;
    std::size_t entry = 0;
    for (const Affine& row : rows_) {
      for (const auto& [column, weight] : row.terms)
        call.packed_constraint_jacobian[entry++] = weight;
    }
  });
}

}  // namespace ravine::branching
