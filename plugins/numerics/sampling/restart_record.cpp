#include "numerics/sampling/restart_record.hpp"

#include <cmath>

#include "numerics/sampling/incumbent.hpp"

namespace ravine {

RestartRecord::RestartRecord(const Stage& stage) : stage_(stage) { stage.publish("restarts", 0); }

std::optional<Ending> RestartRecord::close_run(const Outcome& outcome, bool counts) {
  constexpr double margin = 1e-6;
  const Candidate& found = outcome.candidates[0];
  const double feasibility = stage_.problem().tolerance();
  const bool progress = clearly_better(found, best_, feasibility, margin);
  const bool confirms = outcome.status == Status::converged && !std::isnan(found.objective) &&
                        !clearly_better(best_, found, feasibility, margin);
  if (progress || confirms) ending_ = {outcome.status, outcome.message};
  if (beats(found, best_, feasibility)) best_ = found;
  if (progress) {
    fruitless_ = 0;
  } else if (counts) {
    ++fruitless_;
  }

  if (restarts_ >= stage_.option("restarts").count_or(SIZE_MAX)) return ending_;
  if (is_root(stage_.problem(), best_)) return ending_;
  // A run that costs nothing has met only known points, and so would the next.
  const bool chasing = std::isfinite(stage_.target()) && outcome.cost > 0;
  if (!chasing && fruitless_ >= stage_.option("patience").count()) {
    return Ending{ending_.status, ending_.message + ", and restarts find no better point"};
  }
  stage_.publish("restarts", ++restarts_);
  return std::nullopt;
}

Fitness RestartRecord::fitness() const {
  if (std::isnan(best_.objective)) return {};
  return {best_.violation <= stage_.problem().tolerance() ? 0 : best_.violation, best_.objective};
}

}  // namespace ravine
