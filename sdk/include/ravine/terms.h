/* An optional ability of a model that knows the terms of which its rows are made. With it the host
 * judges each row against its own size, and guesses the variables' sizes, at no cost in
 * evaluations. The host asks ravine_problem.extension for it by the name and revision below. The
 * rules of plugin.h hold. */
#ifndef RAVINE_TERMS_H
#define RAVINE_TERMS_H

#include "plugin.h"

/* NOLINTBEGIN(modernize-*): this file is C. */
#define RAVINE_TERMS "ravine.terms"
#define RAVINE_TERMS_REVISION 1

/* The rows are the constraints, followed by the residuals if those are equations. */
typedef struct ravine_term_request {
  size_t size;
  const double* x;
  /* Each variable's typical magnitude, or 0 where that is not known. A row whose terms all vanish
   * at x, as those of a == b do at the origin, is measured as if the variables were this large. */
  const double* typical;
  int32_t is_start; /* Not 0: x says little yet, so measure every row in that way. */

  double* terms;    /* For each row, the sum of its terms' absolute values. 0: not known. */
  double* rounding; /* For each row, how far it moves if each number in it changes by its size. */
} ravine_term_request;

typedef struct ravine_terms {
  size_t size;
  ravine_code (*measure)(const ravine_problem* problem, const ravine_term_request* request);
  /* `magnitudes` has one number for each variable. Where `is_guess` is not 0 it may be replaced by
   * one that the formulas bear out. May be NULL. */
  ravine_code (*guess_magnitudes)(const ravine_problem* problem, const int32_t* is_guess,
                                  double* magnitudes);
} ravine_terms;
/* NOLINTEND(modernize-*) */

#endif
