#include "model/composite.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "evaluation/storage.hpp"
#include "model/composite_structure.hpp"

namespace ravine::host {
namespace {

constexpr std::uint32_t goal_flags =
    RAVINE_MAXIMIZE | RAVINE_EQUATIONS | RAVINE_FIT | RAVINE_NO_GOAL;

bool has_goal(std::uint32_t flags) { return (flags & RAVINE_NO_GOAL) == 0; }
double users_sign(const ravine_problem& p) { return (p.flags & RAVINE_MAXIMIZE) != 0 ? -1 : 1; }

template <class T>
void append(std::vector<T>& to, const std::vector<T>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

}  // namespace

std::vector<std::string> result_names(const Shape& model) {
  std::vector<std::string> names = model.outputs;
  if (has_goal(model.flags)) names.emplace_back("objective");
  return names;
}

Shape composite_shape(const Shape& model, const Shape& formulas) {
  const Shape& goal = has_goal(formulas.flags) ? formulas : model;
  Shape shape;
  shape.variables = formulas.variables;
  shape.variables.resize(shape.variables.size() - result_names(model).size());
  shape.constraints = model.constraints;
  append(shape.constraints, formulas.constraints);
  shape.residual_count = goal.residual_count;
  shape.outputs = formulas.outputs;
  append(shape.outputs, model.outputs);
  shape.criteria = goal.criteria;
  shape.flags = (model.flags & ~(goal_flags | RAVINE_HESSIANS)) | (goal.flags & goal_flags);
  shape.precision = model.precision;
  shape.structure = composite_structure(model, formulas, shape.variables.size());
  return shape;
}

/// Applies the formulas to the model's answers as they arrive.
class CompositeEvaluator::Applier final : public Receiver {
 public:
  Applier(CompositeEvaluator& composite, std::span<const ravine_batch> inner,
          std::span<const ravine_batch> out, Receiver& next)
      : composite_(composite), inner_(inner), out_(out), next_(next) {}

  bool receive(std::size_t batch, std::size_t count) override {
    for (std::size_t i = 0; i < count && code == RAVINE_OK; ++i, ++done_) {
      code = composite_.apply(slice(inner_[batch], composite_.inner_, done_, 1),
                              slice(out_[batch], composite_.whole_, done_, 1));
    }
    if (done_ == out_[batch].count) done_ = 0;
    return code == RAVINE_OK && next_.receive(batch, count);
  }

  ravine_code code = RAVINE_OK;

 private:
  CompositeEvaluator& composite_;
  std::span<const ravine_batch> inner_;
  std::span<const ravine_batch> out_;
  Receiver& next_;
  std::size_t done_ = 0;
};

CompositeEvaluator::CompositeEvaluator(const ravine_problem& model, Evaluator& of_model,
                                       const ravine_problem& formulas, const ravine_problem& whole)
    : model_(model),
      of_model_(of_model),
      formulas_(formulas),
      inner_(model),
      outer_(formulas),
      whole_(whole),
      slopes_(whole_.n) {}

ravine_code CompositeEvaluator::evaluate(std::span<const ravine_batch> batches,
                                         Receiver& receiver) {
  std::vector<OwnedBatch> owned;
  std::vector<ravine_batch> inner;
  for (const ravine_batch& batch : batches) {
    ravine_batch like = as_stored(batch, inner_);
    like.flags &= ~std::uint32_t{RAVINE_VALUES_KNOWN};  // The chain rule needs the outputs.
    if (wants_gradients(batch)) {
      like.gradient = nullptr;
      ask_for(like, &ravine_batch::output_jacobian);
      if (has_goal(model_.flags)) ask_for(like, &ravine_batch::gradient);
    }
    OwnedBatch& made = owned.emplace_back(inner_, batch.count, like);
    for (std::size_t p = 0; p < batch.count; ++p)
      std::copy_n(batch.x + p * whole_.n, inner_.n, made.x(p).begin());
    inner.push_back(*made);
  }
  Applier applier(*this, inner, batches, receiver);
  const ravine_code code = of_model_.evaluate(inner, applier);
  return applier.code != RAVINE_OK ? applier.code : code;
}

void CompositeEvaluator::add_model_row(std::size_t group, std::size_t row,
                                       const ravine_batch& inner, double factor) {
  const double* entries = inner.*inner_.stored(group);
  inner_.for_row(group, row,
                 [&](std::size_t i, std::size_t k) { slopes_[i] += factor * entries[k]; });
}

void CompositeEvaluator::add_formula_row(std::size_t group, std::size_t row,
                                         const ravine_batch& inner) {
  const double* entries = *scratch_.*outer_.stored(group);
  outer_.for_row(group, row, [&](std::size_t input, std::size_t k) {
    if (input < whole_.n) return void(slopes_[input] += entries[k]);
    if (entries[k] == 0) return;
    const std::size_t result = input - whole_.n;
    if (result < inner_.rows[3]) return add_model_row(3, result, inner, entries[k]);
    add_model_row(0, 0, inner, entries[k] * users_sign(model_));
  });
}

ravine_code CompositeEvaluator::apply(const ravine_batch& inner, const ravine_batch& out) {
  scratch_.reset(outer_, 1, as_stored(out, outer_));
  const std::span<double> inputs = scratch_.x(0);
  std::copy_n(inner.outputs, inner_.rows[3], std::copy_n(out.x, whole_.n, inputs.begin()));
  if (has_goal(model_.flags)) inputs.back() = users_sign(model_) * *inner.objective;
  if (*inner.status != RAVINE_POINT_OK ||
      !std::all_of(inputs.begin(), inputs.end(), [](double v) { return std::isfinite(v); })) {
    *out.status = RAVINE_POINT_FAILED;
    return RAVINE_OK;
  }
  const ravine_batch& outer = *scratch_;
  if (const ravine_code code = formulas_.evaluate(&formulas_, &outer); code != RAVINE_OK)
    return code;
  *out.status = *outer.status;

  for (std::size_t g = 0; g < group_count; ++g) {
    double* values = out.*value_fields[g];
    double* jacobian = out.*whole_.stored(g);
    std::size_t whole_row = 0;
    const auto take = [&](bool from_formulas) {
      const std::size_t rows = (from_formulas ? outer_ : inner_).rows[g];
      values = std::copy_n((from_formulas ? outer : inner).*value_fields[g], rows, values);
      for (std::size_t r = 0; jacobian != nullptr && r < rows; ++r) {
        from_formulas ? add_formula_row(g, r, inner) : add_model_row(g, r, inner, 1);
        whole_.for_row(g, whole_row++, [&](std::size_t i, std::size_t k) {
          jacobian[k] = std::exchange(slopes_[i], 0);
        });
      }
    };
    // In the order of composite_shape.
    const bool is_outputs = value_fields[g] == &ravine_batch::outputs;
    if (is_outputs || value_fields[g] == &ravine_batch::constraints) {
      take(is_outputs);
      take(!is_outputs);
    } else {
      take(has_goal(formulas_.flags));
    }
  }
  return RAVINE_OK;
}

}  // namespace ravine::host
