// Rounds of a child pipeline, until they stop finding better points.
//
// A round begins at the best point so far, at the first start, or at a random point. The first
// renews a method whose model or simplex has worn out; the others make a restart strategy.

#include <cmath>
#include <ravine/plugin.hpp>
#include <string>

#include "numerics/incumbent.hpp"
#include "numerics/region.hpp"

namespace ravine {
namespace {

/// Rounds in a row that may cost nothing, because all their points were known.
constexpr std::size_t most_free_rounds = 20;

std::vector<Candidate> starts_of_round(Stage& stage, const Incumbent& incumbent,
                                       std::size_t round) {
  const std::string_view from = stage.option("from").text();
  if (from == "random") {
    // Where there is no box, near and far starts take turns.
    const double reach = std::ldexp(1.0, static_cast<int>(round % 4));
    const Region region(stage.problem(), stage.candidates()[0].x, reach);
    return {Candidate{stage.problem().clamp(region.draw(stage.random()))}};
  }
  if (from == "start" || round == 0) return stage.candidates();
  return {incumbent.best()};
}

Ending repeat(Stage& stage) {
  const std::size_t rounds = stage.option("rounds").count_or(SIZE_MAX);
  const std::size_t patience = stage.option("patience").count();
  const bool chasing = stage.option("chase_target").flag() && std::isfinite(stage.target());
  Incumbent incumbent(stage, stage.option("tolerance").number());

  std::size_t fruitless = 0;
  std::size_t free_rounds = 0;
  for (std::size_t round = 0; round < rounds; ++round) {
    if (incumbent.is_final()) return converged("the equations are solved");
    stage.publish("rounds", round + 1);
    Job job(stage.option("pipeline").pipeline(), stage.problem(),
            starts_of_round(stage, incumbent, round));
    if (stage.option("verify").flag()) job.verify();
    stage.run(job);

    fruitless = incumbent.consider(job.outcome) ? 0 : fruitless + 1;
    free_rounds = job.outcome.cost > 0 ? 0 : free_rounds + 1;
    stage.report(incumbent.best().x, incumbent.best().objective,
                 {{"round_cost", job.outcome.cost}, {"fruitless", fruitless}});
    if (job.outcome.status == Status::unbounded) return job.outcome;
    if (chasing ? free_rounds >= most_free_rounds : fruitless >= patience) {
      return incumbent.ending(fruitless == 1 ? "the last round found no better point"
                                             : "the last " + std::to_string(fruitless) +
                                                   " rounds found no better point");
    }
  }
  return incumbent.ending("all rounds are done");
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("repeat", ravine::repeat)
