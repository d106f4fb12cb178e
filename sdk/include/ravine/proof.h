/* An optional ability of the host, for a stage that can show how low its problem's objective can
 * go. Ask ravine_stage.extension for it by the name and revision below. The rules of plugin.h hold.
 *
 * A claim is about the stage's own problem, so it reaches the result only if the result is about
 * that problem. It is never carried through a transform. */
#ifndef RAVINE_PROOF_H
#define RAVINE_PROOF_H

#include "plugin.h"

/* NOLINTBEGIN(modernize-*): this file is C. */
#define RAVINE_PROOF "ravine.proof"
#define RAVINE_PROOF_REVISION 1

typedef struct ravine_proof {
  size_t size;
  /* Claims that no point which meets the constraints has an objective below `bound`. Infinity says
   * that there is no such point at all. A feasible point at most `gap` above the bound is proved
   * optimal. `grounds` says how, in a few words that begin with "by". With a bound of minus
   * infinity, it says why there can be no proof. The host keeps the strongest claim. */
  void (*claim)(const ravine_stage* stage, double bound, double gap, const char* grounds);
} ravine_proof;
/* NOLINTEND(modernize-*) */

#endif
