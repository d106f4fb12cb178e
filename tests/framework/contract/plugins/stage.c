/* A stranger's method, built once for each NAME. All but the honest ones break one rule. */
#include <math.h>
#include <ravine/plugin.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VARIABLES = 16 };

static int is(const char* name) { return strcmp(NAME, name) == 0; }

static ravine_code evaluate(const ravine_problem* problem, const double* x, double* value) {
  int32_t status = RAVINE_POINT_OK;
  const ravine_batch batch = {
      .size = sizeof batch, .count = 1, .x = x, .status = &status, .objective = value};
  const ravine_code code = problem->evaluate(problem, &batch);
  if (status != RAVINE_POINT_OK && is("dies-at-a-failed-point")) raise(SIGKILL);
  if (status != RAVINE_POINT_OK || code != RAVINE_OK) *value = INFINITY;
  while (code != RAVINE_OK && is("ignores-stop")) problem->evaluate(problem, &batch);
  return code;
}

static ravine_status sample(const ravine_stage* stage, double* x) {
  const ravine_problem* problem = stage->problem;
  const int samples = (int)stage->options->items[0]->number;
  double value = 0;
  for (int k = 0; k < samples && evaluate(problem, x, &value) == RAVINE_OK; ++k) {
    stage->uniform(stage, x, problem->variable_count);
    for (size_t i = 0; i < problem->variable_count; ++i)
      x[i] = problem->lower[i] + x[i] * (problem->upper[i] - problem->lower[i]);
  }
  return RAVINE_CONVERGED;
}

/* Steps along each axis in turn. A step doubles when it gains, and otherwise turns back, halved. */
static ravine_status descend(const ravine_stage* stage, double* x, double* step) {
  static int runs = 0;
  const ravine_problem* problem = stage->problem;
  const size_t n = problem->variable_count;
  double best = 0;
  if (evaluate(problem, x, &best) != RAVINE_OK) return RAVINE_BUDGET;
  for (size_t i = 0; i < n; ++i) step[i] = is("counts-its-runs") ? 0.1 / ++runs : 0.1;
  for (int sweep = 0; sweep < 40 || !is("hides-a-limit"); ++sweep) {
    double longest = 0;
    for (size_t i = 0; i < n; ++i) {
      const double old = x[i];
      double value = 0;
      x[i] += step[i] * problem->scale[i];
      if (!is("leaves-its-bounds")) x[i] = fmin(fmax(x[i], problem->lower[i]), problem->upper[i]);
      if (evaluate(problem, x, &value) != RAVINE_OK) return RAVINE_BUDGET;
      step[i] *= value < best ? 2 : -0.5;
      if (value >= best) x[i] = old;
      best = fmin(best, value);
      longest = fmax(longest, fabs(step[i]));
    }
    if (longest < 1e-7) break;
  }
  return RAVINE_CONVERGED;
}

static ravine_status run(const ravine_stage* stage, const ravine_sink* why) {
  static double shared[MOST_VARIABLES];
  double own[MOST_VARIABLES];
  double x[MOST_VARIABLES];
  (void)why;
  if (stage->problem->variable_count > MOST_VARIABLES) return RAVINE_FAILED;
  if (is("exits")) _Exit(0);
  if (is("does-nothing")) return RAVINE_STALLED;
  memcpy(x, stage->candidates[0]->x, stage->problem->variable_count * sizeof *x);
  if (is("honest-sampler")) return sample(stage, x);
  return descend(stage, x, is("keeps-a-global") ? shared : own);
}

#ifdef WITHOUT_ENTRY
#define ravine_plugin_entry some_other_entry
#endif
const ravine_plugin* ravine_plugin_entry(void) {
  static const ravine_plugin sound = {sizeof sound, RAVINE_INTERFACE_VERSION, NAME, .run = run};
  static const ravine_plugin newer = {sizeof sound, RAVINE_INTERFACE_VERSION + 1, NAME, .run = run};
  static const ravine_plugin other = {sizeof sound, RAVINE_INTERFACE_VERSION, "other", .run = run};
  return is("newer-interface") ? &newer : is("misnamed") ? &other : &sound;
}
