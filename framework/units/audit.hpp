// Judges the answer of a search by the sizes that its rows have there.
#pragma once

#include "units/audit_probe.hpp"
#include "units/row_watch.hpp"

namespace ravine::host {

/// The most evaluations that an audit spends on opaque rows.
constexpr std::int64_t most_audit_probes = 3;

struct Audit {
  bool is_feasible = true;
  bool is_root = true;
  RowUnits units;  ///< Those by which it was judged.
  /// Set if the search's own units judge the answer otherwise.
  std::optional<Revision> revision;
  /// A row that the answer breaks, and whose doubtful size no probe could be paid to measure.
  std::optional<std::size_t> unmeasured;
};

/// `claims_root` says what the search made of the equations.
Audit audit_answer(const Shape& shape, const StatedPoint& answer, bool claims_root, RowWatch& watch,
                   AuditProbe& probe, double tolerance);

}  // namespace ravine::host
