// A local search, and then restarts for as long as its answer is in doubt.
//
// Every new best point is checked. If the check finds a way down, as from a saddle, the search goes
// on from there. The restarts then vote: one that ends at the best value is for it, any other is
// against. A clear lead ends the stage early; without one it takes a long run of fruitless
// restarts.

#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>
#include <string>

#include "new_start.hpp"
#include "numerics/incumbent.hpp"

namespace ravine {
namespace {

/// Ends that differ by less than this share of the objective are the same answer.
constexpr double same_value = 1e-7;
/// How often one search is taken up again after a check has led further down.
constexpr int most_resumptions = 10;
/// Restarts in a row that may cost nothing, because all their points were known.
constexpr std::size_t most_free_restarts = 20;

class Restarts {
 public:
  explicit Restarts(Stage& stage)
      : stage_(stage), problem_(stage.problem()), incumbent_(stage, same_value) {}

  Ending run() {
    const auto agreement = static_cast<std::int64_t>(stage_.option("agreement").count());
    const std::size_t patience = stage_.option("patience").count();
    const bool chasing = std::isfinite(stage_.target());
    adopt(search(stage_.candidates(), patience > 0 ? allowance(1000) : 0));

    std::int64_t lead = 0;
    std::size_t fruitless = 0;
    std::size_t free_restarts = 0;
    for (std::size_t number = 0; !is_final() && free_restarts < most_free_restarts; ++number) {
      if (!chasing && (fruitless >= patience || (lead >= agreement && is_sound()))) break;
      stage_.publish("restarts", number + 1);
      const Outcome outcome =
          search({Candidate{new_start(stage_, number, incumbent_.best().x)}}, allowance(150));
      if (improves(outcome)) {
        adopt(outcome);
        lead = 0;
        fruitless = 0;
      } else {
        lead += agrees(outcome) ? 1 : -1;
        ++fruitless;
      }
      free_restarts = outcome.cost > 0 ? 0 : free_restarts + 1;
      stage_.report(incumbent_.best().x, incumbent_.best().objective,
                    {{"restart_cost", outcome.cost}, {"lead", lead}, {"fruitless", fruitless}});
    }
    if (verdict_.status == Status::budget) adopt(search({incumbent_.best()}, 0));
    return verdict_;
  }

 private:
  /// The cost of about this many iterations. A search that crawls must not use up the budget.
  std::int64_t allowance(std::int64_t iterations) const {
    const auto n = static_cast<std::int64_t>(problem_.size());
    return (iterations + 10 * n) * (problem_.has_exact_gradients() ? 3 : n + 2);
  }

  Outcome run_child(Pipeline pipeline, std::vector<Candidate> starts, std::int64_t budget) {
    Job job(pipeline, problem_, std::move(starts));
    job.limit(budget);
    stage_.run(job);
    return std::move(job.outcome);
  }

  Outcome search(std::vector<Candidate> starts, std::int64_t budget) {
    return run_child(stage_.option("pipeline").pipeline(), std::move(starts), budget);
  }

  /// Makes a search's end the best point, and follows any way down that the check finds from it.
  void adopt(Outcome outcome) {
    for (int resumption = 0;; ++resumption) {
      incumbent_.consider(outcome);
      verdict_ = outcome;
      const bool at_rest = outcome.status == Status::converged || outcome.status == Status::stalled;
      if (!at_rest || !is_feasible() || is_final() || resumption == most_resumptions) return;
      const Outcome check = run_child(stage_.option("check").pipeline(), {incumbent_.best()}, 0);
      const bool leads_down = better(check, incumbent_.best());
      incumbent_.consider(check);
      verdict_ = check;
      if (check.status != Status::stalled || !leads_down) return;
      outcome = search({incumbent_.best()}, allowance(1000));
    }
  }

  bool better(const Outcome& outcome, const Candidate& than) const {
    return !outcome.candidates.empty() && beats(outcome.candidates[0], than, problem_.tolerance());
  }

  bool improves(const Outcome& outcome) const {
    return outcome.status == Status::unbounded ||
           (!outcome.candidates.empty() && clearly_better(outcome.candidates[0], incumbent_.best(),
                                                          problem_.tolerance(), margin()));
  }

  bool agrees(const Outcome& outcome) const {
    return !outcome.candidates.empty() && !clearly_better(incumbent_.best(), outcome.candidates[0],
                                                          problem_.tolerance(), margin());
  }

  /// The slack that feasibility allows shows in the objective.
  double margin() const { return problem_.constraint_count() > 0 ? 1e-5 : same_value; }

  bool is_feasible() const {
    const Candidate& best = incumbent_.best();
    return !std::isnan(best.objective) && best.violation <= problem_.tolerance();
  }

  /// Whether the best point could be the answer.
  bool is_sound() const {
    return verdict_.status == Status::converged && is_feasible() && !problem_.is(RAVINE_EQUATIONS);
  }

  /// Whether no point can be better.
  bool is_final() const {
    if (verdict_.status == Status::budget) return false;
    return verdict_.status == Status::unbounded || is_root(problem_, incumbent_.best());
  }

  Stage& stage_;
  const Problem& problem_;
  Incumbent incumbent_;
  Ending verdict_;  ///< On the best point.
};

Ending restart(Stage& stage) { return Restarts(stage).run(); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("restart", ravine::restart)
