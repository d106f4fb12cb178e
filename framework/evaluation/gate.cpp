#include "evaluation/gate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/variables.hpp"
#include "evaluation/differences.hpp"

namespace ravine::host {
namespace {

/// A status that never leaves the gate.
constexpr std::int32_t lacks_derivatives = -1;

bool is_fixed(const Variable& v) { return v.lower == v.upper; }

/// As stages see it: settled, and with every derivative on offer.
Shape completed(Shape shape) {
  for (Variable& v : shape.variables) {
    if (const std::string fault = settle(v); !fault.empty()) throw std::runtime_error(fault);
  }
  if ((shape.flags & RAVINE_GRADIENTS) == 0) shape.flags |= RAVINE_ESTIMATED_GRADIENTS;
  if ((shape.flags & RAVINE_HESSIANS) == 0) shape.flags |= RAVINE_ESTIMATED_HESSIANS;
  shape.flags |= RAVINE_GRADIENTS | RAVINE_HESSIANS | RAVINE_CONCURRENT;
  return shape;
}

bool all_finite(const double* numbers, std::size_t count) {
  bool finite = true;
  for (std::size_t i = 0; i < count; ++i) finite &= std::isfinite(numbers[i]);
  return finite;
}

}  // namespace

Shape without_fixed_variables(Shape shape) {
  std::erase_if(shape.variables, is_fixed);
  return shape;
}

Gate::Gate(RunState& run, Shape shape)
    : run_(run), given_(shape.flags), whole_(completed(std::move(shape))), layout_(whole_.raw()) {
  const std::vector<Variable>& variables = whole_shape().variables;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (!is_fixed(variables[i])) free_index_.push_back(i);
  }
  if (free_index_.size() < variables.size()) free_.emplace(without_fixed_variables(whole_shape()));
  traits_ = traits_of(this->shape());
  bounds_ = Bounds(problem());
  alters_points_ = free_ || (traits_ & trait::integers) != 0;
}

Vector Gate::without_fixed(std::span<const double> whole) const {
  Vector x(free_index_.size());
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = whole[free_index_[i]];
  return x;
}

Vector Gate::with_fixed(std::span<const double> x) const {
  Vector whole(whole_.raw().start, whole_.raw().start + layout_.n);
  for (std::size_t i = 0; i < x.size(); ++i) whole[free_index_[i]] = x[i];
  return whole;
}

Vector Gate::nearest_allowed(Vector x) const {
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] = snap(problem(), i, std::isfinite(x[i]) ? x[i] : problem().start[i]);
  return x;
}

[[gnu::noinline]] ravine_code Gate::evaluate(const ravine_batch& batch) {
  return wants_derivatives(batch) ? evaluate_with_derivatives(batch) : evaluate_exactly(batch);
}

ravine_code Gate::evaluate_with_derivatives(const ravine_batch& batch) {
  const bool gradients = wants_gradients(batch);
  const bool hessians = batch.hessian != nullptr;
  ravine_code code = evaluate_or_estimate(batch, gradients && (given_ & RAVINE_GRADIENTS) == 0,
                                          hessians && (given_ & RAVINE_HESSIANS) == 0);

  // Where the value is finite and the exact slope is not, as for sqrt(x) at 0, a difference still
  // shows the way out.
  for (std::size_t p = 0; p < batch.count; ++p) {
    if (batch.status[p] == lacks_derivatives && code == RAVINE_OK) {
      code = evaluate_or_estimate(slice(batch, Layout(problem()), p, 1), gradients, hessians);
    }
    if (batch.status[p] != RAVINE_POINT_OK) batch.status[p] = RAVINE_POINT_FAILED;
  }
  return code;
}

ravine_code Gate::evaluate_or_estimate(const ravine_batch& batch, bool gradients, bool hessians) {
  if (!gradients && !hessians) return evaluate_exactly(batch);
  const Differences differences(
      problem(), [this](const ravine_batch& part) { return evaluate_exactly(part); });
  return differences.evaluate(batch, gradients, hessians);
}

