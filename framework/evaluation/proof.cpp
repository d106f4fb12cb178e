#include "evaluation/proof.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::host {

void Proof::claim(double bound, double gap, const char* grounds, std::int64_t cost) {
  if (!(bound >= bound_) || !(gap >= 0) || std::isinf(gap)) return;
  if (bound > bound_ && std::isfinite(bound)) note(bound, cost);
  bound_ = bound;
  gap_ = gap;
  grounds_ = grounds != nullptr ? grounds : "";
}

double Proof::bound(const Standing& best) const {
  if (!std::isfinite(bound_)) return not_a_number;
  if (!best.feasible || best.objective >= bound_) return bound_;
  // A point may use the constraints' tolerance to come a little below a true bound.
  const double allowance = 1e-4 * std::abs(bound_) + 1e3 * gap_;
  return bound_ - best.objective <= allowance ? best.objective : not_a_number;
}

bool Proof::shows_optimal(const Standing& best) const {
  return best.feasible && best.objective <= bound(best) + gap_;
}

void Proof::note(double bound, std::int64_t cost) {
  // A tree raises its bound at nearly every node, and a chart needs only some of those steps.
  constexpr std::int64_t steps_while_cost_doubles = 50;
  const std::size_t count = history_.size();
  if (count > 1 && cost - history_[count - 2].cost <= cost / steps_while_cost_doubles)
    history_.pop_back();
  history_.push_back({cost, bound});
}

void Proof::conclude(const Standing& best, Result& result) const {
  if (result.status == Status::failed || result.status == Status::unbounded) return;
  const double sign = result.maximize ? -1 : 1;
  if (bound_ == -infinity && !grounds_.empty()) result.message += "; " + grounds_;
  if (shows_infeasible(best) && result.status != Status::interrupted) {
    result.status = Status::infeasible;
    result.message = "proved to have no solution " + grounds_;
  }
  // Equations that stay unsolved are `infeasible` at a feasible point, which is no answer to prove.
  if (std::isnan(bound(best)) || (result.feasible && result.status == Status::infeasible)) return;

  result.bound = sign * bound(best) + 0.0;  // Never -0.
  for (const Improvement& step : history_)
    result.bound_history.push_back({step.cost, sign * std::min(step.objective, bound(best))});
  result.proved = shows_optimal(best);
  if (result.proved && result.status != Status::target && result.status != Status::interrupted) {
    result.status = Status::converged;
    result.message = "proved optimal " + grounds_;
  }
}

}  // namespace ravine::host
