#include "numerics/restarts/restart_loop.hpp"

#include <cmath>

namespace ravine {

RestartLoop::RestartLoop(Stage& stage, double radius, std::string_view design, double separation)
    : stage_(stage),
      problem_(stage.problem()),
      starts_(stage, radius, design),
      same_(problem_, separation) {}

RestartLoop::Reason RestartLoop::run_rounds(double patience, std::size_t most_searches) {
  // Searches that cost nothing, because all their points were known, never reach a budget.
  const std::size_t most_free = std::isinf(patience) && most_searches == SIZE_MAX ? 20 : SIZE_MAX;
  for (std::size_t free_searches = 0;;) {
    if (fruitless_ >= patience || free_searches >= most_free) return Reason::fruitless;
    if (searches_ >= most_searches) return Reason::all_done;
    std::vector<Job> round = next_round(most_searches - searches_);
    if (round.empty()) return Reason::settled;
    try {
      stage_.run(round, round.size());
    } catch (const Stopped&) {
      record_cut_short(round);
      throw;
    }
    for (const Job& search : round) {
      ++searches_;
      free_searches = search.outcome.cost > 0 ? 0 : free_searches + 1;
      record(search);
    }
  }
}

Job RestartLoop::search_from(std::vector<Candidate> starts) const {
  return {stage_.option("pipeline").pipeline(), problem_, std::move(starts)};
}

std::vector<Job> RestartLoop::only(Job search) {
  std::vector<Job> round;
  round.push_back(std::move(search));
  return round;
}

/// A start that an earlier search has left may be a minimum already, and so is no height.
double RestartLoop::note_start_of(const Job& search) {
  const Candidate& start = search.starts()[0];
  if (!std::isnan(start.objective)) return start.objective;
  const double objective = problem_.evaluate(start.x).objective;
  same_.note_start(objective);
  return objective;
}

}  // namespace ravine
