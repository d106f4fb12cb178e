#include "model/composite.hpp"

#include <algorithm>
#include <cmath>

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
      whole_(whole) {}

ravine_code CompositeEvaluator::evaluate(std::span<const ravine_batch> batches,
                                         Receiver& receiver) {
  std::vector<OwnedBatch> owned;
  std::vector<ravine_batch> inner;
  for (const ravine_batch& batch : batches) {
    ravine_batch like = batch;
    like.flags &= ~std::uint32_t{RAVINE_VALUES_KNOWN};  // The chain rule needs the outputs.
    if (wants_gradients(batch)) {
      like.output_jacobian = batch.objective;  // Any pointer asks for the array.
      like.gradient = has_goal(model_.flags) ? batch.objective : nullptr;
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

void CompositeEvaluator::chain(const double* formula_row, const ravine_batch& inner,
                               double* row) const {
  std::copy_n(formula_row, whole_.n, row);
  const std::size_t outputs = inner_.rows[3];
  for (std::size_t k = 0; k < outer_.n - whole_.n; ++k) {
    const double factor = formula_row[whole_.n + k] * (k < outputs ? 1 : users_sign(model_));
    const double* slopes = k < outputs ? inner.output_jacobian + k * inner_.n : inner.gradient;
    for (std::size_t i = 0; factor != 0 && i < inner_.n; ++i) row[i] += factor * slopes[i];
  }
}

ravine_code CompositeEvaluator::apply(const ravine_batch& inner, const ravine_batch& out) {
  scratch_.reset(outer_, 1, out);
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
    double* jacobian = out.*jacobian_fields[g];
    const auto take = [&](bool from_formulas) {
      const ravine_batch& from = from_formulas ? outer : inner;
      const Layout& layout = from_formulas ? outer_ : inner_;
      values = std::copy_n(from.*value_fields[g], layout.rows[g], values);
      for (std::size_t r = 0; jacobian != nullptr && r < layout.rows[g];
           ++r, jacobian += whole_.n) {
        const double* row = from.*jacobian_fields[g] + r * layout.n;
        if (from_formulas) chain(row, inner, jacobian);
        if (!from_formulas)
          std::fill_n(std::copy_n(row, inner_.n, jacobian), whole_.n - inner_.n, 0);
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
