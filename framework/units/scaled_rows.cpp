#include "units/scaled_rows.hpp"

#include <algorithm>
#include <cmath>

#include "units/audit.hpp"

namespace ravine::host {
namespace {

/// One point's Jacobian, dense or packed.
class JacobianRows {
 public:
  JacobianRows(double* dense, double* packed, const Pattern& pattern, std::size_t n)
      : entries_(pattern ? packed : dense), pattern_(pattern), n_(n) {}

  void divide(const Vector& units) const {
    for (std::size_t j = 0; entries_ != nullptr && j < units.size(); ++j) {
      for (std::size_t k = begin(j); k < begin(j + 1); ++k) entries_[k] /= units[j];
    }
  }

  void add_row(std::size_t j, double factor, double* sum) const {
    for (std::size_t k = begin(j); k < begin(j + 1); ++k)
      sum[pattern_ ? pattern_.column(k) : k - begin(j)] += factor * entries_[k];
  }

 private:
  std::size_t begin(std::size_t j) const { return pattern_ ? pattern_.begin(j) : j * n_; }

  double* entries_;
  const Pattern& pattern_;
  std::size_t n_;
};

bool has_values(const ravine_batch& point, const Layout& layout) {
  const auto is_finite = [](double value) { return std::isfinite(value); };
  return *point.status == RAVINE_POINT_OK && is_finite(*point.objective) &&
         std::all_of(point.constraints, point.constraints + layout.rows[1], is_finite);
}

}  // namespace

/// Divides the answers as they arrive, and hands them on.
class ScaledRows::Divider final : public Receiver {
 public:
  Divider(ScaledRows& rows, std::span<const ravine_batch> scaled, Receiver& next)
      : rows_(rows), scaled_(scaled), next_(next) {}

  /// One at a time, so that what the watch sees does not depend on how the workers group them.
  bool receive(std::size_t batch, std::size_t count) override {
    for (std::size_t i = 0; i < count; ++i) {
      rows_.take(slice(rows_.calls_[batch], rows_.layout_, done_, 1),
                 slice(scaled_[batch], rows_.layout_, done_, 1));
      if (++done_ == scaled_[batch].count) done_ = 0;
      if (!next_.receive(batch, 1)) return false;
    }
    return true;
  }

