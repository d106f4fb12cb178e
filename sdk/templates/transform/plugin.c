/* Divides the objective by its size at the start, and runs a child pipeline on that problem. */
#include <math.h>
#include <ravine/plugin.h>
#include <string.h>

typedef struct division {
  const ravine_problem* parent;
  double size;
} division;

static ravine_code evaluate(const ravine_problem* problem, const ravine_batch* batch) {
  const division* self = problem->self;
  ravine_batch passed = *batch;
  passed.size = sizeof passed;
  passed.residuals = passed.residual_jacobian = NULL; /* The parent may have some; we have none. */
  const ravine_code code = self->parent->evaluate(self->parent, &passed);
  if (code != RAVINE_OK) return code;
  for (size_t p = 0; p < batch->count; ++p) batch->objective[p] /= self->size;
  for (size_t k = 0; batch->gradient != NULL && k < batch->count * problem->variable_count; ++k)
    batch->gradient[k] /= self->size;
  return RAVINE_OK;
}

static ravine_status run(const ravine_stage* stage, const ravine_sink* why) {
  double value = 0;
  int32_t status = RAVINE_POINT_OK;
  const ravine_candidate start = {sizeof start, stage->candidates[0]->x, NAN, 0, 0};
  const ravine_batch batch = {
      .size = sizeof batch, .count = 1, .x = start.x, .status = &status, .objective = &value};
  if (stage->problem->evaluate(stage->problem, &batch) != RAVINE_OK) return RAVINE_BUDGET;
  division self = {stage->problem, status == RAVINE_POINT_OK && value != 0 ? fabs(value) : 1};

  ravine_problem divided = *stage->problem;
  divided.size = sizeof divided;
  divided.self = &self;
  divided.evaluate = evaluate;
  divided.extension = NULL;
  divided.residual_count = divided.criterion_count = 0; /* The new objective is no sum of these. */
  /* The host will make Hessians from the gradients. */
  divided.flags &= ~(uint32_t)(RAVINE_HESSIANS | RAVINE_EQUATIONS | RAVINE_FIT);

  const ravine_candidate* starts[] = {&start};
  ravine_job job = {
      .size = sizeof job, .problem = &divided, .candidate_count = 1, .candidates = starts};
  for (size_t i = 0; i < stage->options->count; ++i) {
    if (strcmp(stage->options->keys[i]->text, "pipeline") == 0)
      job.pipeline = stage->options->items[i]->pipeline;
  }
  ravine_job* jobs[] = {&job};
  /* The host sees every point that the child tries, so there is no answer to map back. */
  if (stage->run(stage, jobs, 1, 1) != RAVINE_OK) return RAVINE_BUDGET;
  why->write(why->self, job.message);
  return job.status;
}

const ravine_plugin* ravine_plugin_entry(void) {
  static const ravine_plugin plugin = {.size = sizeof plugin,
                                       .interface_version = RAVINE_INTERFACE_VERSION,
                                       .name = "my-transform",
                                       .run = run};
  return &plugin;
}
