/* An optional ability of a model that solves differential equations: to give its states over time,
 * so that a report can draw them. The host asks ravine_problem.extension for it by the name and
 * revision below. The rules of plugin.h hold. */
#ifndef RAVINE_TRAJECTORY_H
#define RAVINE_TRAJECTORY_H

#include "plugin.h"

/* NOLINTBEGIN(modernize-*): this file is C. */
#define RAVINE_TRAJECTORY "ravine.trajectory"
#define RAVINE_TRAJECTORY_REVISION 1

/* All of it is valid until the model is closed. `x` is a point of the problem. */
typedef struct ravine_trajectory {
  const char* time_name;
  size_t state_count;
  const char* const* state_names;
  /* Not 0 if the times of interest lie decades apart, so that they want a logarithmic axis. */
  int32_t logarithmic;

  /* Writes `count` rising times, 2 or more, that span those of interest. Then, state after state,
   * it writes the `count` values at these times: NaN where there is none. */
  ravine_code (*sample)(const struct ravine_trajectory* trajectory, const double* x, size_t count,
                        double* times, double* values);
} ravine_trajectory;
/* NOLINTEND(modernize-*) */

#endif
