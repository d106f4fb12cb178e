/* A transform and a model as they were built for version 1 of the interface, against the copy of
 * plugin.h beside them. Each struct that they hand over lies alone on the heap, in exactly its
 * length of that time, so that a sanitizer sees a host that reads or writes beyond it. This file
 * may not change. */
#include <math.h>
#include <ravine/plugin.h>
#include <stdlib.h>
#include <string.h>

#define COPY(original) memcpy(malloc(sizeof *(original)), (original), sizeof *(original))

#ifdef ELDER_MODEL

/* (x - 1)² + (y - 2)², with x + y <= 2. */
static ravine_code evaluate(const ravine_problem* problem, const ravine_batch* batch) {
  (void)problem;
  for (size_t p = 0; p < batch->count; ++p) {
    const double x = batch->x[2 * p], y = batch->x[2 * p + 1];
    batch->objective[p] = (x - 1) * (x - 1) + (y - 2) * (y - 2);
    batch->constraints[p] = x + y - 2;
    for (size_t i = 0; i < 2; ++i) {
      if (batch->gradient != NULL) batch->gradient[2 * p + i] = 2 * (i == 0 ? x - 1 : y - 2);
      if (batch->constraint_jacobian != NULL) batch->constraint_jacobian[2 * p + i] = 1;
    }
  }
  return RAVINE_OK;
}

static const ravine_problem* open_model(const ravine_setup* setup) {
  const ravine_problem problem = {.size = sizeof problem,
                                  .flags = RAVINE_GRADIENTS,
                                  .evaluate = evaluate,
                                  .variable_count = 2,
                                  .constraint_count = 1};
  (void)setup;
  return COPY(&problem);
}

static void close_model(const ravine_problem* problem) { free((void*)problem); }

const ravine_plugin* ravine_plugin_entry(void) {
  static const ravine_plugin plugin = {sizeof plugin, 1, "elder-model", .open = open_model,
                                       .close = close_model};
  return &plugin;
}

#else

/* Adds x[1]⁴ to the objective. It copies the host's batch with the host's `size` in it. */
static ravine_code evaluate(const ravine_problem* problem, const ravine_batch* batch) {
  const ravine_problem* parent = problem->self;
  if (batch->size > sizeof *batch) return RAVINE_ERROR;
  ravine_batch* passed = COPY(batch);
  const ravine_code code = parent->evaluate(parent, passed);
  free(passed);
  for (size_t p = 0; code == RAVINE_OK && p < batch->count; ++p) {
    const size_t at = p * problem->variable_count;
    batch->objective[p] += pow(batch->x[at], 4);
    if (batch->gradient != NULL) batch->gradient[at] += 4 * pow(batch->x[at], 3);
  }
  return code;
}

static const void* pass_on(const ravine_problem* problem, const char* name, uint32_t revision) {
  const ravine_problem* parent = problem->self;
  return parent->extension != NULL ? parent->extension(parent, name, revision) : NULL;
}

/* Runs its child twice: with the host's `extension` left in its copy of the problem, and with one
 * that passes every question on. */
static ravine_status run(const ravine_stage* stage, const ravine_sink* why) {
  ravine_problem* changed = COPY(stage->problem);
  changed->self = (void*)stage->problem;
  changed->evaluate = evaluate;
  changed->flags &= ~(uint32_t)RAVINE_HESSIANS;
  const ravine_candidate* start = COPY(stage->candidates[0]);
  const ravine_iteration row = {.size = sizeof row, .x = start->x};
  ravine_iteration* reported = COPY(&row);
  stage->report(stage, reported);
  stage->keep(stage, &start, 1);

  ravine_status status = RAVINE_CONVERGED;
  for (int round = 0; round < 2 && status == RAVINE_CONVERGED; ++round) {
    const ravine_job wanted = {.size = sizeof wanted,
                               .pipeline = stage->options->items[0]->pipeline,
                               .problem = changed,
                               .candidate_count = 1,
                               .candidates = &start};
    ravine_job* job = COPY(&wanted);
    status = stage->run(stage, &job, 1, 1) == RAVINE_OK ? job->status : RAVINE_BUDGET;
    why->write(why->self, job->message);
    if (job->result_count > 0) {
      const ravine_node found = {
          .size = sizeof found, .kind = RAVINE_NUMBER, .number = job->results[0]->objective};
      ravine_node* finding = COPY(&found);
      stage->publish(stage, "least", finding);
      free(finding);
    }
    free(job);
    changed->extension = pass_on;
  }
  free(reported);
  free((void*)start);
  free(changed);
  return status;
}

const ravine_plugin* ravine_plugin_entry(void) {
  static const ravine_plugin plugin = {sizeof plugin, 1, "elder-transform", .run = run};
  return &plugin;
}

#endif
