// Evaluates single points of the user's problem after a search, without their becoming the answer.
#pragma once

#include <optional>

#include "evaluation/gate.hpp"
#include "units/row_meter.hpp"

namespace ravine::host {

class AuditProbe {
 public:
  /// `gate` is the user's, and shows its rows in `units`. Unless `may_spend`, only what is in the
  /// cache is answered.
  AuditProbe(RunState& run, Gate& gate, RowUnits units, bool may_spend);
  AuditProbe(const AuditProbe&) = delete;
  ~AuditProbe();

  /// At the nearest allowed point to `x`, which has all the variables. Nothing if that point has no
  /// value, or cannot be paid for.
  std::optional<StatedPoint> evaluate(const Vector& x);
  bool can_pay() const { return scope_.may_spend() && !run_.root.stop; }
  /// Whether it was asked for a point that it could not pay for.
  bool was_refused() const { return was_refused_; }

 private:
  RunState& run_;
  Gate& gate_;
  RowUnits units_;
  const Gate* reporting_;
  Scope scope_;
  bool was_refused_ = false;
};

}  // namespace ravine::host
