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

#include "numerics/fitting/lack_of_fit.hpp"
#include "numerics/restarts/restart_loop.hpp"
#include "numerics/sampling/incumbent.hpp"

namespace ravine {
namespace {

/// Where a bound is missing, starts are drawn up to this many magnitudes from the user's.
constexpr double radius = 8;
/// Ends are the best point again if they are this close to it, in place and in level.
constexpr double separation = 2e-5;
constexpr double level_of_best = 1e-4;
/// Minima whose levels differ by less than this share are counted as one.
constexpr double level_of_minima = 1e-5;
/// How often one search is taken up again after a check has led further down.
constexpr int most_resumptions = 10;
/// With this many distinct minima, there are probably more than restarts will find.
constexpr std::size_t many_minima = 6;

class Restarts : RestartLoop {
 public:
  explicit Restarts(Stage& stage)
      : RestartLoop(stage, radius, "uniform", separation),
        // The slack that feasibility allows shows in the objective.
        margin_(problem_.constraint_count() > 0 ? 1e-5 : 1e-7),
        chasing_(std::isfinite(stage.target())),
        incumbent_(stage, margin_) {}

  Ending run() {
    const Node in_doubt = stage_.option("in_doubt");
    adopt(search(stage_.candidates(), allowance(500)));
    const double patience = chasing_ && !in_doubt ? infinity : stage_.option("patience").number();
    run_rounds(patience);
    const bool doubtful = chasing_ || !is_sound() || minima_.size() >= many_minima;
    if (in_doubt && doubtful && !is_confirmed() && !is_final() && !has_spent_enough()) {
      const Outcome wide = run_child(in_doubt.pipeline(), {incumbent_.best()},
                                     chasing_ || !is_sound() ? 0 : spare_budget());
      if (improves(wide)) adopt(search(wide.candidates, 0));
    }
    if (verdict_.status == Status::budget) adopt(search({incumbent_.best()}, 0));
    return verdict_;
  }

 private:
  std::vector<Job> next_round(std::size_t /*most*/) override {
    if (is_final() || is_confirmed() || has_spent_enough()) return {};
    stage_.publish("restarts", searches() + 1);
    const Node alternate = stage_.option("alternate");
    // The kinds of start come round in sixes, and each search is to meet every kind.
    const bool alternates = alternate && (searches() + searches() / 6) % 2 == 0;
    Job restart((alternates ? alternate : stage_.option("pipeline")).pipeline(), problem_,
                {Candidate{starts_.in_turn(searches(), incumbent_.best().x)}});
    const bool must_spare = !chasing_ && is_sound();
    restart.limit(must_spare ? std::min(allowance(100), spare_budget()) : allowance(100));
    return only(std::move(restart));
  }

  void record(const Job& restart) override {
    constexpr double weight_of_crawl = 3;  // A search that had to be cut short was dear.
    const Outcome& end = restart.outcome;
    note_end(restart);
    if (improves(end)) {
      adopt(end);
      lead_ = 0;
      note_news();
    } else {
      lead_ += vote(end);
      note_no_news(end.status == Status::budget && is_sound() ? weight_of_crawl : 1);
    }
    stage_.report(incumbent_.best().x, incumbent_.best().objective,
                  {{"restart_cost", end.cost}, {"lead", lead_}, {"fruitless", fruitless()}});
  }

  /// Whether the best point needs no more restarts, or the budget allows none.
  bool is_confirmed() const {
    if (chasing_ || !is_sound()) return false;
    return lead_ >= stage_.option("agreement").number() || explains_data_ ||
           spare_budget() <= allowance(100) / 50;
  }

  /// Without an answer there is reason to go on for longer.
  bool has_spent_enough() const {
    const double allowed = stage_.option("spend").number_or(infinity) * (is_feasible() ? 1 : 2);
    return !chasing_ && static_cast<double>(stage_.cost()) >= allowed;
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
    Job job = search_from(std::move(starts));
    job.limit(budget);
    stage_.run(job);
    note_end(job);
    return std::move(job.outcome);
  }

