// A local search, and then restarts for as long as its answer is in doubt.
//
// Every new best point is checked. If the check finds a way down, as from a saddle, the search goes
// on from there. The restarts then vote: one that comes back to the best point is for it, and one
// that ends higher is against. A clear lead ends the stage early. Without one it takes a long run
// of fruitless restarts, and if those met many minima, a wider search has the last word.
//
// A fit that leaves only noise needs no vote. Restarts could only return its mirror image, with the
// roles of its terms exchanged.

#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>

#include "new_start.hpp"
#include "numerics/fitting/lack_of_fit.hpp"
#include "numerics/sampling/incumbent.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

/// Ends within this relative distance are the same point.
constexpr double same_place = 1e-4;
/// How often one search is taken up again after a check has led further down.
constexpr int most_resumptions = 10;
/// Restarts in a row that may cost nothing, because all their points were known.
constexpr std::size_t most_free_restarts = 20;
/// With this many distinct minima, there are probably more than restarts will find.
constexpr std::size_t many_minima = 6;

class Restarts {
 public:
  explicit Restarts(Stage& stage)
      : stage_(stage),
        problem_(stage.problem()),
        // The slack that feasibility allows shows in the objective.
        margin_(problem_.constraint_count() > 0 ? 1e-5 : 1e-7),
        incumbent_(stage, margin_) {}

  Ending run() {
    const bool chasing = std::isfinite(stage_.target());
    const Node in_doubt = stage_.option("in_doubt");
    adopt(search(stage_.candidates(), allowance(500)));
    const bool carried = hold_vote(chasing, chasing && !in_doubt);
    const bool doubtful = chasing || !is_sound() || minima_.size() >= many_minima;
    if (in_doubt && !carried && doubtful && !is_final()) {
      const Outcome wide = run_child(in_doubt.pipeline(), {incumbent_.best()},
                                     chasing || !is_sound() ? 0 : spare_budget());
      if (improves(wide)) adopt(search(wide.candidates, 0));
    }
    if (verdict_.status == Status::budget) adopt(search({incumbent_.best()}, 0));
    return verdict_;
  }

 private:
  /// Runs the restarts. Returns whether they have confirmed the best point.
  bool hold_vote(bool chasing, bool endless) {
    const double agreement = stage_.option("agreement").number();
    const double patience = stage_.option("patience").number();
    double lead = 0;
    double fruitless = 0;
    std::size_t free_restarts = 0;
    for (std::size_t number = 0; !is_final() && free_restarts < most_free_restarts; ++number) {
      std::int64_t budget = allowance(100);
      if (!chasing && is_sound()) {
        budget = std::min(budget, spare_budget());
        if (lead >= agreement || explains_data_ || budget <= allowance(100) / 50) return true;
      }
      if (fruitless >= patience && !endless) break;

      stage_.publish("restarts", number + 1);
      const Outcome end =
          search({Candidate{new_start(stage_, number, incumbent_.best().x)}}, budget);
      if (improves(end)) {
        adopt(end);
        lead = 0;
        fruitless = 0;
      } else {
        lead += vote(end);
        fruitless += end.status == Status::budget && is_sound() ? 3 : 1;  // A crawl is dear.
      }
      free_restarts = end.cost > 0 ? 0 : free_restarts + 1;
      stage_.report(incumbent_.best().x, incumbent_.best().objective,
                    {{"restart_cost", end.cost}, {"lead", lead}, {"fruitless", fruitless}});
    }
    return false;
  }

  /// The cost of about this many iterations. A search that crawls must not use up the budget.
  std::int64_t allowance(std::int64_t iterations) const {
    const auto n = static_cast<std::int64_t>(problem_.size());
    return (iterations + 10 * n) * (problem_.has_exact_gradients() ? 3 : n + 2);
  }

  /// What one more search may cost, so that enough is left to finish and check its answer.
  std::int64_t spare_budget() const {
    return std::max<std::int64_t>((stage_.budget_left() - 2 * check_cost_) / 2, 1);
  }

  Outcome run_child(Pipeline pipeline, std::vector<Candidate> starts, std::int64_t budget) {
    Job job(pipeline, problem_, std::move(starts));
    job.limit(budget);
    stage_.run(job);
    return std::move(job.outcome);
  }

  Outcome search(std::vector<Candidate> starts, std::int64_t budget) {
    Outcome end = run_child(stage_.option("pipeline").pipeline(), std::move(starts), budget);
    if (end.status == Status::converged && !end.candidates.empty()) note_minimum(end.candidates[0]);
    return end;
  }

  void note_minimum(const Candidate& found) {
    const auto is_level = [&](double known) {
      return std::abs(found.objective - known) <= 1e-5 * (std::abs(known) + 1e-5);
    };
    if (minima_.size() < many_minima && std::none_of(minima_.begin(), minima_.end(), is_level)) {
      minima_.push_back(found.objective);
    }
  }

  /// Makes a search's end the best point, and follows any way down that the check finds from it.
  void adopt(Outcome end) {
    for (int resumption = 0;; ++resumption) {
      incumbent_.consider(end);
      verdict_ = end;
      explains_data_ = false;
      const bool at_rest = end.status == Status::converged || end.status == Status::stalled;
      if (!at_rest || !is_feasible() || is_final() || resumption == most_resumptions) return;
      const Outcome check = run_child(stage_.option("check").pipeline(), {incumbent_.best()}, 0);
      const bool leads_down = incumbent_.consider(check);
      check_cost_ = check.cost;
      verdict_ = check;
      explains_data_ = is_sound() && leaves_only_noise(problem_, incumbent_.best().x);
      if (check.status != Status::stalled || !leads_down) return;
      end = search({incumbent_.best()}, allowance(500));
    }
  }

  bool improves(const Outcome& end) const {
    if (end.candidates.empty()) return false;
    const Candidate& best = incumbent_.best();
    if (end.status == Status::unbounded) return true;
    if (is_sound() && is_at_best(end.candidates[0])) return false;
    return clearly_better(end.candidates[0], best, problem_.tolerance(), margin_);
  }

  bool is_at_best(const Candidate& found) const {
    const Candidate& best = incumbent_.best();
    return relative_distance(problem_, best.x, found.x) <= same_place &&
           std::abs(found.objective - best.objective) <=
               1e-4 * std::max(std::abs(best.objective), 1e-4);
  }

  /// The same value at another place says little: it may be a symmetry, but also a plateau.
  double vote(const Outcome& end) const {
    if (end.candidates.empty()) return 0;
    const Candidate& found = end.candidates[0];
    if (is_at_best(found)) return 1;
    if (!clearly_better(incumbent_.best(), found, problem_.tolerance(), margin_)) return 0.4;
    return end.status == Status::converged ? -1 : -0.5;
  }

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
    const bool vanishes = is_sound() && problem_.residual_count() > 0 &&
                          std::sqrt(incumbent_.best().objective) <= 1e-8 * problem_.tolerance();
    return verdict_.status == Status::unbounded || vanishes || is_root(problem_, incumbent_.best());
  }

  Stage& stage_;
  const Problem& problem_;
  double margin_;  ///< Ends that differ by less than this share of the objective are level.
  Incumbent incumbent_;
  Ending verdict_;  ///< On the best point.
  bool explains_data_ = false;
  std::int64_t check_cost_ = 0;
  Vector minima_;  ///< The values of the first few that were met.
};

Ending restart(Stage& stage) { return Restarts(stage).run(); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("restart", ravine::restart)
