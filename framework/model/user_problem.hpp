// The user's problem, put together from the run file's variables, its model and its formulas.
#pragma once

#include <ravine/terms.h>

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "evaluation/evaluator.hpp"
#include "model/amendments.hpp"
#include "model/open_model.hpp"
#include "pipeline/planner.hpp"

namespace ravine::host {

/// Null if the problem does not know its terms.
const ravine_terms* terms_of(const ravine_problem& problem);

class UserProblem {
 public:
  /// `embedded` is the embedding program's problem, or null. What is wrong goes to the faults.
  UserProblem(ModelServices& services, Planner& planner, const ravine_problem* embedded,
              const Amendments& amendments);

  /// False after a fault, and where the model's library was not loaded.
  bool is_open() const { return whole_.has_value(); }
  const Shape& shape() const { return whole_->shape(); }

  /// Whether there is a model beside the formulas.
  bool has_model() const { return model_ != nullptr; }
  /// What the workers call: the model if there is one, or else the formulas.
  const ravine_problem& model() const {
    return model_ != nullptr ? *model_ : *formulas_->problem();
  }
  /// For each variable, whether the user gave no hint of its size.
  std::span<const std::int32_t> is_unhinted() const { return is_unhinted_; }
  /// Null if there are none.
  const ravine_problem* formulas() const { return formulas_ ? formulas_->problem() : nullptr; }
  /// Whose extensions a stage may ask for.
  const ravine_problem* origin() const {
    return has_model() && formulas_ ? &whole_->raw() : &model();
  }
  /// The evaluator of the whole problem, given that of `model()`.
  Evaluator& complete(Evaluator& of_model);

 private:
  bool open_model();
  void merge_variables(std::vector<Variable> merged);
  void amend(const Amendments& amendments);
  void settle_variables();
  void free_constants();
  bool open_formulas(const Shape& model);
  void guess_scales();
  void check_goal(const Shape& shape);

  ModelServices& services_;
  Planner& planner_;
  const RunFile& file_;
  Faults& faults_;
  std::optional<OpenModel> plugin_;
  const ravine_problem* model_;
  std::optional<OpenModel> formulas_;
  std::vector<Variable> variables_;
  std::vector<std::int32_t> is_unhinted_;
  std::optional<detail::ShapeArrays> whole_;
  std::unique_ptr<Evaluator> composite_;
};

}  // namespace ravine::host
