// Judges the answer of a search by the sizes that its rows have there.
#pragma once

#include "units/audit_probe.hpp"
#include "units/row_watch.hpp"

namespace ravine::host {

struct Audit {
  bool is_feasible = true;
  bool is_root = true;
  RowUnits units;  ///< Those by which it was judged.
  /// Set if the search's own units judge the answer otherwise.
  std::optional<Revision> revision;
};

/// `claims_root` says what the search made of the equations. Opaque rows may cost three probes.
Audit audit_answer(const Shape& shape, const StatedPoint& answer, bool claims_root, RowWatch& watch,
                   AuditProbe& probe, double tolerance);

}  // namespace ravine::host
