// Multistart: run a local search from many starts, and count how often each minimum is reached.
//
// The starts are the candidates that the stage was given, and then points drawn over the box. They
// run in rounds, side by side. A search counts as having reached a minimum if it came to rest at a
// feasible point, and not if its budget ended it.
#include <ravine/plugin.hpp>

#include "numerics/sampling/sampler.hpp"
#include "numerics/sampling/starts.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

struct Minimum {
  Candidate place;
  std::size_t hits = 0;
};

/// What the searches have found so far.
class Tally {
 public:
  Tally(const Stage& stage, const SearchBox& box)
      : stage_(stage), box_(box), separation_(stage.option("separation").number()) {}

  std::size_t searches() const { return starts_.items().size(); }
  std::size_t minima() const { return minima_.size(); }
  std::size_t searches_since_news() const { return searches() - last_news_; }

  void record(const Job& job) {
    const Outcome& outcome = job.outcome;
    const Candidate end = outcome.candidates.empty() ? Candidate{} : outcome.candidates[0];
    starts_.add(start_row(stage_.problem(), job.starts()[0].x, end, outcome.cost));
    const bool at_rest = outcome.status == Status::converged || outcome.status == Status::stalled;
    if (at_rest && !end.x.empty() && end.violation <= stage_.problem().tolerance()) count(end);
    stage_.report(end.x, end.objective, {{"cost", outcome.cost}, {"minima", minima()}});
  }

  /// Publishes the tables, and leaves the minima to the next stage.
  void publish() {
    std::stable_sort(minima_.begin(), minima_.end(), [](const Minimum& a, const Minimum& b) {
      return a.place.objective < b.place.objective;
    });
    Value table = Value::list();
    std::vector<Candidate> places;
    for (const Minimum& minimum : minima_) {
      table.add(Value::map({{"x", minimum.place.x},
                            {"value", in_users_sign(stage_.problem(), minimum.place.objective)},
                            {"hits", minimum.hits}}));
      places.push_back(minimum.place);
    }
    stage_.publish("minima", table);
    stage_.publish("starts", starts_);
    if (!places.empty()) stage_.keep(places);
  }

 private:
  /// Near in the box, and near by the variables' own magnitudes, as the box may be vast.
  bool is_same(const Candidate& a, const Candidate& b) const {
    for (std::size_t i = 0; i < box_.size(); ++i) {
      if (stage_.problem().is_discrete(i) && a.x[i] != b.x[i]) return false;
    }
    return box_.distance(a.x, b.x) <= separation_ &&
           relative_distance(stage_.problem(), a.x, b.x) <= 10 * separation_;
  }

  void count(const Candidate& end) {
    for (Minimum& known : minima_) {
      if (!is_same(known.place, end)) continue;
      ++known.hits;
      if (end.objective < known.place.objective) known.place = end;
      return;
    }
    minima_.push_back({end, 1});
    last_news_ = searches();
  }

  const Stage& stage_;
  const SearchBox& box_;
  double separation_;
  Value starts_ = Value::list();
  std::vector<Minimum> minima_;
  std::size_t last_news_ = 0;
};

void run_round(const Stage& stage, std::vector<Job>& jobs, Tally& tally) {
  try {
    stage.run(jobs, jobs.size());
  } catch (const Stopped&) {
    for (const Job& job : jobs) {
      if (job.outcome.cost > 0) tally.record(job);
    }
    tally.publish();
    throw;
  }
  for (const Job& job : jobs) tally.record(job);
}

Ending multistart(Stage& stage) {
  const Pipeline child = stage.option("pipeline").pipeline();
  const std::size_t starts = stage.option("starts").count_or(100);
  const std::size_t patience =
      stage.option("patience").count_or(stage.option("starts") ? SIZE_MAX : 20);
  const std::size_t width = stage.option("width").count();
  const SearchBox box(stage);
  Sampler sampler(box, stage.option("sampling").text(), stage.random());
  Tally tally(stage, box);

  // The starts still to be used, the next one last. They are drawn many at a time, so that a Latin
  // hypercube spans more than one round.
  std::vector<Candidate> waiting(stage.candidates().rbegin(), stage.candidates().rend());
  while (tally.searches() < starts && tally.searches_since_news() < patience) {
    std::vector<Job> jobs;
    for (std::size_t k = tally.searches(); k < starts && jobs.size() < width; ++k) {
      if (waiting.empty()) {
        for (Vector& x : sampler.draw(std::min<std::size_t>(starts - k, 256))) {
          waiting.push_back({std::move(x)});
        }
        std::reverse(waiting.begin(), waiting.end());
      }
      jobs.emplace_back(child, stage.problem(), std::vector{waiting.back()});
      waiting.pop_back();
    }
    run_round(stage, jobs, tally);
  }
  tally.publish();

  const std::string searches = std::to_string(tally.searches());
  if (tally.minima() == 0) return stalled("none of " + searches + " searches reached a minimum");
  return converged(std::to_string(tally.minima()) + (tally.minima() == 1 ? " minimum" : " minima") +
                   " from " + searches + (tally.searches() == 1 ? " start" : " starts"));
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("multistart", ravine::multistart)
