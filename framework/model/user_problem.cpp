#include "model/user_problem.hpp"

#include <fmt/format.h>
#include <ravine/fit_hints.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "evaluation/malformation.hpp"
#include "model/composite.hpp"
#include "model/composite_structure.hpp"

namespace ravine::host {
namespace {

std::string_view base_name(std::string_view name) {
  return vector_name(name).empty() ? name : vector_name(name);
}

/// A start of 0 shows no units, and one that is tiny beside its bounds may be meant as "nearly 0".
bool says_nothing_of_size(const Variable& v) {
  return !v.integer && v.values.empty() && v.lower < v.upper && v.scale != std::abs(v.start) &&
         std::abs(v.start) < v.upper - v.lower;
}

/// What is left is a black box, which says nothing of its structure either.
void hide_derivatives(Shape& shape, bool stays_relaxable) {
  shape.flags &= ~std::uint32_t{RAVINE_GRADIENTS | RAVINE_HESSIANS};
  shape.structure = {.relaxable =
                         stays_relaxable ? shape.structure.relaxable : std::vector<bool>()};
}

}  // namespace

const ravine_terms* terms_of(const ravine_problem& problem) {
  const auto* terms = extension_of<ravine_terms>(problem, RAVINE_TERMS, RAVINE_TERMS_REVISION);
  return terms != nullptr && terms->size >= sizeof(ravine_terms) ? terms : nullptr;
}

UserProblem::UserProblem(ModelServices& services, Planner& planner, const ravine_problem* embedded,
                         const Amendments& amendments)
    : services_(services),
      planner_(planner),
      file_(services.file),
      faults_(services.documents.faults),
      model_(embedded) {
  for (const DeclaredVariable& declared : file_.variables) variables_.push_back(declared.variable);
  free_constants();
  if (const std::string fault = embedded != nullptr ? malformation(embedded) : ""; !fault.empty()) {
    faults_.add(file_.problem, "the program's model " + fault);
    return;
  }
  if (file_.problem["model"] && !open_model()) return;

  Shape shape = model_ != nullptr ? shape_of(*model_) : Shape();
  if (file_.relaxable) shape.structure.relaxable.assign(shape.variables.size(), true);
  merge_variables(shape.variables);
  amend(amendments);
  settle_variables();
  if (variables_.empty()) {
    faults_.add(
        file_.problem,
        "the problem has no variables; declare them under `variables`, such as `x: [0, 5]`");
    return;
  }
  if (file_.has_formulas) {
    if (!open_formulas(shape)) return;
    const Shape formulas = shape_of(*formulas_->problem());
    shape = model_ != nullptr ? composite_shape(shape, formulas) : formulas;
    // The formulas may know a fit's parameters better than their starts show them.
    for (std::size_t i = 0; model_ == nullptr && i < variables_.size(); ++i)
      variables_[i].scale = formulas.variables[i].scale;
  } else if (model_ == nullptr) {
    shape.flags = RAVINE_NO_GOAL;
  }
  check_goal(shape);
  guess_scales();

  shape.variables = std::move(variables_);
  if (model_ != nullptr && !shape.structure.claims_nothing())
    forget_forms_beyond(shape_of(*model_), shape);
  if (file_.hide_derivatives) hide_derivatives(shape, file_.relaxable);
  if (file_.noisy) shape.flags |= RAVINE_NOISY;
  if (file_.costly || (shape.flags & RAVINE_EXTERNAL) != 0) shape.flags |= RAVINE_COSTLY;
  if (file_.precision > 0) shape.precision = file_.precision;
  if (faults_.count() > 0) return;
  whole_.emplace(std::move(shape));
  if (model_ != nullptr && formulas_) {
    whole_->offer(RAVINE_FIT_STATISTICS, RAVINE_FIT_STATISTICS_REVISION,
                  extension_of(*formulas(), RAVINE_FIT_STATISTICS, RAVINE_FIT_STATISTICS_REVISION));
  }
}

Evaluator& UserProblem::complete(Evaluator& of_model) {
  if (model_ == nullptr || !formulas_) return of_model;
  composite_ =
      std::make_unique<CompositeEvaluator>(*model_, of_model, *formulas_->problem(), whole_->raw());
  return *composite_;
}

void UserProblem::free_constants() {
  const Node constants = file_.problem["constants"];
  for (const DeclaredVariable& declared : file_.variables) {
    if (const Node key = key_of(constants, declared.key.text());
        key && !declared.variable.name.ends_with(']')) {
      faults_.add(key,
                  fmt::format("`{}` is both a variable and a constant; rename one", key.text()));
    }
  }
  for (const std::string& name : planner_.freed_constants()) {
    if (!constants[name].is_number()) {
      faults_.add(
          constants[name],
          fmt::format("a stage varies the constant `{}`, so it must be a plain number", name));
    }
    variables_.push_back(
        {.name = name, .start = constants[name].is_number() ? constants[name].number() : 0});
  }
}

bool UserProblem::open_model() {
  if (model_ != nullptr) {
    faults_.add(file_.problem["model"], "the program supplies the model; remove `model`");
    return false;
  }
  const std::optional<PlannedStage> planned = planner_.plan_model(file_.problem["model"]);
  if (!planned || planned->plugin == nullptr) return false;
  model_ = plugin_.emplace(*planned, variables_, services_).problem();
  return model_ != nullptr;
}

/// The model's variables in its order, as the run file amends them; then the run file's others.
void UserProblem::merge_variables(std::vector<Variable> merged) {
  std::unordered_map<std::string, std::size_t> position;
  for (std::size_t i = 0; i < merged.size() && !variables_.empty(); ++i)
    position.emplace(merged[i].name, i);
  const std::size_t of_model = merged.size();

  for (std::size_t i = 0; i < variables_.size(); ++i) {
    const bool is_declared = i < file_.variables.size();
    const auto found = position.find(variables_[i].name);
    const Node key = is_declared ? file_.variables[i].key
                                 : key_of(file_.problem["constants"], variables_[i].name);
    if (found == position.end() && model_ != nullptr && !file_.has_formulas) {
      std::vector<std::string> names;
      for (std::size_t k = 0; k < of_model; ++k) names.push_back(merged[k].name);
      faults_.add(key, fmt::format("the model has no variable `{}`{}", variables_[i].name,
                                   suggest(variables_[i].name, names)));
      break;
    }
    Variable& v =
        found != position.end() ? merged[found->second] : merged.emplace_back(variables_[i]);
    if (is_declared) v = overridden(v, file_.variables[i]);
  }
  variables_ = std::move(merged);
}

void UserProblem::amend(const Amendments& amendments) {
  const auto& [start, lower, upper] = amendments;
  const std::size_t n = variables_.size() - planner_.freed_constants().size();
  for (const auto& [list, name] :
       {std::pair{&start, "start"}, {&lower, "lower bounds"}, {&upper, "upper bounds"}}) {
    if (list->empty() || list->size() == n) continue;
    return faults_.add(Fault{
        "", 0, 0,
        fmt::format("{} numbers were given as the {}, for {} variables", list->size(), name, n)});
  }
  for (std::size_t i = 0; i < n && !amendments.empty(); ++i) {
    Variable& v = variables_[i];
    if (!lower.empty()) v.lower = lower[i];
    if (!upper.empty()) v.upper = upper[i];
    if (v.start < v.lower || v.start > v.upper) v.start = not_a_number;
    if (!start.empty()) v.start = start[i];
  }
}

void UserProblem::settle_variables() {
  for (Variable& v : variables_) {
    const Variable given = v;
    if (const std::string fault = settle(v); !fault.empty()) faults_.add(file_.problem, fault);
    is_unhinted_.push_back(given.scale == 0 && says_nothing_of_size(v) ? 1 : 0);
    if (given.start < given.lower || given.start > given.upper) {
      services_.messages.warn(
          fmt::format("the start of `{}`, {}, is outside its bounds; it was moved to {}", v.name,
                      given.start, v.start));
    }
  }
}

bool UserProblem::open_formulas(const Shape& model) {
  std::vector<Variable> inputs = variables_;
  for (const std::string& name :
       model_ != nullptr ? result_names(model) : std::vector<std::string>()) {
    for (const char* section : {"variables", "constants"}) {
      if (const Node key = key_of(file_.problem[section], base_name(name))) {
        faults_.add(key,
                    fmt::format("`{}` is also an output of the model; rename one", key.text()));
      }
    }
    inputs.push_back({name});
  }
  const Node name =
      services_.documents.trees.text(std::string(formula_model), place_of(file_.problem));
  const std::optional<PlannedStage> planned = planner_.plan_model(name);
  if (!planned || planned->plugin == nullptr) return false;
  return formulas_.emplace(*planned, std::move(inputs), services_).problem() != nullptr;
}

/// Lets the formulas, or else the model, say how large the variables with no hint must be.
void UserProblem::guess_scales() {
  const ravine_problem* source = formulas_ ? formulas_->problem() : model_;
  const ravine_terms* terms = source != nullptr ? terms_of(*source) : nullptr;
  if (terms == nullptr || terms->guess_magnitudes == nullptr) return;
  Vector magnitudes(source->variable_count);
  std::vector<std::int32_t> is_guess = is_unhinted_;
  is_guess.resize(magnitudes.size());
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    const Variable& v = variables_[i];
    magnitudes[i] = v.lower == v.upper ? std::abs(v.start) : v.scale;
  }
  if (terms->guess_magnitudes(source, is_guess.data(), magnitudes.data()) != RAVINE_OK) return;
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    Variable& v = variables_[i];
    if (is_guess[i] != 0 && std::isnormal(magnitudes[i]))
      v.scale = std::clamp(magnitudes[i], std::abs(v.start), v.upper - v.lower);
  }
}

void UserProblem::check_goal(const Shape& shape) {
  if ((shape.flags & RAVINE_NO_GOAL) == 0) return;
  faults_.add(file_.problem,
              fmt::format("the problem has no goal; add one of `minimize`, `maximize`, "
                          "`residuals`, `equations`, `fit` or `criteria`{}",
                          shape.outputs.empty()
                              ? ""
                              : ", over the model's outputs such as `" + shape.outputs[0] + '`'));
}

}  // namespace ravine::host
