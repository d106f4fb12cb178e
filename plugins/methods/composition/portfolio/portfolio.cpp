// A race of several pipelines, in which the budget follows progress.
//
// The children run in instalments. The next goes to the child that has had the least so far, for
// its share. A share is the child's weight, raised by its part in the latest gains of the best
// point, and lowered for each whole run of it that gained nothing. None ever falls to zero: a
// global search may show nothing for a long time, and then win.

#include <algorithm>
#include <cmath>
#include <optional>
#include <ravine/plugin.hpp>
#include <vector>

#include "numerics/incumbent.hpp"

namespace ravine {
namespace {

/// Gains below this share of the objective are polish, and earn nothing.
constexpr double margin = 1e-8;
/// How many shares more a child gets that has made all the latest gains.
constexpr double reward = 4;

struct Runner {
  double share() const { return weight * (1 + reward * credit) / (1 + fruitless_runs); }

  Pipeline pipeline = nullptr;
  double weight = 1;
  std::optional<Job> job{};  ///< Its run that is under way.
  bool retired = false;
  bool has_gained = false;  ///< In that run.
  double credit = 0;        ///< Its part in the latest gains, from 0 to 1.
  double fruitless_runs = 0;
  double charged = 0;  ///< The sum of each instalment's cost over the share that it then had.
  std::int64_t cost = 0;
  std::int64_t gains = 0;
};

class Race {
 public:
  explicit Race(const Stage& stage)
      : stage_(stage),
        incumbent_(stage, margin),
        chasing_(stage.option("chase_target").flag() && std::isfinite(stage.target())),
        runners_(stage.option("pipelines").size()) {
    const Node weights = stage.option("weights");
    if (runners_.empty()) stage.option("pipelines").reject("list at least one pipeline");
    if (weights && weights.size() != runners_.size()) {
      weights.reject("give one weight for each of the " + std::to_string(runners_.size()) +
                     " pipelines");
    }
    for (std::size_t k = 0; k < runners_.size(); ++k) {
      runners_[k].pipeline = stage.option("pipelines").item(k).pipeline();
      if (weights) runners_[k].weight = weights.item(k).number();
    }
  }

  Ending run() {
    while (Runner* runner = most_deserving()) {
      if (is_root(stage_.problem(), incumbent_.best()))
        return converged("the equations are solved");
      const Outcome outcome = give_instalment(*runner);
      if (incumbent_.consider(outcome)) credit(*runner);
      if (outcome.status == Status::unbounded) return outcome;
      if (outcome.status != Status::paused) finish_run(*runner, outcome);
      report(*runner);
    }
    return incumbent_.ending("every search has ended");
  }

 private:
  Runner* most_deserving() {
    Runner* chosen = nullptr;
    for (Runner& runner : runners_) {
      if (runner.retired) continue;
      if (chosen == nullptr || runner.charged < chosen->charged) chosen = &runner;
    }
    return chosen;
  }

  Outcome give_instalment(Runner& runner) {
    if (!runner.job) {
      runner.job.emplace(runner.pipeline, stage_.problem(),
                         runner.cost == 0 ? stage_.candidates() : std::vector{incumbent_.best()});
    }
    // Instalments grow with the race, so that their number stays small.
    const std::size_t least =
        stage_.option("instalment").count_or(20 * (stage_.problem().size() + 1));
    const std::int64_t instalment = std::max(static_cast<std::int64_t>(least), stage_.cost() / 100);
    Job& job = *runner.job;
    const std::int64_t before = job.outcome.cost;
    job.pause_after(before + instalment);
    stage_.run(job);

    const std::int64_t spent = job.outcome.cost - before;
    runner.cost += spent;
    runner.charged += static_cast<double>(spent) / runner.share();
    return job.outcome;
  }

  void credit(Runner& winner) {
    for (Runner& runner : runners_) runner.credit /= 2;
    winner.credit += 0.5;
    winner.has_gained = true;
    ++winner.gains;
  }

  void finish_run(Runner& runner, const Outcome& outcome) const {
    runner.job.reset();
    runner.fruitless_runs = std::exchange(runner.has_gained, false) ? 0 : runner.fruitless_runs + 1;
    runner.retired = !chasing_ || outcome.cost == 0;
  }

  void report(const Runner& latest) const {
    Value table = Value::list();
    for (const Runner& runner : runners_) {
      table.add(Value::map({{"cost", runner.cost}, {"gains", runner.gains}}));
    }
    stage_.publish("children", table);
    stage_.report(incumbent_.best().x, incumbent_.best().objective,
                  {{"child", &latest - runners_.data() + 1}, {"share", latest.share()}});
  }

  const Stage& stage_;
  Incumbent incumbent_;
  bool chasing_;
  std::vector<Runner> runners_;
};

Ending portfolio(Stage& stage) { return Race(stage).run(); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("portfolio", ravine::portfolio)
