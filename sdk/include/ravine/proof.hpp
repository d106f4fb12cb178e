// The C++ layer over proof.h.
#pragma once

#include "proof.h"
#include "stage.hpp"

namespace ravine {

/// Claims that no feasible point of the stage's problem is below `bound`, as proof.h defines it.
inline void claim_bound(const Stage& stage, double bound, double gap, const char* grounds) {
  const ravine_stage* raw = stage.raw();
  const void* proof = raw->extension(raw, RAVINE_PROOF, RAVINE_PROOF_REVISION);
  if (proof != nullptr) static_cast<const ravine_proof*>(proof)->claim(raw, bound, gap, grounds);
}

}  // namespace ravine
