/* f = x² y + exp(y) with x y <= 1, built once for each NAME. All but the honest one break a rule.
 */
#include <math.h>
#include <ravine/plugin.h>
#include <string.h>

static int is(const char* name) { return strcmp(NAME, name) == 0; }

static ravine_code evaluate(const ravine_problem* problem, const ravine_batch* batch) {
  static int calls = 0;
  (void)problem;
  for (size_t p = 0; p < batch->count; ++p) {
    const double x = batch->x[2 * p];
    const double y = batch->x[2 * p + 1];
    batch->objective[p] = x * x * y + exp(y) + (is("drifts") ? 1e-13 * ++calls : 0);
    batch->constraints[p] = x * y - 1;
    if (batch->gradient != NULL) {
      batch->gradient[2 * p] = 2 * x * y;
      batch->gradient[2 * p + 1] = x * x + (is("wrong-gradient") ? 1.01 : 1) * exp(y);
    }
    if (batch->constraint_jacobian != NULL) {
      batch->constraint_jacobian[2 * p] = is("wrong-jacobian") ? x : y;
      if (!is("leaves-a-gap")) batch->constraint_jacobian[2 * p + 1] = x;
    }
    if (batch->hessian != NULL) {
      const double* w = batch->weights + 2 * p;
      double* h = batch->hessian + 4 * p;
      h[0] = w[0] * 2 * y;
      h[1] = h[2] = w[0] * 2 * x + (is("wrong-hessian") ? 0 : w[1]);
      h[3] = w[0] * exp(y);
    }
  }
  return RAVINE_OK;
}

static const ravine_problem* open_model(const ravine_setup* setup) {
  static const double lower[] = {0.5, 0.5};
  static const double upper[] = {2, 2};
  static const ravine_problem problem = {.size = sizeof problem,
                                         .flags = RAVINE_GRADIENTS | RAVINE_HESSIANS,
                                         .evaluate = evaluate,
                                         .variable_count = 2,
                                         .lower = lower,
                                         .upper = upper,
                                         .constraint_count = 1};
  (void)setup;
  return &problem;
}

static void close_model(const ravine_problem* problem) { (void)problem; }

const ravine_plugin* ravine_plugin_entry(void) {
  static const ravine_plugin plugin = {sizeof plugin, RAVINE_INTERFACE_VERSION, NAME,
                                       .open = open_model, .close = close_model};
  return &plugin;
}
