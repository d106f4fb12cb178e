/* What the host offers with each problem that it gives a stage. Ask ravine_problem.extension for
 * it by the name and revision below. The rules of plugin.h hold. */
#ifndef RAVINE_GATE_H
#define RAVINE_GATE_H

#include "plugin.h"

/* NOLINTBEGIN(modernize-*): this file is C. */
#define RAVINE_GATE "ravine.gate"
#define RAVINE_GATE_REVISION 1

/* It is valid for as long as the problem is, and its functions take that problem. */
typedef struct ravine_gate {
  size_t size;

  /* The problem behind the gate, as its maker made it: the user's model, or a transform's problem.
   * Ask it for its extensions, but never evaluate it. NULL if there is none to ask. */
  const ravine_problem* origin;
  /* The origin also has the fixed variables. For each of the stage's variables, this is its place
   * among the origin's. */
  const size_t* origin_index;
  const double* origin_start; /* A point of the origin, in which each fixed variable is set. */

  /* RAVINE_STOP once the stage must end. It takes some nanoseconds, and a stage that computes for
   * long between evaluations calls it every few milliseconds. */
  ravine_code (*poll)(const ravine_problem* problem);
  /* Until the nearest time limit; infinity for none. For a library that takes a limit of its own.
   * A stage that decides anything else by it cannot be repeated or resumed. */
  double (*seconds_left)(const ravine_problem* problem);
  double memory; /* The bytes that this process can hold. */
} ravine_gate;
/* NOLINTEND(modernize-*) */

#endif