  void note_end(const Job& search) {
    note_start_of(search);
    const Outcome& end = search.outcome;
    if (end.status != Status::converged || end.candidates.empty()) return;
    const auto is_level = [&](double known) {
      return same_.same_level(end.candidates[0].objective, known, level_of_minima);
    };
    if (minima_.size() < many_minima && std::none_of(minima_.begin(), minima_.end(), is_level)) {
      minima_.push_back(end.candidates[0].objective);
    }
  }

  /// Makes a search's end the best point, and follows any way down that the check finds from it.
  void adopt(Outcome end) {
    for (int resumption = 0;; ++resumption) {
      incumbent_.consider(end, same_.height());
      verdict_ = end;
      explains_data_ = false;
      const bool at_rest = end.status == Status::converged || end.status == Status::stalled;
      vanishes_ = at_rest && is_feasible() && residuals_vanish();
      if (vanishes_) verdict_ = converged("the residuals vanish to the model's precision");
      if (!at_rest || !is_feasible() || is_final() || resumption == most_resumptions) return;
      const Outcome check = run_child(stage_.option("check").pipeline(), {incumbent_.best()}, 0);
      const bool leads_down = incumbent_.consider(check, same_.height());
      check_cost_ = check.cost;
      verdict_ = check;
      explains_data_ = is_sound() && leaves_only_noise(problem_, incumbent_.best().x);
      if (check.status != Status::stalled || !leads_down) return;
      end = search({incumbent_.best()}, allowance(500));
    }
  }

  bool improves(const Outcome& end) const {
    if (end.candidates.empty()) return false;
    if (end.status == Status::unbounded) return true;
    if (is_sound() && is_at_best(end.candidates[0])) return false;
    return is_lower(end.candidates[0], incumbent_.best());
  }

  bool is_lower(const Candidate& a, const Candidate& b) const {
    return clearly_better(a, b, problem_.tolerance(), margin_, same_.height());
  }

  bool is_at_best(const Candidate& found) const {
    const Candidate& best = incumbent_.best();
    return same_.same_place(best, found) &&
           same_.same_level(found.objective, best.objective, level_of_best);
  }

  /// The same value at another place says little: it may be a symmetry, but also a plateau.
  double vote(const Outcome& end) const {
    if (end.candidates.empty()) return 0;
    const Candidate& found = end.candidates[0];
    if (is_at_best(found)) return 1;
    if (!is_lower(incumbent_.best(), found)) return 0.4;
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
    return verdict_.status == Status::unbounded || vanishes_ ||
           is_root(problem_, incumbent_.best());
  }

  /// Whether a sum of squares is as small as the errors in its terms, which makes it a global
  /// minimum. Equations have a test of their own.
  bool residuals_vanish() const {
    constexpr double worth_a_look = 1e-10;  // Of the objective at the start.
    const Candidate& best = incumbent_.best();
    if (problem_.residual_count() == 0 || problem_.is(RAVINE_EQUATIONS)) return false;
    if (best.objective == 0) return true;
    // Where a model's own error is large, as an ODE's is, the start may be the answer already.
    const bool is_precise = problem_.precision() < worth_a_look / 100;
    if (is_precise && best.objective > worth_a_look * same_.height()) return false;
    Point point = problem_.evaluate(best.x, Want::packed_residual_jacobian);
    if (point.failed) return false;
    const Pattern pattern = problem_.residual_pattern();
    Vector& terms = point.packed_residual_jacobian;
    for (std::size_t k = 0; k < terms.size(); ++k) terms[k] *= best.x[pattern.column(k)];
    return norm(point.residuals) <= 100 * problem_.precision() * norm(terms);
  }

  double margin_;  ///< Ends that differ by less than this share of the objective are level.
  bool chasing_;   ///< The run has a target.
  Incumbent incumbent_;
  double lead_ = 0;  ///< Of the votes for the best point over those against it.
  Ending verdict_;   ///< On the best point.
  bool explains_data_ = false;
  bool vanishes_ = false;
  std::int64_t check_cost_ = 0;
  Vector minima_;  ///< The values of the first few that were met.
};

Ending restart(Stage& stage) { return Restarts(stage).run(); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("restart", ravine::restart)