 private:
  ScaledRows& rows_;
  std::span<const ravine_batch> scaled_;
  Receiver& next_;
  std::size_t done_ = 0;
};

ScaledRows::ScaledRows(const Shape& stated, Evaluator& of_stated, RowWatch& watch, RunState& run)
    : stated_(stated), layout_(stated_.raw()), of_stated_(of_stated), watch_(watch), run_(run) {
  direct_.size = sizeof direct_;
  direct_.self = this;
  direct_.evaluate = [](const ravine_problem* problem, const ravine_batch* point) {
    return static_cast<ScaledRows*>(problem->self)->evaluate_directly(*point);
  };
}

Shape ScaledRows::scaled(Shape stated) const {
  // The model can give the Hessian only of its own sum of squares.
  if (!watch_.units().equations.empty()) stated.flags &= ~std::uint32_t{RAVINE_HESSIANS};
  return stated;
}

const ravine_problem* ScaledRows::direct_model() const {
  return of_stated_.direct_model() != nullptr ? &direct_ : nullptr;
}

void ScaledRows::hold_back_for_audit(bool is_needed) {
  Scope& root = run_.root;
  if (is_needed == (held_back_ > 0) || root.limit == unlimited) return;
  // A direct call is charged only after it has been seen here.
  const std::int64_t spare = std::clamp<std::int64_t>(root.allowance() - 1, 0, most_audit_probes);
  const std::int64_t change = is_needed ? spare : -held_back_;
  held_back_ += change;
  root.reserve += change;
  root.limit -= change;
}

bool ScaledRows::ends_for_revision() {
  if (!watch_.revision()) return false;
  run_.root.end(Status::stalled, "the rows have other sizes here, so the search begins again");
  return true;
}

/// With no journal beneath to read the values afterwards, they are divided where they stand.
ravine_code ScaledRows::evaluate_directly(const ravine_batch& point) {
  if (ends_for_revision()) return RAVINE_STOP;
  const ravine_problem* model = of_stated_.direct_model();
  const ravine_code code = model->evaluate(model, &point);
  if (code == RAVINE_OK) take(point, point);
  return code;
}

ravine_code ScaledRows::evaluate(std::span<const ravine_batch> batches, Receiver& receiver) {
  if (ends_for_revision()) return RAVINE_STOP;
  calls_.assign(batches.begin(), batches.end());
  if (!watch_.is_settled() || !watch_.units().are_ones()) {
    if (arrays_.size() < batches.size()) arrays_.resize(batches.size());
    for (std::size_t b = 0; b < batches.size(); ++b)
      calls_[b] = stated_call(batches[b], arrays_[b]);
  }
  Divider divider(*this, batches, receiver);
  return of_stated_.evaluate(calls_, divider);
}

ravine_batch ScaledRows::stated_call(const ravine_batch& batch, Arrays& arrays) const {
  const auto room = [&](Vector& array, std::size_t width) {
    array.resize(batch.count * width);
    return array.data();
  };
  ravine_batch call = batch;
  call.size = sizeof call;  // It may be about to get a packed array.
  call.objective = room(arrays.objective, 1);
  call.constraints = room(arrays.constraints, layout_.rows[1]);
  call.residuals = room(arrays.residuals, layout_.rows[2]);
  if (wants_hessian(batch)) {
    const std::size_t width = layout_.weight_count();
    call.weights = room(arrays.weights, width);
    for (std::size_t k = 0; k < arrays.weights.size(); ++k) {
      const double unit = k % width == 0 ? 1 : watch_.units().of_constraint(k % width - 1);
      arrays.weights[k] = batch.weights[k] / unit;
    }
  }

  // The gradient of the new sum of squares is made from the residuals and their Jacobian.
  const bool may_scale_equations = (stated_.shape().flags & RAVINE_EQUATIONS) != 0 &&
                                   (!watch_.is_settled() || !watch_.units().equations.empty());
  if (may_scale_equations && batch.gradient != nullptr) {
    call.flags &= ~std::uint32_t{RAVINE_VALUES_KNOWN};
    const Pattern& pattern = stated_.shape().structure.residual_jacobian;
    double*& jacobian = pattern ? call.packed_residual_jacobian : call.residual_jacobian;
    if (jacobian == nullptr)
      jacobian =
          room(arrays.residual_jacobian, pattern ? pattern.size() : layout_.rows[2] * layout_.n);
  }
  return call;
}

void ScaledRows::take(const ravine_batch& stated, const ravine_batch& scaled) {
  if ((stated.flags & RAVINE_VALUES_KNOWN) == 0 && has_values(stated, layout_)) {
    watch_.observe(stated);
    hold_back_for_audit(watch_.doubts_best_point() && !watch_.has_ended());
  }
  if (watch_.units().are_ones() && stated.objective == scaled.objective) return;
  divide_constraints(stated, scaled);
  divide_equations(stated, scaled);
}

void ScaledRows::divide_constraints(const ravine_batch& stated, const ravine_batch& scaled) const {
  const RowUnits& units = watch_.units();
  for (std::size_t j = 0; j < layout_.rows[1]; ++j)
    scaled.constraints[j] = stated.constraints[j] / units.of_constraint(j);
  JacobianRows(scaled.constraint_jacobian, scaled.packed_constraint_jacobian,
               stated_.shape().structure.constraint_jacobian, layout_.n)
      .divide(units.constraints);
}

void ScaledRows::divide_equations(const ravine_batch& stated, const ravine_batch& scaled) const {
  const RowUnits& units = watch_.units();
  *scaled.objective = units.equations.empty() ? *stated.objective : 0;
  for (std::size_t j = 0; j < layout_.rows[2]; ++j)
    scaled.residuals[j] = stated.residuals[j] / units.of_equation(j);
  if (units.equations.empty()) return;

  const JacobianRows jacobian(stated.residual_jacobian, stated.packed_residual_jacobian,
                              stated_.shape().structure.residual_jacobian, layout_.n);
  jacobian.divide(units.equations);
  if (scaled.gradient != nullptr) std::fill_n(scaled.gradient, layout_.n, 0);
  for (std::size_t j = 0; j < layout_.rows[2]; ++j) {
    *scaled.objective += scaled.residuals[j] * scaled.residuals[j];
    if (scaled.gradient != nullptr) jacobian.add_row(j, 2 * scaled.residuals[j], scaled.gradient);
  }
}

}  // namespace ravine::host
