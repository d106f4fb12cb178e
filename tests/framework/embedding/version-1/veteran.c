/* A method as it was built for version 1 of the interface, against the copy of plugin.h beside it.
 * Every later host must load it and serve it. Neither file may change. */
#include <math.h>
#include <ravine/plugin.h>

/* Takes one Newton step on a problem in one variable, and lets a child go on from there. */
static ravine_status run(const ravine_stage* stage, const ravine_sink* why) {
  const ravine_problem* problem = stage->problem;
  const double weight = 1;
  double x = stage->candidates[0]->x[0], value = 0, slope = 0, curvature = 0;
  int32_t status = RAVINE_POINT_OK;
  const ravine_batch batch = {.size = sizeof batch,
                              .count = 1,
                              .x = &x,
                              .status = &status,
                              .objective = &value,
                              .gradient = &slope,
                              .hessian = &curvature,
                              .weights = &weight};
  if (problem->evaluate(problem, &batch) != RAVINE_OK) return RAVINE_BUDGET;
  x = fmin(fmax(x - slope / curvature, problem->lower[0]), problem->upper[0]);
  const ravine_node stepped = {.size = sizeof stepped, .kind = RAVINE_NUMBER, .number = x};
  stage->publish(stage, "stepped_to", &stepped);

  const ravine_candidate start = {sizeof start, &x, NAN, 0, 0};
  const ravine_candidate* starts[] = {&start};
  ravine_job job = {.size = sizeof job,
                    .pipeline = stage->parse(stage, "brent", why),
                    .problem = problem,
                    .candidate_count = 1,
                    .candidates = starts};
  ravine_job* jobs[] = {&job};
  if (job.pipeline == NULL) return RAVINE_FAILED;
  if (stage->run(stage, jobs, 1, 1) != RAVINE_OK) return RAVINE_BUDGET;
  why->write(why->self, job.message);
  return job.status;
}

const ravine_plugin* ravine_plugin_entry(void) {
  static const ravine_plugin plugin = {sizeof plugin, 1, "veteran", .run = run};
  return &plugin;
}
