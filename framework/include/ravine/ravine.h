/* Embedding Ravine in C99, and in any language that can call C.
 *
 * A solver is used by one thread at a time, except by `ravine_cancel`; different solvers share
 * nothing. Text is copied on the way in. Text that comes out belongs to the solver, and is valid
 * until its next run. The functions that describe the problem return nothing: the first mistake
 * made in one is reported by `ravine_run` or `ravine_ask`.
 *
 * A point's values are rows: the objective, or else each residual or criterion; and then each
 * constraint. The Jacobian holds the gradient of each row, one after another, unless it has a
 * pattern.
 */
#ifndef RAVINE_RAVINE_H
#define RAVINE_RAVINE_H

/* NOLINTBEGIN(modernize-*): this file is C. */
#include <ravine/plugin.h>
#include <ravine/structure.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ravine_solver ravine_solver;

RAVINE_EXPORT const char* ravine_version(void);

/* These return NULL only when memory has run out. Nothing is read until the run. */
RAVINE_EXPORT ravine_solver* ravine_create(void);
RAVINE_EXPORT ravine_solver* ravine_create_from_file(const char* path);
RAVINE_EXPORT ravine_solver* ravine_create_from_text(const char* yaml);
/* Goes on with the run that is kept there. A program's own problem must be described again. */
RAVINE_EXPORT ravine_solver* ravine_create_from_folder(const char* folder);
/* Takes NULL too, and a solver in the middle of asking and telling. */
RAVINE_EXPORT void ravine_destroy(ravine_solver* solver);

/* ---- The problem --------------------------------------------------------------------------- */

/* A bound may be infinite. A NaN for `start` is the middle of the bounds, or the point nearest 0.
 */
RAVINE_EXPORT void ravine_add_variable(ravine_solver* solver, const char* name, double lower,
                                       double upper, double start);
RAVINE_EXPORT void ravine_add_integer(ravine_solver* solver, const char* name, double lower,
                                      double upper, double start);
RAVINE_EXPORT void ravine_add_catalogue(ravine_solver* solver, const char* name,
                                        const double* values, size_t count, double start);
/* `kind` is RAVINE_INEQUALITY, for a row that must be <= 0, or RAVINE_EQUALITY. */
RAVINE_EXPORT void ravine_add_constraint(ravine_solver* solver, const char* name, int32_t kind);
/* Makes the goal the sum of the squares of `count` residuals. */
RAVINE_EXPORT void ravine_set_residuals(ravine_solver* solver, size_t count);
/* Adds one of several goals, which is raised if `maximize` is not 0. `scale` is a typical size, by
 * which it is divided, or 0 for none. */
RAVINE_EXPORT void ravine_add_criterion(ravine_solver* solver, const char* name, int32_t maximize,
                                        double weight, double scale);
/* Any of RAVINE_GRADIENTS, RAVINE_MAXIMIZE, RAVINE_EQUATIONS, RAVINE_FIT, RAVINE_NOISY,
 * RAVINE_COSTLY and RAVINE_CONCURRENT, as plugin.h explains them. */
RAVINE_EXPORT void ravine_set_flags(ravine_solver* solver, uint32_t flags);

/* Fills `values`, and `jacobian` unless it is NULL, as it always is without RAVINE_GRADIENTS.
 * Returns RAVINE_POINT_OK, RAVINE_POINT_FAILED, or RAVINE_ERROR to end the run as `failed`. */
typedef int32_t (*ravine_function)(void* data, const double* x, double* values, double* jacobian);
RAVINE_EXPORT void ravine_set_function(ravine_solver* solver, ravine_function function, void* data);
/* The same for `count` points, one after another in each array. It sets `status[p]` to
 * RAVINE_POINT_FAILED for a point with no values. The function that was set last is used. */
typedef int32_t (*ravine_batch_function)(void* data, size_t count, const double* x, double* values,
                                         double* jacobians, int32_t* status);
RAVINE_EXPORT void ravine_set_batch_function(ravine_solver* solver, ravine_batch_function function,
                                             void* data);
/* With RAVINE_GRADIENTS: says that the function leaves this row's slopes out. They then come from
 * two further calls for each variable, with no `jacobian`, which count as part of one gradient. */
RAVINE_EXPORT void ravine_set_differenced(ravine_solver* solver, size_t row);

/* These take the place of the problem's own, with a number for each variable, or with a `count` of
 * 0 to undo that. A solver that is run again after them reads and plans nothing anew. */
RAVINE_EXPORT void ravine_set_start(ravine_solver* solver, const double* x, size_t count);
RAVINE_EXPORT void ravine_set_bounds(ravine_solver* solver, const double* lower,
                                     const double* upper, size_t count);

/* ---- Sparse problems ----------------------------------------------------------------------- */

/* Lists the Jacobian's entries that may be other than zero, in any order: rows[k] is a row of the
 * values, and columns[k] a variable, both from 0. A `jacobian` then has these `count` numbers, in
 * this order. Without RAVINE_GRADIENTS, the pattern makes differences cheap. */
RAVINE_EXPORT void ravine_set_jacobian_pattern(ravine_solver* solver, size_t count,
                                               const size_t* rows, const size_t* columns);
/* Fills the listed entries, which begin as zeros, of the Hessian of weights[0] * the objective +
 * weights[1] * constraint 1 + ... With residuals the objective is the sum of their squares. It
 * returns what a ravine_function does. */
typedef int32_t (*ravine_hessian)(void* data, const double* x, const double* weights,
                                  double* entries);
/* Lists the Hessian's entries in the same way, by two variables. Of (i, j) and (j, i), list only
 * one. With NULL for `function`, and in asking and telling, the entries come from differences. */
