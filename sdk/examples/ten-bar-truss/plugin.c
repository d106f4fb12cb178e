/* Presents the Fortran analysis in truss.f90 as a model. */
#include <ravine/plugin.h>

enum { BARS = 10, LIMITS = 36 };

/* The slopes may be NULL. Fortran's limit_slopes(bar, limit) is the host's order, row after row. */
void truss_analyse(const double* area, double* weight, double* limits, double* weight_slopes,
                   double* limit_slopes);

static ravine_code evaluate(const ravine_problem* problem, const ravine_batch* batch) {
  (void)problem;
  for (size_t p = 0; p < batch->count; ++p) {
    truss_analyse(
        batch->x + p * BARS, batch->objective + p, batch->constraints + p * LIMITS,
        batch->gradient ? batch->gradient + p * BARS : NULL,
        batch->constraint_jacobian ? batch->constraint_jacobian + p * LIMITS * BARS : NULL);
  }
  return RAVINE_OK;
}

#define EACH_BAR(name)                                                                            \
  name "[1]", name "[2]", name "[3]", name "[4]", name "[5]", name "[6]", name "[7]", name "[8]", \
      name "[9]", name "[10]"
#define EACH_NODE(along, across) \
  along "_1", across "_1", along "_2", across "_2", along "_3", across "_3", along "_4", across "_4"

static const ravine_problem* open_truss(const ravine_setup* setup) {
  static const char* const areas[BARS] = {EACH_BAR("area")};
  static const char* const limits[LIMITS] = {EACH_BAR("tension"), EACH_NODE("right", "up"),
                                             EACH_BAR("compression"), EACH_NODE("left", "down")};
  static const double lower[BARS] = {0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1};
  static const double upper[BARS] = {35, 35, 35, 35, 35, 35, 35, 35, 35, 35};
  static const ravine_problem problem = {.size = sizeof problem,
                                         .flags = RAVINE_GRADIENTS | RAVINE_CONCURRENT,
                                         .evaluate = evaluate,
                                         .variable_count = BARS,
                                         .variable_names = areas,
                                         .lower = lower,
                                         .upper = upper,
                                         .constraint_count = LIMITS,
                                         .constraint_names = limits};
  (void)setup;
  return &problem;
}

static void close_truss(const ravine_problem* problem) { (void)problem; }

const ravine_plugin* ravine_plugin_entry(void) {
  static const ravine_plugin plugin = {.size = sizeof plugin,
                                       .interface_version = RAVINE_INTERFACE_VERSION,
                                       .name = "ten-bar-truss",
                                       .open = open_truss,
                                       .close = close_truss};
  return &plugin;
}
