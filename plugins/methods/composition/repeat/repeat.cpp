// Rounds of a child pipeline, until they stop finding better points.
//
// Rounds from the best point renew a method whose model or simplex has worn out. Rounds from
// random points are restarts. Rounds from near the best point are monotonic basin hopping; as the
// size of the basins is not known, each hop draws its own scale. Half of the hops move only two
// variables, and farther, which keeps what the others have got right.

#include <cmath>
#include <numeric>
#include <ravine/plugin.hpp>
#include <string>

#include "numerics/sampling/incumbent.hpp"
#include "numerics/sampling/sampler.hpp"

namespace ravine {
namespace {

/// Rounds in a row that may cost nothing, because all their points were known.
constexpr std::size_t most_free_rounds = 20;
/// Ends that lie within this share of the box are the same minimum.
constexpr double separation = 1e-3;

class Starts {
 public:
  explicit Starts(Stage& stage)
      : stage_(stage), box_(stage), sampler_(box_, "uniform", stage.random()) {}

  std::vector<Candidate> of_round(std::size_t round, const Candidate& best) {
    const std::string_view from = stage_.option("from").text();
    if (from == "random") return {Candidate{sampler_.draw(1)[0]}};
    if (from == "nearby") return {hop(best.x)};
    if (from == "start" || round == 0) return stage_.candidates();
    return {best};
  }

  const SearchBox& box() const { return box_; }

 private:
  Candidate hop(Vector x) {
    constexpr double longest = 0.3;
    constexpr double shortest = 0.002;
    Random& random = stage_.random();
    std::vector<std::size_t> moved(x.size());
    std::iota(moved.begin(), moved.end(), 0);
    double nearness = random.uniform();
    if (x.size() > 2 && random.uniform() < 0.5) {
      random.shuffle(moved);
      moved.resize(2);
      nearness /= 3;
    }
    const double share = longest * std::pow(shortest / longest, nearness);
    double step = 0;
    for (const std::size_t i : moved) {
      // A discrete variable must have a chance to reach its next value.
      const double reach = std::max(share, 0.5 / box_.choices(i)) * box_.width(i);
      x[i] += reach * random.normal();
      step = std::max(step, reach);
    }
    return {.x = stage_.problem().clamp(std::move(x)), .step = step};
  }

  Stage& stage_;
  SearchBox box_;
  Sampler sampler_;
};

/// Whether a round has ended at another height than `best`, or has stood still elsewhere, as on a
/// plateau. To come down to the same height at another place shows only a symmetry.
bool raises_doubt(const Stage& stage, const Job& round, const Candidate& best,
                  const SearchBox& box) {
  if (round.outcome.candidates.empty() || std::isnan(best.objective)) return false;
  const Problem& problem = stage.problem();
  const Candidate& end = round.outcome.candidates[0];
  if ((end.violation <= problem.tolerance()) != (best.violation <= problem.tolerance()))
    return true;

  // The slack that feasibility allows shows in the objective, so under constraints the place
  // counts.
  const bool is_constrained = problem.constraint_count() > 0;
  const bool is_near = box.distance(end.x, best.x) <= separation;
  if (is_near && is_constrained) return false;

  // Where the minimum is 0, the height of the round's start gives the scale.
  const Point start = problem.evaluate(round.starts()[0].x);
  const double tolerance = stage.option("tolerance").number() * (is_constrained ? 10 : 1);
  const double height = start.failed ? 0 : std::abs(start.objective);
  const double level = tolerance * (std::abs(best.objective) + tolerance * height);
  if (std::abs(end.objective - best.objective) > level) return true;
  return !is_near && (best.violation > problem.tolerance() ||
                      std::abs(start.objective - end.objective) <= level);
}

Ending hand_over(const Stage& stage, Pipeline wider, Incumbent& incumbent) {
  const Outcome outcome = stage.run(wider, stage.problem(), {incumbent.best()});
  incumbent.consider(outcome);
  if (outcome.status == Status::unbounded) return outcome;
  return incumbent.ending(outcome.message);
}

std::string no_progress_in(std::size_t rounds) {
  if (rounds == 1) return "the last round found no better point";
  return "the last " + std::to_string(rounds) + " rounds found no better point";
}

Ending repeat(Stage& stage) {
  const std::size_t rounds = stage.option("rounds").count_or(SIZE_MAX);
  const std::size_t patience = stage.option("patience").count();
  const bool chasing = stage.option("chase_target").flag() && std::isfinite(stage.target());
  const Node in_doubt = stage.option("in_doubt");
  Incumbent incumbent(stage, stage.option("tolerance").number());
  Starts starts(stage);

  std::size_t fruitless = 0;
  std::size_t free_rounds = 0;
  for (std::size_t round = 0; round < rounds; ++round) {
    if (is_root(stage.problem(), incumbent.best())) return converged("the equations are solved");
    stage.publish("rounds", round + 1);
    Job job(stage.option("pipeline").pipeline(), stage.problem(),
            starts.of_round(round, incumbent.best()));
    if (stage.option("verify").flag()) job.verify();
    limit_effort(stage, job);
    stage.run(job);

    const bool doubt = in_doubt && raises_doubt(stage, job, incumbent.best(), starts.box());
    fruitless = incumbent.consider(job.outcome) ? 0 : fruitless + 1;
    free_rounds = job.outcome.cost > 0 ? 0 : free_rounds + 1;
    stage.report(incumbent.best().x, incumbent.best().objective,
                 {{"round_cost", job.outcome.cost}, {"fruitless", fruitless}});

    if (job.outcome.status == Status::unbounded) return job.outcome;
    // A target that the rounds cannot reach is a reason to doubt too.
    if (doubt || (in_doubt && chasing && fruitless >= patience)) {
      return hand_over(stage, in_doubt.pipeline(), incumbent);
    }
    if (chasing ? free_rounds >= most_free_rounds : fruitless >= patience) {
      return incumbent.ending(no_progress_in(fruitless));
    }
  }
  return incumbent.ending("all rounds are done");
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("repeat", ravine::repeat)