bool Gate::is_whole(const ravine_batch& batch) const {
  const auto has = [&](std::size_t g) {
    return layout_.rows[g] == 0 || batch.*value_fields[g] != nullptr;
  };
  return !alters_points_ && batch.objective != nullptr &&
         (layout_.has_only_objective || (has(1) && has(2) && has(3)));
}

std::int64_t Gate::refuse_outsiders(const ravine_batch& batch) const {
  std::int64_t refused = 0;
  for (std::size_t point = 0; point < batch.count; ++point) {
    const bool inside = bounds_.contain(batch.x + point * free_index_.size());
    batch.status[point] = inside ? RAVINE_POINT_OK : RAVINE_POINT_FAILED;
    refused += inside ? 0 : 1;
  }
  return refused;
}

ravine_code Gate::evaluate_exactly(const ravine_batch& batch) {
  run_.poll();
  if (run_.current->stopped() != nullptr) return RAVINE_STOP;
  if (const std::int64_t refused = refuse_outsiders(batch); refused > 0 || batch.count == 0) {
    run_.counts.refused += refused;
    RunState::note_idle(*run_.current, std::max<std::int64_t>(refused, 1));
  }
  return is_whole(batch) ? fetch(batch) : evaluate_widened(batch);
}

/// Evaluates a copy of the batch that has the fixed variables, snapped integers and all values.
[[gnu::noinline]] ravine_code Gate::evaluate_widened(const ravine_batch& batch) {
  const std::size_t n = free_index_.size();
  const auto lease = scratch_.lease();
  OwnedBatch& wide = *lease;
  wide.reset(layout_, batch.count, batch);
  if (batch.hessian != nullptr)
    std::copy_n(batch.weights, batch.count * layout_.weight_count(), wide.weights());
  for (std::size_t p = 0; p < batch.count; ++p) {
    wide->status[p] = batch.status[p];
    const std::span<double> x = wide.x(p);
    std::copy_n(whole_.raw().start, layout_.n, x.begin());
    for (std::size_t i = 0; i < n; ++i) x[free_index_[i]] = snap(problem(), i, batch.x[p * n + i]);
  }

  const ravine_code code = fetch(*wide);
  const auto narrow = [&](const double* wide_row, double* row) {
    for (std::size_t i = 0; i < n; ++i) row[i] = wide_row[free_index_[i]];
  };
  for (std::size_t p = 0; p < batch.count; ++p) {
    copy_values(*wide, p, batch, p, layout_);
    for (std::size_t g = 0; g < group_count; ++g) {
      const Field field = jacobian_fields[g];
      for (std::size_t r = p * layout_.rows[g];
           batch.*field != nullptr && r < (p + 1) * layout_.rows[g]; ++r) {
        narrow(*wide.*field + r * layout_.n, batch.*field + r * n);
      }
    }
    for (std::size_t i = 0; batch.hessian != nullptr && i < n; ++i) {
      narrow(wide->hessian + (p * layout_.n + free_index_[i]) * layout_.n,
             batch.hessian + (p * n + i) * n);
    }
  }
  return code;
}

bool Gate::judge_values(const ravine_batch& batch, std::size_t p) const {
  const auto is_finite = [&](std::size_t g) {
    return all_finite(batch.*value_fields[g] + p * layout_.rows[g], layout_.rows[g]);
  };
  const bool are_good =
      batch.status[p] == RAVINE_POINT_OK && std::isfinite(batch.objective[p]) &&
      (layout_.has_only_objective || (is_finite(1) && is_finite(2) && is_finite(3)));
  if (!are_good) batch.status[p] = RAVINE_POINT_FAILED;
  return are_good;
}

