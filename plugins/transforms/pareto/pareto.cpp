// Traces the Pareto front: by a sweep of folds if an option asks for one, and else by a search that
// finds out which moves suit the problem.
#include <ravine/plugin.hpp>

#include "search.hpp"
#include "sweep.hpp"

namespace ravine::fronts {
namespace {

Ending pareto(Stage& stage) {
  for (const char* option : {"points", "fold", "pipeline", "finish"}) {
    if (stage.option(option)) return sweep_folds(stage);
  }
  return search_front(stage);
}

}  // namespace
}  // namespace ravine::fronts

RAVINE_STAGE("pareto", ravine::fronts::pareto)
