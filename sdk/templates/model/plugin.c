/* A can of radius r and height h: the least metal that holds a given volume. */
#include <ravine/plugin.h>
#include <stdlib.h>
#include <string.h>

static const double pi = 3.14159265358979323846;

typedef struct can {
  ravine_problem problem;
  double volume;
} can;

static ravine_code evaluate(const ravine_problem* problem, const ravine_batch* batch) {
  const double volume = ((const can*)problem->self)->volume;
  for (size_t p = 0; p < batch->count; ++p) {
    const double r = batch->x[2 * p];
    const double h = batch->x[2 * p + 1];
    batch->objective[p] = 2 * pi * r * (r + h);
    batch->constraints[p] = 1 - pi * r * r * h / volume; /* It holds where this is <= 0. */
    if (batch->gradient != NULL) {
      batch->gradient[2 * p] = 2 * pi * (2 * r + h);
      batch->gradient[2 * p + 1] = 2 * pi * r;
    }
    if (batch->constraint_jacobian != NULL) {
      batch->constraint_jacobian[2 * p] = -2 * pi * r * h / volume;
      batch->constraint_jacobian[2 * p + 1] = -pi * r * r / volume;
    }
  }
  return RAVINE_OK;
}

static const ravine_problem* open_can(const ravine_setup* setup) {
  static const char* const variables[] = {"r", "h"};
  static const char* const constraints[] = {"holds"};
  static const double lower[] = {1, 1};
  static const double upper[] = {20, 40};
  can* self = calloc(1, sizeof *self);
  if (self == NULL) return NULL;
  for (size_t i = 0; i < setup->options->count; ++i) {
    if (strcmp(setup->options->keys[i]->text, "volume") == 0)
      self->volume = setup->options->items[i]->number;
  }
  self->problem = (ravine_problem){.size = sizeof(ravine_problem),
                                   .self = self,
                                   .flags = RAVINE_GRADIENTS | RAVINE_CONCURRENT,
                                   .evaluate = evaluate,
                                   .variable_count = 2,
                                   .variable_names = variables,
                                   .lower = lower,
                                   .upper = upper,
                                   .constraint_count = 1,
                                   .constraint_names = constraints};
  return &self->problem;
}

static void close_can(const ravine_problem* problem) { free(problem->self); }

const ravine_plugin* ravine_plugin_entry(void) {
  static const ravine_plugin plugin = {.size = sizeof plugin,
                                       .interface_version = RAVINE_INTERFACE_VERSION,
                                       .name = "my-model",
                                       .open = open_can,
                                       .close = close_can};
  return &plugin;
}
