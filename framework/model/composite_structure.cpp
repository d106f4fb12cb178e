#include "model/composite_structure.hpp"

#include <numeric>

namespace ravine::host {
namespace {

using PatternRows = std::vector<Pattern::Indices>;

Pattern::Indices first_variables(std::size_t count) {
  Pattern::Indices all(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

class StructureJoiner {
 public:
  StructureJoiner(const Shape& model, const Shape& formulas, std::size_t n)
      : model_(model),
        formulas_(formulas),
        inner_(model.structure),
        outer_(formulas.structure),
        n_(n),
        has_formula_goal_((formulas.flags & RAVINE_NO_GOAL) == 0) {}

  Structure join() const {
    Structure whole;
    join_forms(whole);
    // A dense model makes nearly every row dense.
    if (inner_.has_patterns()) join_patterns(whole);
    for (std::size_t i = 0; !outer_.relaxable.empty() && i < n_; ++i) {
      whole.relaxable.push_back(outer_.is_relaxable(i) &&
                                (i >= model_.variables.size() || inner_.is_relaxable(i)));
    }
    return whole;
  }

 private:
  /// Whether a row of the formulas may use one of the model's results.
  bool uses_results(const Pattern& pattern, std::size_t row) const {
    if (formulas_.variables.size() == n_) return false;
    return !pattern || (!pattern.row(row).empty() && pattern.row(row).back() >= n_);
  }

  void join_forms(Structure& whole) const {
    for (std::size_t j = 0; j < model_.constraints.size(); ++j)
      whole.constraint_forms.push_back(inner_.constraint_form(j));
    for (std::size_t j = 0; j < formulas_.constraints.size(); ++j) {
      whole.constraint_forms.push_back(
          uses_results(outer_.constraint_jacobian, j) ? Form::general : outer_.constraint_form(j));
    }
    if (!has_formula_goal_) {
      whole.objective_form = inner_.objective_form;
      whole.residual_forms = inner_.residual_forms;
    } else if (!uses_results(outer_.gradient, 0)) {
      whole.objective_form = outer_.objective_form;
    }
  }

  void add_model_rows(const Pattern& pattern, std::size_t count, PatternRows& rows) const {
    for (std::size_t j = 0; j < count; ++j) {
      if (pattern) rows.emplace_back(pattern.row(j).begin(), pattern.row(j).end());
      if (!pattern) rows.push_back(first_variables(model_.variables.size()));
    }
  }

  /// A result may depend on any of the model's variables.
  void add_formula_rows(const Pattern& pattern, std::size_t count, PatternRows& rows) const {
    for (std::size_t j = 0; j < count; ++j) {
      const std::size_t reached = uses_results(pattern, j) ? model_.variables.size() : 0;
      rows.push_back(first_variables(pattern ? reached : n_));
      for (std::size_t k = 0; pattern && k < pattern.row(j).size(); ++k) {
        if (pattern.row(j)[k] < n_) rows.back().push_back(pattern.row(j)[k]);
      }
    }
  }

  void join_patterns(Structure& whole) const {
    if (inner_.constraint_jacobian || outer_.constraint_jacobian) {
      PatternRows rows;
      add_model_rows(inner_.constraint_jacobian, model_.constraints.size(), rows);
      add_formula_rows(outer_.constraint_jacobian, formulas_.constraints.size(), rows);
      whole.constraint_jacobian = Pattern::of_rows(std::move(rows));
    }
    for (const auto part : {&Structure::gradient, &Structure::residual_jacobian}) {
      if (!has_formula_goal_) whole.*part = inner_.*part;
      if (!has_formula_goal_ || !(outer_.*part)) continue;
      PatternRows rows;
      add_formula_rows(outer_.*part, (outer_.*part).rows(), rows);
      whole.*part = Pattern::of_rows(std::move(rows));
    }
    if (inner_.hessian && outer_.hessian && !lagrangian_uses_results()) {
      PatternRows rows;
      add_formula_rows(outer_.hessian, n_, rows);
      for (std::size_t i = 0; i < inner_.hessian.rows(); ++i)
        rows[i].insert(rows[i].end(), inner_.hessian.row(i).begin(), inner_.hessian.row(i).end());
      whole.hessian = Pattern::of_rows(std::move(rows));
    }
  }

  /// The model's Hessian pattern says nothing of its outputs' curvature.
  bool lagrangian_uses_results() const {
    bool uses = has_formula_goal_ && uses_results(outer_.gradient, 0);
    for (std::size_t j = 0; j < formulas_.constraints.size(); ++j)
      uses = uses || uses_results(outer_.constraint_jacobian, j);
    return uses;
  }

  const Shape& model_;
  const Shape& formulas_;
  const Structure& inner_;
  const Structure& outer_;
  std::size_t n_;
  bool has_formula_goal_;
};

}  // namespace

Structure composite_structure(const Shape& model, const Shape& formulas, std::size_t n) {
  return StructureJoiner(model, formulas, n).join();
}

void forget_forms_beyond(const Shape& model, Shape& shape) {
  for (std::size_t i = 0; i < model.variables.size(); ++i) {
    const Variable& own = model.variables[i];
    const Variable& used = shape.variables[i];
    if (used.lower >= own.lower && used.upper <= own.upper) continue;
    shape.structure.objective_form = Form::general;
    shape.structure.constraint_forms.clear();
    shape.structure.residual_forms.clear();
    return;
  }
}

}  // namespace ravine::host
