/* An optional ability of a model whose residuals are the rows of a table: to tell the data from
 * the fitted values, so that a report can draw both. The host asks ravine_problem.extension for it
 * by the name and revision below. The rules of plugin.h hold. */
#ifndef RAVINE_FIT_H
#define RAVINE_FIT_H

#include "plugin.h"

/* NOLINTBEGIN(modernize-*): this file is C. */
#define RAVINE_FIT_SIDES "ravine.fit_sides"
#define RAVINE_FIT_SIDES_REVISION 1

/* All of it is valid until the model is closed. `x` is a point of the problem. */
typedef struct ravine_fit {
  const char* observed_name;

  /* The columns that the fitted values depend on, each with `residual_count` rows. */
  size_t predictor_count;
  const char* const* predictor_names;
  const double* const* predictors;

  /* Writes what was observed in each row of the table. */
  ravine_code (*observe)(const ravine_problem* problem, const double* x, double* observed);
  /* Writes the fitted value for each of `rows` rows of predictors, which need not be the table's.
   * NaN where there is none. */
  ravine_code (*predict)(const ravine_problem* problem, const double* x, size_t rows,
                         const double* const* predictors, double* fitted);
} ravine_fit;
/* NOLINTEND(modernize-*) */

#endif
