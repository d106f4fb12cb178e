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

/* A fit may have several responses: formulas, each over the rows of a table. The extension above is
 * offered only where there is one, and this one always. */
#define RAVINE_FIT_RESPONSES "ravine.fit_responses"
#define RAVINE_FIT_RESPONSES_REVISION 1

typedef struct ravine_fit_response {
  const char* title;
  size_t first_residual; /* Where its rows begin among the model's residuals. */
  /* What to pass to the functions of `sides`. It has this response's `residual_count`, and cannot
   * be evaluated. */
  const ravine_problem* rows;
  const ravine_fit* sides;
} ravine_fit_response;

typedef struct ravine_fit_responses {
  size_t count;
  const ravine_fit_response* responses;
} ravine_fit_responses;
/* NOLINTEND(modernize-*) */

#endif
