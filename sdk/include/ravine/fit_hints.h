/* Two optional abilities of a model whose residuals are the rows of a table. A stage asks for each
 * by its name and revision. The rules of plugin.h hold. All of it is valid until the model is
 * closed, and any thread may call the functions. */
#ifndef RAVINE_FIT_HINTS_H
#define RAVINE_FIT_HINTS_H

#include "plugin.h"

/* NOLINTBEGIN(modernize-*): this file is C. */

/* ---- What the sum of squares means --------------------------------------------------------- */

#define RAVINE_FIT_STATISTICS "ravine.fit_statistics"
#define RAVINE_FIT_STATISTICS_REVISION 1

/* Bits of ravine_fit_statistics.flags. */
enum {
  RAVINE_FIT_SIGMA = 1,    /* Each residual is divided by a stated standard deviation. */
  RAVINE_FIT_ABSOLUTE = 2, /* That deviation is the true one, and not only in proportion to it. */
  RAVINE_FIT_LOSS = 4,     /* The residuals are the signed roots of a robust loss. */
  RAVINE_FIT_LINEAR = 8    /* But for a loss, they are linear in all the variables. */
};

typedef struct ravine_fit_statistics {
  uint32_t flags;
  /* The objective if each response were fitted by a constant. NaN if that has no meaning. */
  double constant_objective;
  size_t response_count;
} ravine_fit_statistics;

/* ---- Where to look for the parameters ------------------------------------------------------ */

#define RAVINE_FIT_HINTS "ravine.fit_hints"
#define RAVINE_FIT_HINTS_REVISION 1

typedef struct ravine_fit_parameter {
  int32_t has_start; /* The user gave one. */
  /* But for a loss, the residuals are linear in all those that have this set, together. */
  int32_t is_linear;
  double period; /* Of a phase. 0 for any other parameter. */
} ravine_fit_parameter;

/* Each `x` is a point of the model's own problem, with any fixed variables. */
typedef struct ravine_fit_hints {
  void* self;                             /* For the maker's own use. */
  const ravine_fit_parameter* parameters; /* One for each variable. */

  /* A term is what a linear parameter multiplies, such as one peak of several. For each term there
   * is a byte for each variable, which is not 0 if the variable shapes that term. */
  size_t term_count;
  const uint8_t* terms;

  /* Overwrites the variables for which `kept` is 0, with random values at which the formula varies
   * over the rows as data can: a peak lies among them, a decay is neither flat nor over at once.
   * The values follow from `seed`, and change with the data's units as the answer does. They may
   * be outside the bounds, or not finite. */
  ravine_code (*draw)(const struct ravine_fit_hints* hints, uint64_t seed, const uint8_t* kept,
                      double* x);

  /* Evaluates a fixed sample of the rows, which for a small table is all of them, with or without
   * the loss. The Jacobian has a column for each variable. The host neither sees nor counts it. */
  size_t sample_rows;
  ravine_code (*sample)(const struct ravine_fit_hints* hints, const double* x, int32_t with_loss,
                        double* residuals, double* jacobian);
  double operations; /* Roughly those of one row's value. */
} ravine_fit_hints;
/* NOLINTEND(modernize-*) */

#endif
