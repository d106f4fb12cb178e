// A race of several pipelines, in which the budget follows progress.
//
// The children run in instalments. The next goes to the child that has had the least so far, for
// its share. A share is the child's weight over its rank, by the best point that it has reached,
// and it falls with each whole run of the child that gains nothing. None ever reaches zero: a
// global search may show nothing for a long time, and then win.

#include <algorithm>
#include <cmath>
#include <optional>
#include <ravine/plugin.hpp>
#include <vector>

#include "numerics/sampling/incumbent.hpp"

namespace ravine {
namespace {

/// Children whose objectives differ by less than this share have the same rank.
constexpr double margin = 1e-8;

constexpr double least_gain = 1e-6;

struct Runner {
  Pipeline pipeline = nullptr;
  double weight = 1;
  std::optional<Job> job{};  ///< Its run that is under way.
  bool retired = false;
  bool is_first_run = true;
  bool has_gained = false;  ///< In that run.
  Candidate standing{};     ///< The best point that it has reached by its own efforts.
  double fruitless_runs = 0;
  double charged = 0;  ///< The sum of each instalment's cost over the share that it then had.
  std::int64_t cost = 0;
  std::int64_t gains = 0;
};

class Race {
 public:
  explicit Race(const Stage& stage)
      : stage_(stage),
        incumbent_(stage, least_gain),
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
      judge(*runner, outcome);
      if (outcome.status == Status::unbounded) return outcome;
      if (outcome.status != Status::paused) finish_run(*runner, outcome);
      report(*runner);
      if (!chasing_ && fruitless_turns_ >= stage_.option("patience").count()) {
        return incumbent_.ending("no search finds a better point any more");
      }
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
      runner.job.emplace(
          runner.pipeline, stage_.problem(),
          runner.is_first_run ? stage_.candidates() : std::vector{incumbent_.best()});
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
    runner.charged += static_cast<double>(spent) / share(runner);
    return job.outcome;
  }

  double share(const Runner& runner) const {
    const auto ahead = std::count_if(runners_.begin(), runners_.end(), [&](const Runner& other) {
      return clearly_better(other.standing, runner.standing, stage_.problem().tolerance(), margin);
    });
    return runner.weight / (1 + static_cast<double>(ahead)) / (1 + runner.fruitless_runs);
  }

  void judge(Runner& runner, const Outcome& outcome) {
    const bool gained = incumbent_.consider(outcome);
    fruitless_turns_ = gained ? 0 : fruitless_turns_ + 1;
    if (gained) {
      runner.has_gained = true;
      ++runner.gains;
    }
    // A later run begins at the best point of all, and merely to have that is no merit.
    if (gained || (runner.is_first_run && !outcome.candidates.empty())) {
      runner.standing = outcome.candidates[0];
    }
  }

  void finish_run(Runner& runner, const Outcome& outcome) const {
    runner.job.reset();
    runner.is_first_run = false;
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
                  {{"child", &latest - runners_.data() + 1}, {"share", share(latest)}});
  }

  const Stage& stage_;
  Incumbent incumbent_;
  bool chasing_;
  std::size_t fruitless_turns_ = 0;
  std::vector<Runner> runners_;
};

Ending portfolio(Stage& stage) { return Race(stage).run(); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("portfolio", ravine::portfolio)
