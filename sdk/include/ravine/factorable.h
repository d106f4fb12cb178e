/* An optional ability of a model made of formulas: to show its objective and constraints as sums of
 * a few elementary functions, from which a stage can tighten bounds and tell what is convex. Ask
 * ravine_problem.extension for it by the name and revision below. The rules of plugin.h hold. */
#ifndef RAVINE_FACTORABLE_H
#define RAVINE_FACTORABLE_H

#include "plugin.h"

/* NOLINTBEGIN(modernize-*): this file is C. */
#define RAVINE_FACTORABLE "ravine.factorable"
#define RAVINE_FACTORABLE_REVISION 1

/* What a factor computes from its operands a, b, ... */
enum {
  RAVINE_FACTOR_VARIABLE = 0,
  RAVINE_FACTOR_SUM = 1, /* constant + weights[0] * a + weights[1] * b + ..., none of them a sum */
  RAVINE_FACTOR_PRODUCT = 2, /* a * b */
  RAVINE_FACTOR_POWER = 3,   /* a to the power `constant`; a >= 0 unless that is a whole number */
  RAVINE_FACTOR_EXP = 4,
  RAVINE_FACTOR_LOG = 5,
  RAVINE_FACTOR_MAX = 6,   /* The larger of a and b. */
  RAVINE_FACTOR_OPAQUE = 7 /* Any function of the variables. It has no operands. */
};

typedef struct ravine_factor {
  int32_t kind;
  double constant;
  size_t operand_count;
  const size_t* operands; /* Earlier factors. */
  const double* weights;  /* Of a sum. */
} ravine_factor;

/* The first factors are the problem's variables, in order. Wherever the problem has a value inside
 * its bounds, the factors give that value, up to rounding. */
typedef struct ravine_factors {
  size_t count;
  const ravine_factor* factors;
  size_t objective;          /* The factor that is minimised. */
  const size_t* constraints; /* A factor for each. */
} ravine_factors;

typedef struct ravine_factorable {
  size_t size;
  /* Valid until the model is closed. NULL if they cannot be had. From any thread. */
  const ravine_factors* (*factors)(const struct ravine_factorable* self);
} ravine_factorable;
/* NOLINTEND(modernize-*) */

#endif