void Gate::judge_derivatives(const ravine_batch& batch, std::size_t p) const {
  if (wants_derivatives(batch) && !has_finite_derivatives(batch, p))
    batch.status[p] = lacks_derivatives;
}

/// The slope along a fixed variable may well be infinite: no stage sees it.
bool Gate::has_finite_derivatives(const ravine_batch& batch, std::size_t p) const {
  const auto row_is_finite = [&](const double* row) {
    if (!free_) return all_finite(row, layout_.n);
    return std::all_of(free_index_.begin(), free_index_.end(),
                       [row](std::size_t i) { return std::isfinite(row[i]); });
  };
  for (std::size_t g = 0; g < group_count; ++g) {
    const double* jacobian = batch.*jacobian_fields[g];
    for (std::size_t r = 0; jacobian != nullptr && r < layout_.rows[g]; ++r) {
      if (!row_is_finite(jacobian + (p * layout_.rows[g] + r) * layout_.n)) return false;
    }
  }
  return batch.hessian == nullptr ||
         std::all_of(free_index_.begin(), free_index_.end(), [&](std::size_t i) {
           return row_is_finite(batch.hessian + (p * layout_.n + i) * layout_.n);
         });
}

bool Gate::record(Scope& scope, const ravine_batch& batch, std::size_t p) {
  // Most points are higher than a feasible one that the stage which asked for them has seen.
  if (scope.gate == this && scope.best.feasible && batch.objective[p] >= scope.best.objective)
    return false;
  return record_contender(scope, batch, p);
}

[[gnu::noinline]] bool Gate::record_contender(Scope& scope, const ravine_batch& batch,
                                              std::size_t p) {
  const double broken = violation(whole_.raw(), batch.constraints + p * layout_.rows[1]);
  const Standing standing{batch.objective[p], broken, broken <= run_.file.tolerance};
  if (scope.gate == this && !standing.beats(scope.best)) return false;
  const double* x = batch.x + p * layout_.n;
  if (std::isnan(bottom_)) bottom_ = -1e20 * std::max(1.0, std::abs(standing.objective));

  // A scope has seen all that those within it have, so the first that is not improved is the last.
  for (Scope* s = &scope; s != nullptr; s = s->outer) {
    if (s->gate != this) continue;
    if (!standing.beats(s->best)) break;
    s->best = standing;
    s->best_x.assign(x, x + layout_.n);
    if (standing.objective < bottom_ && !s->is_restated && has_run_away(standing, x))
      s->end(Status::unbounded, "the objective improves without limit as the variables grow");
  }
  if (run_.reporting == this) {
    for (Scope* s = &scope; s != nullptr && standing.beats(s->seen); s = s->outer)
      s->seen = standing;
    if (standing.beats(run_.best_point.best)) enter_in_best_point(standing, batch, p);
  }
  if (!standing.beats(best_)) return false;
  best_ = standing;
  return true;
}

void Gate::enter_in_best_point(const Standing& standing, const ravine_batch& batch, std::size_t p) {
  BestPoint& best_point = run_.best_point;
  best_point.enter(standing, batch, p);
  if (!standing.feasible) return;
  best_point.note(run_.counts.cost());
  if (const std::optional<double>& target = run_.file.budget.target;
      target && standing.objective <= best_point.signed_value(*target)) {
    run_.root.end(Status::target, fmt::format("reached the target of {}", *target));
  }
}

/// A huge fall alone proves nothing: a variable must also be far out where it has no bound.
bool Gate::has_run_away(const Standing& standing, const double* x) const {
  const ravine_problem& p = whole_.raw();
  for (std::size_t i = 0; standing.feasible && i < layout_.n; ++i) {
    const bool is_open = std::isinf(x[i] > p.start[i] ? p.upper[i] : p.lower[i]);
    if (is_open && std::abs(x[i] - p.start[i]) > 1e12 * std::max(p.scale[i], 1.0)) return true;
  }
  return false;
}

}  // namespace ravine::host
