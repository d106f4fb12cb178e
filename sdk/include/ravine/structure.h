/* What a problem knows about its own mathematics: which entries of its derivatives can be other
 * than zero, which functions are linear or convex, and which discrete variables may be relaxed.
 * Ask ravine_problem.extension for it by the name and revision below. The rules of plugin.h hold.
 *
 * Every part is optional, and a zero claims nothing. A claim must hold everywhere inside the
 * bounds, because stages build proofs on it. */
#ifndef RAVINE_STRUCTURE_H
#define RAVINE_STRUCTURE_H

#include "plugin.h"

/* NOLINTBEGIN(modernize-*): this file is C. */
#define RAVINE_STRUCTURE "ravine.structure"
#define RAVINE_STRUCTURE_REVISION 1

/* The entries of a matrix that may be other than zero, in compressed rows. Those of row i are
 * numbered from row_starts[i] up to, but not including, row_starts[i + 1]. A "packed" matrix is
 * the values of these entries, in this order. */
typedef struct ravine_pattern {
  size_t row_count;
  const size_t* row_starts; /* row_count + 1 numbers, from 0. NULL: there is no pattern. */
  const size_t* columns;    /* Of each entry, from 0, and rising within a row. */
} ravine_pattern;

/* The form of a function. A linear one may have a constant term. */
enum {
  RAVINE_GENERAL = 0,
  RAVINE_CONVEX = 1,
  RAVINE_CONCAVE = 2,
  RAVINE_LINEAR = RAVINE_CONVEX | RAVINE_CONCAVE
};

/* It is valid for as long as the problem is.
 *
 * The host asks a problem for a matrix packed if it has a pattern for it, and dense if it has not.
 * A problem that has patterns but no derivatives gets coloured differences. A stage may ask for
 * either; where there is no pattern, packed means every entry (of a Hessian's lower triangle). */
typedef struct ravine_structure {
  size_t size;
  ravine_pattern gradient; /* One row. It only saves differences: a gradient is never packed. */
  ravine_pattern constraint_jacobian;
  ravine_pattern residual_jacobian;
  ravine_pattern hessian; /* The lower triangle, for any weights. */

  int32_t objective_form;          /* Of ravine_batch.objective, which is minimised. */
  const int32_t* constraint_forms; /* m */
  const int32_t* residual_forms;   /* r */

  /* n. Not 0 for an integer or catalogue variable if the problem may be evaluated between its
   * values: see RAVINE_RELAXED. */
  const int32_t* relaxable;
} ravine_structure;
/* NOLINTEND(modernize-*) */

#endif
