#include "evaluation/earlier_calls.hpp"

#include <algorithm>

#include "evaluation/gate.hpp"

namespace ravine::host {

void count_earlier_calls(RunState& run, Gate& gate, std::vector<Candidate>& candidates) {
  if (run.earlier_calls.empty()) return;
  Scope scope{&run.root, &gate};
  scope.stage = "earlier";
  run.current = &scope;
  OwnedBatch batch(Layout(gate.problem()), 1);
  // Those that are left if the units of the rows prove wrong are counted by the next pass.
  for (; !run.earlier_calls.empty(); run.earlier_calls.pop_front()) {
    const EarlierCall& call = run.earlier_calls.front();
    const Vector x = gate.without_fixed(call.x);
    if (gate.nearest_allowed(x) != x) continue;
    std::ranges::copy(x, batch.x(0).begin());
    if (gate.evaluate(*batch) != RAVINE_OK) break;
    const auto pay = [&](bool is_due, std::int64_t& count) {
      if (!is_due || scope.allowance() <= 0) return;
      ++count;
      RunState::charge(scope, 1);
    };
    pay(call.had_gradients, run.counts.gradients);
    pay(call.had_hessian, run.counts.hessians);
  }
  run.current = &run.root;
  if (scope.best.exists())
    candidates = {{gate.without_fixed(scope.best_x), scope.best.objective, scope.best.violation}};
}

}  // namespace ravine::host
