/* Compass search: try a step each way along each axis, and move to the first point that is better.
 * When none is, halve the step. */
#include <math.h>
#include <ravine/plugin.h>
#include <stdlib.h>
#include <string.h>

static double option(const ravine_node* options, const char* name) {
  for (size_t i = 0; i < options->count; ++i) {
    if (strcmp(options->keys[i]->text, name) == 0) return options->items[i]->number;
  }
  return NAN;
}

/* A point that fails has an infinite value here, so that any other is better. */
static ravine_code evaluate(const ravine_problem* problem, const double* x, double* value) {
  int32_t status = RAVINE_POINT_OK;
  const ravine_batch batch = {
      .size = sizeof batch, .count = 1, .x = x, .status = &status, .objective = value};
  const ravine_code code = problem->evaluate(problem, &batch);
  if (status != RAVINE_POINT_OK) *value = INFINITY;
  return code;
}

static ravine_status search(const ravine_stage* stage, double* x) {
  const ravine_problem* problem = stage->problem;
  const double tolerance = option(stage->options, "tolerance");
  double best = INFINITY;
  if (evaluate(problem, x, &best) != RAVINE_OK) return RAVINE_BUDGET;
  for (double step = 0.25; step > tolerance;) {
    const double before = best;
    for (size_t trial = 0; trial < 2 * problem->variable_count; ++trial) {
      const size_t i = trial / 2;
      const double old = x[i];
      const double moved = old + (trial % 2 == 0 ? step : -step) * problem->scale[i];
      x[i] = fmin(fmax(moved, problem->lower[i]), problem->upper[i]);
      double value = INFINITY;
      if (evaluate(problem, x, &value) != RAVINE_OK) return RAVINE_BUDGET;
      if (value >= best) x[i] = old;
      best = fmin(best, value);
    }
    if (best == before) step /= 2;
    const char* name = "step";
    const ravine_iteration row = {sizeof row, x, best, 1, &name, &step};
    stage->report(stage, &row);
  }
  return isfinite(best) ? RAVINE_CONVERGED : RAVINE_STALLED;
}

static ravine_status run(const ravine_stage* stage, const ravine_sink* why) {
  const size_t bytes = stage->problem->variable_count * sizeof(double);
  double* x = malloc(bytes);
  why->write(why->self, x != NULL ? "the step is below the tolerance" : "out of memory");
  if (x == NULL) return RAVINE_FAILED;
  memcpy(x, stage->candidates[0]->x, bytes);
  const ravine_status status = search(stage, x);
  free(x);
  return status;
}

const ravine_plugin* ravine_plugin_entry(void) {
  static const ravine_plugin plugin = {.size = sizeof plugin,
                                       .interface_version = RAVINE_INTERFACE_VERSION,
                                       .name = "my-method",
                                       .run = run};
  return &plugin;
}
