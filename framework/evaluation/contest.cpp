#include "evaluation/contest.hpp"

#include <fmt/format.h>

#include <cassert>
#include <cmath>

namespace ravine::host {
namespace {

/// An objective is taken to fall without limit once it is this many times its first size below
/// zero: more than the 16 digits of a double, so that the start no longer shows in it.
constexpr double bottomless_fall = 1e20;
/// A fall alone proves nothing. A variable must also be this many magnitudes from its start, on a
/// side where it has no bound.
constexpr double far_out = 1e12;

bool has_fallen(double objective, double first_size) {
  return objective < -bottomless_fall * first_size;
}

}  // namespace

bool is_fractional(const ravine_problem& whole, const Structure& structure, const double* x) {
  for (std::size_t i = 0; i < structure.relaxable.size(); ++i) {
    if (structure.relaxable[i] && snap(whole, i, x[i]) != x[i]) return true;
  }
  return false;
}

[[gnu::noinline]] bool Contest::enter_contender(Scope& scope, const ravine_batch& batch,
                                                std::size_t p) {
  assert(std::isfinite(batch.objective[p]));
  const double broken = violation(whole_, batch.constraints + p * whole_.constraint_count);
  const Standing standing{batch.objective[p], broken, broken <= run_.file.tolerance};
  const double* x = batch.x + p * whole_.variable_count;
  if (first_size_ == 0) first_size_ = std::abs(standing.objective);
  if (scope.gate == gate_ && !standing.beats(scope.best)) return false;
  if (!structure_.relaxable.empty() && is_fractional(whole_, structure_, x)) return false;

  improve_scopes(scope, standing, x);
  if (run_.reporting == gate_) improve_result(scope, standing, batch, p);
  if (!standing.beats(best_)) return false;
  best_.become(standing);
  return true;
}

/// A scope has seen all that those within it have, so the first that is not improved is the last.
[[gnu::always_inline]] inline void Contest::improve_scopes(Scope& scope, const Standing& standing,
                                                           const double* x) {
  for (Scope* s = &scope; s != nullptr; s = s->outer) {
    if (s->gate != gate_) continue;
    if (!standing.beats(s->best)) break;
    s->best.become(standing);
    assign_few(s->best_x, x, whole_.variable_count);
    if (!s->is_restated && standing.feasible && has_fallen(standing.objective, first_size_) &&
        has_run_away(x))
      s->end(Status::unbounded, "the objective improves without limit as the variables grow");
  }
}

/// Both are inlined, so that `standing` stays in registers: a descent comes here at most calls.
[[gnu::always_inline]] inline void Contest::improve_result(Scope& scope, Standing standing,
                                                           const ravine_batch& batch,
                                                           std::size_t p) {
  BestPoint& best_point = run_.best_point;
  standing.stated_objective = best_point.units.stated_objective(batch, p);
  standing.stated_violation =
      best_point.units.stated_violation(whole_, batch, p, standing.violation);
  for (Scope* s = &scope; s != nullptr && standing.beats(s->seen); s = s->outer)
    s->seen.become(standing);
  if (!standing.beats(best_point.best)) return;

  best_point.enter(standing, batch, p);
  if (!standing.feasible) return;
  best_point.note(run_.counts.cost());
  if (const std::optional<double>& target = run_.file.budget.target;
      target && standing.stated_objective <= best_point.signed_value(*target)) {
    run_.root.end(Status::target, fmt::format("reached the target of {}", *target));
  }
}

bool Contest::has_run_away(const double* x) const {
  const ravine_problem& p = whole_;
  for (std::size_t i = 0; i < p.variable_count; ++i) {
    const bool is_open = std::isinf(x[i] > p.start[i] ? p.upper[i] : p.lower[i]);
    if (is_open && std::abs(x[i] - p.start[i]) > far_out * p.scale[i]) return true;
  }
  return false;
}

}  // namespace ravine::host
