// Continuous GRASP, the greedy randomised adaptive search of Hirsch, Meneses, Pardalos and Resende.
// Each start draws a uniform point, and sets the step h to an eighth of the widest range. Each of
// its iterations has two phases:
//
//   Construct  Scan each free coordinate alone over the nodes xᵢ + k h, for its best value gᵢ.
//              Pick at random one with gᵢ ≤ (1 − α) min g + α max g, move there, and fix it.
//   Improve    Try steps h d, for distinct d from {−1, 0, 1}ⁿ; after a success, begin again.
//
// After `patience` iterations that do not beat the best of all starts, h is halved.
//
// A scan reaches `line_nodes` nodes to each side, and a node or a step beyond a bound is moved on
// to it. A scan is not repeated while x and h stay the same, which saves most of the evaluations.
#include <map>
#include <numeric>
#include <ravine/plugin.hpp>
#include <set>

#include "numerics/sampling/sampler.hpp"
#include "numerics/sampling/starts.hpp"

namespace ravine {
namespace {

/// The search from one start.
class Walk {
 public:
  Walk(Stage& stage, Point start, double step)
      : problem_(stage.problem()),
        random_(stage.random()),
        alpha_(stage.option("alpha").number()),
        line_nodes_(stage.option("line_nodes").count()),
        directions_(static_cast<std::size_t>(
            std::min(stage.option("directions").number(),
                     std::pow(3.0, static_cast<double>(problem_.size())) - 1))),
        point_(std::move(start)),
        step_(step) {}

  const Point& point() const { return point_; }
  double step() const { return step_; }

  void halve_step() {
    step_ /= 2;
    scans_.clear();
  }

  void construct() {
    if (problem_.is(RAVINE_NOISY)) scans_.clear();
    std::vector<std::size_t> free(problem_.size());
    std::iota(free.begin(), free.end(), 0);
    while (!free.empty()) {
      for (const std::size_t i : free) {
        if (!scans_.contains(i)) scans_[i] = scan(i);
      }
      const std::size_t chosen = pick(free);
      if (better(scans_[chosen], point_)) move_to(scans_[chosen]);
      std::erase(free, chosen);
    }
  }

  void improve() {
    std::set<std::vector<signed char>> tried;
    std::vector<signed char> digits(problem_.size());
    Point trial;
    while (tried.size() < directions_) {
      // Digits are drawn one by one, as 3ⁿ soon outgrows any integer.
      for (signed char& digit : digits) {
        digit = static_cast<signed char>(static_cast<int>(random_.index(3)) - 1);
      }
      const bool is_zero = std::all_of(digits.begin(), digits.end(), std::logical_not());
      if (is_zero || !tried.insert(digits).second) continue;
      trial.x = point_.x;
      for (std::size_t i = 0; i < digits.size(); ++i) trial.x[i] += step_ * digits[i];
      trial.x = problem_.clamp(std::move(trial.x));
      if (trial.x == point_.x) continue;
      problem_.update(trial);
      if (!better(trial, point_)) continue;
      move_to(trial);
      tried.clear();
    }
  }

 private:
  void move_to(const Point& point) {
    point_ = point;
    scans_.clear();
  }

  /// The best node along coordinate `i`, the current point among them.
  Point scan(std::size_t i) const {
    std::vector<Vector> xs;
    for (const double step : {-step_, step_}) {
      double last = point_.x[i];
      for (std::size_t k = 1; k <= line_nodes_; ++k) {
        const double node = snap(*problem_.raw(), i, point_.x[i] + static_cast<double>(k) * step);
        if (node == last) break;
        xs.emplace_back(point_.x)[i] = last = node;
      }
    }
    Point best = point_;
    for (Point& node : problem_.evaluate(std::move(xs))) {
      if (better(node, best)) best = std::move(node);
    }
    return best;
  }

  /// One of the restricted candidate list, at random.
  std::size_t pick(const std::vector<std::size_t>& free) {
    double least = infinity;
    double most = -infinity;
    for (const std::size_t i : free) {
      least = std::fmin(least, scans_[i].objective);
      most = std::fmax(most, scans_[i].objective);
    }
    std::vector<std::size_t> listed;
    for (const std::size_t i : free) {
      if (scans_[i].objective - least <= alpha_ * (most - least)) listed.push_back(i);
    }
    const auto& choices = listed.empty() ? free : listed;  // Empty if every node failed.
    return choices[random_.index(choices.size())];
  }

  const Problem& problem_;
  Random& random_;
  double alpha_;
  std::size_t line_nodes_;
  std::size_t directions_;
  Point point_;
  double step_;
  std::map<std::size_t, Point> scans_;  ///< By coordinate, for this point and step.
};

/// Runs one start's iterations. `record` is the best point of all starts.
void iterate(const Stage& stage, std::size_t start, Walk& walk, Point& record) {
  const std::size_t iterations = stage.option("iterations").count();
  const std::size_t patience = stage.option("patience").count();
  std::size_t fruitless = 0;
  for (std::size_t iteration = 0; iteration < iterations; ++iteration) {
    walk.construct();
    const double constructed = walk.point().objective;
    walk.improve();
    stage.report(walk.point(),
                 {{"start", start},
                  {"constructed", in_users_sign(stage.problem(), constructed)},
                  {"improved", in_users_sign(stage.problem(), walk.point().objective)},
                  {"h", walk.step()}});
    if (better(walk.point(), record)) {
      record = walk.point();
      fruitless = 0;
    } else if (++fruitless == patience) {
      walk.halve_step();
      fruitless = 0;
    }
  }
}

Ending grasp(Stage& stage) {
  const Problem& problem = stage.problem();
  const std::size_t starts = stage.option("starts").count();
  const SearchBox box(stage);
  Sampler sampler(box, "uniform", stage.random());
  double widest = 0;
  for (std::size_t i = 0; i < box.size(); ++i) widest = std::max(widest, box.width(i));

  problem.evaluate(stage.candidates()[0].x);  // So that the answer is no worse than this.
  Point record;
  Value table = Value::list();
  for (std::size_t start = 1; start <= starts; ++start) {
    const std::int64_t cost_before = stage.cost();
    const Vector from = sampler.draw(1)[0];
    Walk walk(stage, problem.evaluate(from), widest / 8);
    const auto publish = [&] {
      table.add(start_row(problem, from, candidate(walk.point()), stage.cost() - cost_before));
      stage.publish("starts", table);
    };
    try {
      iterate(stage, start, walk, record);
    } catch (const Stopped&) {
      publish();
      throw;
    }
    publish();
  }
  if (record.failed) return stalled("none of the points has a value");
  return converged("searched from " + std::to_string(starts) +
                   (starts == 1 ? " start" : " starts"));
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("grasp", ravine::grasp)
