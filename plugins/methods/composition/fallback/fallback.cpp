// Pipelines in turn, until one of them settles the problem.
#include <ravine/plugin.hpp>

namespace ravine {
namespace {

Ending fallback(Stage& stage) {
  const Node pipelines = stage.option("pipelines");
  if (pipelines.size() == 0) pipelines.reject("list at least one pipeline");
  std::vector<Candidate> starts = stage.candidates();
  for (std::size_t tried = 1;; ++tried) {
    stage.publish("tried", tried);
    Outcome outcome = stage.run(pipelines.item(tried - 1).pipeline(), stage.problem(), starts);
    if (!outcome.candidates.empty()) starts = std::move(outcome.candidates);
    stage.keep(starts);
    const bool settled = outcome.status == Status::converged || outcome.status == Status::unbounded;
    if (settled || tried == pipelines.size()) return {outcome.status, outcome.message};
  }
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("fallback", ravine::fallback)
