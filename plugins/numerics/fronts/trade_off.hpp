// What every search for a front needs: the front so far, a result that is the compromise on it, a
// test of whether it still grows, and an ending.
#pragma once

#include <list>
#include <optional>
#include <ravine/front.hpp>

#include "numerics/reformulation/criteria.hpp"
#include "numerics/surrogates/unit_cube.hpp"

namespace ravine::fronts {

class TradeOff {
 public:
  /// Restates the stage's problem, and evaluates the start. `capacity` is the Front's.
  explicit TradeOff(Stage& stage, std::size_t capacity = 300);
  TradeOff(const TradeOff&) = delete;

  /// The problem to evaluate, or to fold: the front sees all that it answers. Its objective is that
  /// of the run's result, so it changes with `choose_compromise`.
  const Problem& problem() const { return restated_.back().problem; }
  const Front& front() const { return front_; }
  /// Of the front, or while that is empty, the criteria's sizes at the start.
  FrontScale scale() const;
  /// A design to start from: the lowest in `fold`, or else the point that is nearest to feasible.
  Point best_for(const Fold& fold) const;
  /// The points that were evaluated since `take_recent` was last called.
  const std::vector<Point>& recent() const { return recent_; }
  std::vector<Point> take_recent() { return std::exchange(recent_, {}); }

  /// `sqp` with this tolerance, on the logarithms of variables that range over powers of ten.
  Pipeline local_method(double tolerance) const;
  /// Whether a local method can do anything: there is a real variable, and no noise.
  bool has_slopes() const;

  /// Whether the front has grown by more than this share of the unit cube since it last did so.
  /// Until there is a front, a clear fall in the violation counts.
  bool has_grown(double tolerance);
  /// Makes the run's result the compromise on the front as it now is. It costs nothing.
  void choose_compromise();
  /// The same, but only every so often. A search calls this after each of its rounds, so that the
  /// result is a fair compromise whenever the run is stopped. It returns an ending if the search
  /// cannot go on: the budget is spent, or a criterion has no bound.
  std::optional<Ending> review();
  /// A row of the iteration table, at the compromise.
  void report(std::initializer_list<Quantity> quantities) const;
  /// Polishes the ends of the front and the compromise, and makes the final check.
  Ending settle();

  Stage& stage;
  const std::vector<Criterion> criteria;
  const UnitCube cube;

 private:
  struct Restated {
    Model model;
    Problem problem;
  };

  void restate(Fold fold, Point known);
  std::vector<Point> evaluate(std::vector<Vector> xs, Want want);
  std::vector<Score> weighted_shortfalls() const;
  std::optional<std::size_t> unbounded_criterion() const;

  Front front_;
  std::list<Restated> restated_;
  Fold objective_;  ///< Of the run's result.
  Point start_;
  Point nearest_to_feasible_;
  Point known_;  ///< Answers a call for its own `x`, at no cost.
  std::vector<Point> recent_;
  CostTable grown_to_;
  double violation_when_grown_ = infinity;
  std::int64_t cost_when_chosen_ = 0;
};

/// The shortfalls as scores of the criteria, each less its entry of `reference`.
std::vector<Score> scores_of(const FrontScale& scale, std::span<const Criterion> criteria,
                             View reference = {});
/// Criterion `k`, and the others with a slight weight.
Fold leaning_to(std::size_t k, std::vector<Score> scores, double slight);

}  // namespace ravine::fronts
