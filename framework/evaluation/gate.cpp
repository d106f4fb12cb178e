#include "evaluation/gate.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "config/variables.hpp"
#include "evaluation/memory.hpp"
#include "evaluation/storage.hpp"

namespace ravine::host {
namespace {

/// A status that never leaves the gate.
constexpr std::int32_t lacks_derivatives = -1;

/// As stages see it: settled, and with every derivative on offer.
Shape completed(Shape shape) {
  std::vector<bool>& relaxable = shape.structure.relaxable;
  for (std::size_t i = 0; i < shape.variables.size(); ++i) {
    Variable& v = shape.variables[i];
    if (const std::string fault = settle(v); !fault.empty()) throw std::runtime_error(fault);
    if (!relaxable.empty() && !v.integer && v.values.empty()) relaxable[i] = false;
  }
  if (std::find(relaxable.begin(), relaxable.end(), true) == relaxable.end()) relaxable.clear();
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

void copy_weights(const ravine_batch& from, OwnedBatch& to, const Layout& layout) {
  if (wants_hessian(*to))
    std::copy_n(from.weights, from.count * layout.weight_count(), to.weights());
}

}  // namespace

Gate::Gate(RunState& run, Shape shape, const ravine_problem* origin)
    : run_(run),
      given_{(shape.flags & RAVINE_GRADIENTS) != 0, (shape.flags & RAVINE_HESSIANS) != 0},
      origin_(origin),
      whole_(completed(std::move(shape))),
      layout_(whole_.raw()),
      free_(whole_.raw()),
      contest_(run, *this, whole_) {
  assert(origin == nullptr || origin->variable_count == layout_.n);
  if (!free_.are_all()) reduced_.emplace(without_fixed_variables(whole_shape()));
  traits_ = traits_of(this->shape());
  bounds_ = Bounds(problem());
  alters_points_ = !free_.are_all() || (traits_ & trait::integers) != 0;
  if (!whole_shape().structure.relaxable.empty()) passed_ |= RAVINE_RELAXED;
}

ravine_gate Gate::description() const {
  ravine_gate gate{};
  gate.size = sizeof gate;
  gate.origin = origin_;
  gate.origin_index = free_.index().data();
  gate.origin_start = whole_.raw().start;
  gate.memory = memory_limit();
  return gate;
}

Vector Gate::nearest_allowed(Vector x) const {
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] = snap(problem(), i, std::isfinite(x[i]) ? x[i] : problem().start[i]);
  return x;
}

[[gnu::noinline]] ravine_code Gate::evaluate(const ravine_batch& batch) {
  if (!wants_derivatives(batch)) return admit(batch);
  return is_as_stored(batch, layout_) ? estimate(batch) : convert(batch);
}

ravine_code Gate::convert(const ravine_batch& batch) {
  const Layout visible(problem());
  const auto lease = scratch_.lease();
  OwnedBatch& stored = *lease;
  stored.reset(visible, batch.count, as_stored(batch, visible));
  std::copy_n(batch.x, batch.count * visible.n, stored.x(0).data());
  copy_weights(batch, stored, visible);

  const ravine_code code = estimate(*stored);
  for (std::size_t p = 0; p < batch.count; ++p) {
    copy_values(*stored, p, batch, p, visible);
    convert_matrices(*stored, batch, p, visible);
  }
  return code;
}

ravine_code Gate::estimate(const ravine_batch& batch) {
  const Orders wanted{wants_gradients(batch), wants_hessian(batch)};
  ravine_code code =
      estimate(batch, {wanted.first && !given_.first, wanted.second && !given_.second});

  // Where the value is finite and the exact slope is not, as for sqrt(x) at 0, a difference still
  // shows the way out.
  for (std::size_t p = 0; p < batch.count; ++p) {
    if (batch.status[p] == lacks_derivatives && code == RAVINE_OK)
      code = estimate(slice(batch, Layout(problem()), p, 1), wanted);
    if (batch.status[p] != RAVINE_POINT_OK) batch.status[p] = RAVINE_POINT_FAILED;
  }
  return code;
}

ravine_code Gate::estimate(const ravine_batch& batch, Orders lacking) {
  if (!lacking.first && !lacking.second) return admit(batch);
  if (!differences_)
    differences_.emplace(problem(), [this](const ravine_batch& part) { return admit(part); });
  return differences_->evaluate(batch, lacking);
}

ravine_code Gate::admit(const ravine_batch& batch) {
  assert(is_as_stored(batch, layout_));
  run_.poll();
  if (run_.current->stopped() != nullptr) return RAVINE_STOP;
  if (const std::int64_t refused = refuse_outsiders(batch); refused > 0 || batch.count == 0) {
    run_.counts.refused += refused;
    RunState::note_idle(*run_.current, std::max<std::int64_t>(refused, 1));
  }
  return is_whole(batch) ? fetch(batch) : widen(batch);
}

std::int64_t Gate::refuse_outsiders(const ravine_batch& batch) const {
  std::int64_t refused = 0;
  for (std::size_t point = 0; point < batch.count; ++point) {
    const bool inside = allows(batch.x + point * free_.index().size());
    batch.status[point] = inside ? RAVINE_POINT_OK : RAVINE_POINT_FAILED;
    refused += inside ? 0 : 1;
  }
  return refused;
}

bool Gate::is_whole(const ravine_batch& batch) const {
  const auto has = [&](std::size_t g) {
    return layout_.rows[g] == 0 || batch.*value_fields[g] != nullptr;
  };
  return !alters_points_ && batch.objective != nullptr &&
         (layout_.has_only_objective || (has(1) && has(2) && has(3)));
}

[[gnu::noinline]] ravine_code Gate::widen(const ravine_batch& batch) {
  const auto lease = scratch_.lease();
  OwnedBatch& wide = *lease;
  wide.reset(layout_, batch.count, batch);
  copy_weights(batch, wide, layout_);
  const bool is_relaxed = (batch.flags & RAVINE_RELAXED) != 0;
  for (std::size_t p = 0; p < batch.count; ++p) {
    wide->status[p] = batch.status[p];
    place(batch.x + p * free_.index().size(), is_relaxed, wide.x(p));
  }

  const ravine_code code = fetch(*wide);
  for (std::size_t p = 0; p < batch.count; ++p) {
    copy_values(*wide, p, batch, p, layout_);
    if (wants_derivatives(batch)) free_.narrow_matrices(*wide, batch, p);
  }
  return code;
}

/// Writes a stage's point as the problem takes it. Every point of a problem with discrete
/// variables comes this way, so no fraction reaches one that did not allow it.
void Gate::place(const double* x, bool is_relaxed, std::span<double> whole) const {
  const Structure& structure = shape().structure;
  std::copy_n(whole_.raw().start, layout_.n, whole.begin());
  for (std::size_t i = 0; i < free_.index().size(); ++i) {
    const bool stays = is_relaxed && structure.is_relaxable(i);
    whole[free_.index()[i]] = stays ? x[i] + 0.0 : snap(problem(), i, x[i]);  // Never -0.
  }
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
  assert(batch.status[p] == RAVINE_POINT_OK);
  if (wants_derivatives(batch) && !free_.has_finite_matrices(batch, p))
    batch.status[p] = lacks_derivatives;
}

}  // namespace ravine::host
