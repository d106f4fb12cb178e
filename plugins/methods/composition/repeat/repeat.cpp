// Rounds of a child pipeline, until they stop finding better points.
//
// Rounds from the best point renew a method whose model or simplex has worn out. Rounds from
// random points are restarts. Rounds from near the best point are monotonic basin hopping.

#include <cmath>
#include <optional>
#include <ravine/plugin.hpp>
#include <string>

#include "numerics/restarts/restart_loop.hpp"
#include "numerics/sampling/incumbent.hpp"

namespace ravine {
namespace {

/// Ends that lie within this share of the box are the same minimum.
constexpr double separation = 1e-3;

class Repeat : RestartLoop {
 public:
  explicit Repeat(Stage& stage)
      : RestartLoop(stage, stage.option("radius").number(), "uniform", separation),
        margin_(stage.option("tolerance").number()),
        in_doubt_(stage.option("in_doubt")),
        incumbent_(stage, margin_) {}

  Ending run() {
    const bool chasing = stage_.option("chase_target").flag() && std::isfinite(stage_.target());
    const double patience = chasing && !in_doubt_ ? infinity : stage_.option("patience").number();
    const Reason reason = run_rounds(patience, stage_.option("rounds").count_or(SIZE_MAX));
    if (unbounded_) return *unbounded_;
    // A target that the rounds cannot reach is a reason to doubt too.
    if (doubt_ || (in_doubt_ && chasing && reason == Reason::fruitless)) return hand_over();
    if (reason == Reason::settled) return converged("the equations are solved");
    return incumbent_.ending(reason == Reason::all_done ? "all rounds are done" : no_progress());
  }

 private:
  std::vector<Job> next_round(std::size_t /*most*/) override {
    if (unbounded_ || doubt_ || is_root(problem_, incumbent_.best())) return {};
    stage_.publish("rounds", searches() + 1);
    Job search = search_from(next_starts());
    if (stage_.option("verify").flag()) search.verify();
    limit_effort(stage_, search);
    return only(std::move(search));
  }

  std::vector<Candidate> next_starts() {
    const std::string_view from = stage_.option("from").text();
    if (from == "random") return {Candidate{starts_.anywhere(1)[0]}};
    if (from == "nearby") return {starts_.near(incumbent_.best().x)};
    if (from == "start" || searches() == 0) return stage_.candidates();
    return {incumbent_.best()};
  }

  void record(const Job& search) override {
    const double began_at = note_start_of(search);
    if (same_.height() == 0) same_.note_start(began_at);
    doubt_ = in_doubt_ && raises_doubt(search.outcome, began_at);
    if (incumbent_.consider(search.outcome, same_.height())) {
      note_news();
    } else {
      note_no_news();
    }
    if (search.outcome.status == Status::unbounded) unbounded_ = search.outcome;
    stage_.report(incumbent_.best().x, incumbent_.best().objective,
                  {{"round_cost", search.outcome.cost}, {"fruitless", fruitless()}});
  }

  /// Whether a round has ended at another level than the best point, or has stood still elsewhere,
  /// as on a plateau. To come down to the same level at another place shows only a symmetry.
  bool raises_doubt(const Outcome& round, double began_at) const {
    const Candidate& best = incumbent_.best();
    if (round.candidates.empty() || std::isnan(best.objective)) return false;
    const Candidate& end = round.candidates[0];
    const bool is_feasible = best.violation <= problem_.tolerance();
    if ((end.violation <= problem_.tolerance()) != is_feasible) return true;

    // The slack that feasibility allows shows in the objective, so under constraints the place
    // counts.
    const bool is_constrained = problem_.constraint_count() > 0;
    const bool is_near = same_.same_place(best, end);
    if (is_near && is_constrained) return false;
    const double margin = margin_ * (is_constrained ? 10 : 1);
    if (!same_.same_level(end.objective, best.objective, margin)) return true;
    return !is_near && (!is_feasible || same_.same_level(began_at, end.objective, margin));
  }

  Ending hand_over() {
    const Outcome outcome = stage_.run(in_doubt_.pipeline(), problem_, {incumbent_.best()});
    incumbent_.consider(outcome, same_.height());
    if (outcome.status == Status::unbounded) return outcome;
    return incumbent_.ending(outcome.message);
  }

  std::string no_progress() const {
    const auto rounds = static_cast<std::size_t>(fruitless());
    if (rounds == 1) return "the last round found no better point";
    return "the last " + std::to_string(rounds) + " rounds found no better point";
  }

  double margin_;  ///< Ends that differ by less than this share of the objective are level.
  Node in_doubt_;
  Incumbent incumbent_;
  bool doubt_ = false;
  std::optional<Ending> unbounded_;
};

Ending repeat(Stage& stage) { return Repeat(stage).run(); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("repeat", ravine::repeat)
