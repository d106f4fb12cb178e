/* The (1+1) evolution strategy. A parent has one child, a normal step of size sigma away, and the
 * better of the two lives on. Sigma grows after a success and shrinks after a failure, by factors
 * that balance when one step in five succeeds. */
#include <math.h>
#include <ravine/plugin.h>
#include <stdlib.h>
#include <string.h>

static ravine_status evolve(const ravine_stage* stage, double* parent, double* child) {
  const ravine_problem* problem = stage->problem;
  const size_t n = problem->variable_count;
  const double tolerance = stage->options->items[0]->number; /* The manifest's only option. */
  const double growth = exp(1 / sqrt((double)n + 1));
  double best = INFINITY;
  double value = NAN;
  int32_t status = RAVINE_POINT_OK;
  const ravine_batch batch = {
      .size = sizeof batch, .count = 1, .x = child, .status = &status, .objective = &value};

  memcpy(parent, stage->candidates[0]->x, n * sizeof *parent);
  memcpy(child, parent, n * sizeof *child); /* The first child is the start itself. */
  for (double sigma = 0.1; sigma > tolerance;) {
    if (problem->evaluate(problem, &batch) != RAVINE_OK) return RAVINE_BUDGET;
    const int is_better = status == RAVINE_POINT_OK && value < best;
    if (is_better) {
      best = value;
      memcpy(parent, child, n * sizeof *parent);
    }
    sigma *= is_better ? growth : pow(growth, -0.25);
    const char* name = "sigma";
    const ravine_iteration row = {sizeof row, parent, best, 1, &name, &sigma};
    stage->report(stage, &row);

    stage->normal(stage, child, n); /* The host's stream follows from the run's seed. */
    for (size_t i = 0; i < n; ++i) {
      const double moved = parent[i] + sigma * problem->scale[i] * child[i];
      child[i] = fmin(fmax(moved, problem->lower[i]), problem->upper[i]);
    }
  }
  return isfinite(best) ? RAVINE_CONVERGED : RAVINE_STALLED;
}

static ravine_status run(const ravine_stage* stage, const ravine_sink* why) {
  const size_t n = stage->problem->variable_count;
  double* points = malloc(2 * n * sizeof *points);
  if (points == NULL) {
    why->write(why->self, "out of memory");
    return RAVINE_FAILED;
  }
  const ravine_status status = evolve(stage, points, points + n);
  free(points);
  why->write(why->self, "sigma is below the tolerance");
  return status;
}

const ravine_plugin* ravine_plugin_entry(void) {
  static const ravine_plugin plugin = {
      .size = sizeof plugin,
      .interface_version = RAVINE_INTERFACE_VERSION,
      .name = "one-plus-one",
      .run = run,
  };
  return &plugin;
}
