/* f = x² + exp(y) + z, with x + 2 y <= 1 and y z <= 1, in packed form. It is built once for each
 * NAME, and all but the honest one claim something false. */
#include <math.h>
#include <ravine/structure.h>
#include <string.h>

static int is(const char* name) { return strcmp(NAME, name) == 0; }

static ravine_code evaluate(const ravine_problem* problem, const ravine_batch* batch) {
  const int has_packed = batch->size >= sizeof *batch;
  (void)problem;
  for (size_t p = 0; p < batch->count; ++p) {
    const double x = batch->x[3 * p], y = batch->x[3 * p + 1], z = batch->x[3 * p + 2];
    batch->objective[p] = x * x + exp(y) + z;
    batch->constraints[2 * p] = x + 2 * y - 1 + (is("short-pattern") ? 1e-3 * z : 0);
    batch->constraints[2 * p + 1] = y * z - 1;
    if (batch->gradient != NULL) {
      const double gradient[] = {2 * x, exp(y), 1};
      memcpy(batch->gradient + 3 * p, gradient, sizeof gradient);
    }
    if (has_packed && batch->packed_constraint_jacobian != NULL) {
      const double entries[] = {1, 2, is("wrong-packing") ? y : z, is("wrong-packing") ? z : y};
      memcpy(batch->packed_constraint_jacobian + 4 * p, entries, sizeof entries);
    }
    if (has_packed && batch->packed_hessian != NULL) {
      const double* w = batch->weights + 3 * p;
      const double entries[] = {2 * w[0], w[0] * exp(y), is("wrong-packed-hessian") ? w[1] : w[2]};
      memcpy(batch->packed_hessian + 3 * p, entries, sizeof entries);
    }
  }
  return RAVINE_OK;
}

static const void* extension(const ravine_problem* problem, const char* name, uint32_t revision) {
  static const size_t jacobian_starts[] = {0, 2, 4}, jacobian_columns[] = {0, 1, 1, 2};
  static const size_t hessian_starts[] = {0, 1, 2, 3}, hessian_columns[] = {0, 1, 1};
  static const int32_t forms[2][2] = {{RAVINE_LINEAR, RAVINE_GENERAL},
                                      {RAVINE_LINEAR, RAVINE_LINEAR}};
#define STRUCTURE(objective, constraints)                                                         \
  {                                                                                               \
    .size = sizeof(ravine_structure), .hessian = {3, hessian_starts, hessian_columns},            \
    .constraint_jacobian = {2, jacobian_starts, jacobian_columns}, .objective_form = (objective), \
    .constraint_forms = (constraints)                                                             \
  }
  static const ravine_structure honest = STRUCTURE(RAVINE_CONVEX, forms[0]);
  static const ravine_structure not_concave = STRUCTURE(RAVINE_CONCAVE, forms[0]);
  static const ravine_structure not_linear = STRUCTURE(RAVINE_CONVEX, forms[1]);
  (void)problem;
  if (strcmp(name, RAVINE_STRUCTURE) != 0 || revision != RAVINE_STRUCTURE_REVISION) return NULL;
  return is("not-concave") ? &not_concave : is("not-linear") ? &not_linear : &honest;
}

static const ravine_problem* open_model(const ravine_setup* setup) {
  static const double lower[] = {-1, -1, 0};
  static const double upper[] = {2, 2, 2};
  static const ravine_problem problem = {.size = sizeof problem,
                                         .flags = RAVINE_GRADIENTS | RAVINE_HESSIANS,
                                         .evaluate = evaluate,
                                         .variable_count = 3,
                                         .lower = lower,
                                         .upper = upper,
                                         .constraint_count = 2,
                                         .extension = extension};
  (void)setup;
  return &problem;
}

static void close_model(const ravine_problem* problem) { (void)problem; }

const ravine_plugin* ravine_plugin_entry(void) {
  static const ravine_plugin plugin = {sizeof plugin, RAVINE_INTERFACE_VERSION, NAME,
                                       .open = open_model, .close = close_model};
  return &plugin;
}
