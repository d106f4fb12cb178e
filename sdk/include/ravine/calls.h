/* What the host tells a stage that must make the most of few calls. Ask ravine_stage.extension for
 * it by the name and revision below. The rules of plugin.h hold. */
#ifndef RAVINE_CALLS_H
#define RAVINE_CALLS_H

#include "plugin.h"

/* NOLINTBEGIN(modernize-*): this file is C. */
#define RAVINE_CALLS "ravine.calls"
#define RAVINE_CALLS_REVISION 1

typedef struct ravine_calls {
  size_t size;
  void* self;
  size_t batch; /* How many points the user would have a stage propose at once. At least 1. */

  /* Every call of a costly problem so far, with those of a run that is reused: `count`, `x`,
   * `status`, `objective`, `constraints` and `residuals`. It is valid until this function is called
   * again. NULL if the stage's problem is not the user's, or its calls are not kept.
   *
   * A transform can pass them on: its problem offers this struct as an extension of its own. */
  const ravine_batch* (*earlier)(const struct ravine_calls* calls);
} ravine_calls;
/* NOLINTEND(modernize-*) */

#endif
