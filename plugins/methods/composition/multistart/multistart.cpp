// Multistart: run a local search from many starts, and count how often each minimum is reached.
//
// The starts are the candidates that the stage was given, and then points drawn over the box. They
// run in rounds, side by side. A search counts as having reached a minimum if it came to rest at a
// feasible point, and not if its budget ended it.
#include <ravine/plugin.hpp>

#include "numerics/restarts/restart_loop.hpp"
#include "numerics/sampling/starts.hpp"

namespace ravine {
namespace {

struct Minimum {
  Candidate place;
  std::size_t hits = 0;
};

class Multistart : RestartLoop {
 public:
  explicit Multistart(Stage& stage)
      : RestartLoop(stage, stage.option("radius").number(), stage.option("sampling").text(),
                    stage.option("separation").number()),
        waiting_(stage.candidates().rbegin(), stage.candidates().rend()) {}

  Ending run() {
    const Node starts = stage_.option("starts");
    run_rounds(stage_.option("patience").number_or(starts ? infinity : 20), starts.count_or(100));
    publish();
    const std::string count = std::to_string(searches());
    if (minima_.empty()) return stalled("none of " + count + " searches reached a minimum");
    return converged(std::to_string(minima_.size()) +
                     (minima_.size() == 1 ? " minimum" : " minima") + " from " + count +
                     (searches() == 1 ? " start" : " starts"));
  }

 private:
  std::vector<Job> next_round(std::size_t most) override {
    constexpr std::size_t most_drawn = 256;  // So that a Latin hypercube spans more than one round.
    std::vector<Job> round;
    while (round.size() < std::min(most, stage_.option("width").count())) {
      if (waiting_.empty()) {
        for (Vector& x : starts_.anywhere(std::min(most - round.size(), most_drawn))) {
          waiting_.push_back({std::move(x)});
        }
        std::reverse(waiting_.begin(), waiting_.end());
      }
      round.push_back(search_from({waiting_.back()}));
      waiting_.pop_back();
    }
    return round;
  }

  void record(const Job& search) override {
    const Outcome& outcome = search.outcome;
    const Candidate end = outcome.candidates.empty() ? Candidate{} : outcome.candidates[0];
    table_of_starts_.add(start_row(problem_, search.starts()[0].x, end, outcome.cost));
    note_no_news();
    const bool at_rest = outcome.status == Status::converged || outcome.status == Status::stalled;
    if (at_rest && !end.x.empty() && end.violation <= problem_.tolerance()) count(end);
    stage_.report(end.x, end.objective, {{"cost", outcome.cost}, {"minima", minima_.size()}});
  }

  void record_cut_short(const std::vector<Job>& round) override {
    for (const Job& search : round) {
      if (search.outcome.cost > 0) record(search);
    }
    publish();
  }

  void count(const Candidate& end) {
    for (Minimum& known : minima_) {
      if (!same_.same_place(known.place, end)) continue;
      ++known.hits;
      if (end.objective < known.place.objective) known.place = end;
      return;
    }
    minima_.push_back({end, 1});
    note_news();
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
                            {"value", in_users_sign(problem_, minimum.place.objective)},
                            {"hits", minimum.hits}}));
      places.push_back(minimum.place);
    }
    stage_.publish("minima", table);
    stage_.publish("starts", table_of_starts_);
    if (!places.empty()) stage_.keep(places);
  }

  std::vector<Candidate> waiting_;  ///< The starts still to be used, the next one last.
  Value table_of_starts_ = Value::list();
  std::vector<Minimum> minima_;
};

Ending multistart(Stage& stage) { return Multistart(stage).run(); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("multistart", ravine::multistart)
