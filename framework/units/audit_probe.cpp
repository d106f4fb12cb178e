#include "units/audit_probe.hpp"

#include <algorithm>
#include <utility>

namespace ravine::host {

AuditProbe::AuditProbe(RunState& run, Gate& gate, RowUnits units, bool may_spend)
    : run_(run),
      gate_(gate),
      units_(std::move(units)),
      reporting_(std::exchange(run.reporting, nullptr)),
      scope_{nullptr, &gate, may_spend ? run.root.allowance() : 0} {
  scope_.stage = final_check;
  run_.current = &scope_;
}

AuditProbe::~AuditProbe() {
  RunState::charge(run_.root, scope_.spent);
  run_.current = &run_.root;
  run_.reporting = reporting_;
}

std::optional<StatedPoint> AuditProbe::evaluate(const Vector& x) {
  const Vector free = gate_.nearest_allowed(gate_.without_fixed(x));
  OwnedBatch batch(Layout(gate_.problem()), 1);
  std::copy(free.begin(), free.end(), batch.x(0).begin());
  const bool is_answered = gate_.evaluate(*batch) == RAVINE_OK;
  was_refused_ = was_refused_ || !is_answered;
  if (!is_answered || *batch->status != RAVINE_POINT_OK) return std::nullopt;
  const Vector whole = gate_.with_fixed(free);
  ravine_batch answer = *batch;
  answer.x = whole.data();
  return StatedPoint(gate_.whole_shape(), answer, units_);
}

}  // namespace ravine::host