RAVINE_EXPORT void ravine_set_hessian_pattern(ravine_solver* solver, size_t count,
                                              const size_t* rows, const size_t* columns,
                                              ravine_hessian function, void* data);
/* Promises that a row of the values is RAVINE_LINEAR, RAVINE_CONVEX or RAVINE_CONCAVE. */
RAVINE_EXPORT void ravine_set_form(ravine_solver* solver, size_t row, int32_t form);

/* ---- The search ---------------------------------------------------------------------------- */

/* A stage's or a recipe's name, a file, or YAML text. */
RAVINE_EXPORT void ravine_set_pipeline(ravine_solver* solver, const char* pipeline);
/* Sets a key of the run file, such as "budget.evaluations" or "seed", to a value in YAML. */
RAVINE_EXPORT void ravine_set(ravine_solver* solver, const char* key, const char* value);
RAVINE_EXPORT void ravine_set_seed(ravine_solver* solver, uint64_t seed);
/* Keeps the run in a folder, which must be new or empty. If `resumes` is not 0, it may also hold an
 * earlier attempt, and the run goes on with that. */
RAVINE_EXPORT void ravine_set_out(ravine_solver* solver, const char* folder, int32_t resumes);
/* Answers from the calls in an earlier run's folder, where it can. */
RAVINE_EXPORT void ravine_set_reuse(ravine_solver* solver, const char* folder);
RAVINE_EXPORT void ravine_add_plugin_path(ravine_solver* solver, const char* folder);
/* A plugin that is part of this program, with the text of its manifest. It is not copied. */
RAVINE_EXPORT void ravine_add_plugin(ravine_solver* solver, const char* manifest,
                                     const ravine_plugin* plugin);

/* Called about ten times a second, with the best point's figures. Not 0 cancels the run. */
typedef int32_t (*ravine_progress)(void* data, int64_t cost, double objective, double violation);
RAVINE_EXPORT void ravine_set_progress(ravine_solver* solver, ravine_progress progress, void* data);
/* `level` is RAVINE_LOG_DETAIL, RAVINE_LOG_INFO or RAVINE_LOG_WARNING. */
typedef void (*ravine_log)(void* data, int32_t level, const char* text);
RAVINE_EXPORT void ravine_set_log(ravine_solver* solver, ravine_log log, void* data);

/* RAVINE_OK if there is a result, whatever its status. Otherwise see `ravine_error`. */
RAVINE_EXPORT ravine_code ravine_run(ravine_solver* solver);
/* Ends the run under way, or else the next. Safe from any thread, and from a signal handler. */
RAVINE_EXPORT void ravine_cancel(ravine_solver* solver);
/* What was wrong; empty if nothing was. */
RAVINE_EXPORT const char* ravine_error(const ravine_solver* solver);

/* ---- Ask and tell -------------------------------------------------------------------------- */

/* Begins a search, or hands over the answers told so far, and returns how many points are wanted
 * next. A point that was not told fails. 0: the search has ended, with a result or an error. */
RAVINE_EXPORT size_t ravine_ask(ravine_solver* solver);
/* Of the points asked for, counted from 0. NULL if there is no such point. */
RAVINE_EXPORT const double* ravine_point(const ravine_solver* solver, size_t point);
RAVINE_EXPORT int32_t ravine_wants_jacobian(const ravine_solver* solver, size_t point);
/* `values` is NULL for a point that failed. `jacobian` may be NULL unless it is wanted. */
RAVINE_EXPORT ravine_code ravine_tell(ravine_solver* solver, size_t point, const double* values,
                                      const double* jacobian);

/* ---- The result ---------------------------------------------------------------------------- */

/* With no result: RAVINE_FAILED, NaN, 0 or empty text. */
RAVINE_EXPORT ravine_status ravine_result_status(const ravine_solver* solver);
RAVINE_EXPORT const char* ravine_result_message(const ravine_solver* solver);
RAVINE_EXPORT double ravine_result_objective(const ravine_solver* solver);
RAVINE_EXPORT double ravine_result_violation(const ravine_solver* solver);
RAVINE_EXPORT int64_t ravine_result_cost(const ravine_solver* solver);
/* Writes up to `room` of the variables to `x`, and returns how many there are. */
RAVINE_EXPORT size_t ravine_result_x(const ravine_solver* solver, double* x, size_t room);
/* In the same way, for each constraint: the room that is left, which is negative where it is
 * broken; and what the objective gains if it is relaxed by 1, which is NaN where not known. */
RAVINE_EXPORT size_t ravine_result_margins(const ravine_solver* solver, double* margins,
                                           size_t room);
RAVINE_EXPORT size_t ravine_result_multipliers(const ravine_solver* solver, double* multipliers,
                                               size_t room);
/* For each variable of a RAVINE_FIT. NaN for one that is fixed or undetermined. */
RAVINE_EXPORT size_t ravine_result_standard_errors(const ravine_solver* solver, double* errors,
                                                   size_t room);
/* A criterion, or a model's output, at the answer. NaN if there is none of this name. */
RAVINE_EXPORT double ravine_result_output(const ravine_solver* solver, const char* name);
/* How many best trade-offs among the criteria were found. */
RAVINE_EXPORT size_t ravine_result_front_size(const ravine_solver* solver);
/* Of one of these, counted from 0: its variables and then its criteria, as `ravine_result_x` writes
 * them. It returns 0 if there is no such design. */
RAVINE_EXPORT size_t ravine_result_design(const ravine_solver* solver, size_t design,
                                          double* numbers, size_t room);
/* 0 on the ranks of an MPI job that only evaluated, and have no result. */
RAVINE_EXPORT int32_t ravine_result_is_steering(const ravine_solver* solver);
/* All of it, as `ravine run --json` prints it. */
RAVINE_EXPORT const char* ravine_result_json(const ravine_solver* solver);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */
#endif
