// The calls that the search knows of, and the order of merit among them.
#pragma once

#include <ravine/stage.hpp>

#include "numerics/surrogates/problem_models.hpp"

namespace ravine::surrogate {

class Archive {
 public:
  explicit Archive(const Stage& stage)
      : problem(stage.problem()), cube(problem, stage.candidates()[0].x) {}

  void add(Point point);
  /// Makes the calls that are pending, as one batch, and adds them.
  void evaluate_pending();
  /// Whether the site is clearly none of the samples, and none of those pending.
  bool is_new(View site) const;
  /// The distance to the nearest sample or pending site.
  double clearance(View site) const;
  bool has_value() const;
  /// Between two samples, as a root mean square over the variables.
  double distance(std::size_t a, std::size_t b) const;
  /// The sample `first`, and then always the one that is farthest from those taken, while that is
  /// more than `apart`.
  std::vector<Sample> scattered(std::size_t first, std::size_t most, double apart) const;

  /// Takes the sizes of the objective and of the constraints from the samples so far.
  void take_sizes();
  /// How far the middle sample's objective lay from the least: the unit of a gain that matters.
  double spread() const { return spread_; }
  /// Summed over the constraints, each in its own size.
  double violation(View constraints) const;
  /// An exact penalty function. By it a point that misses a limit narrowly can lead the search.
  double merit(double objective, View constraints) const {
    return objective + penalty_ * violation(constraints);
  }
  double merit(std::size_t sample) const;
  /// Raises the penalty until a step that trades so much objective for so much violation pays.
  void favour_feasibility(double objective_lost, double violation_removed);
  /// The sample of least merit.
  std::size_t leader() const;

  const Problem& problem;
  const UnitCube cube;
  std::vector<Sample> samples;
  std::vector<Vector> pending;

 private:
  double spread_ = 1;
  double penalty_ = 1;
  Vector constraint_sizes_;
};

}  // namespace ravine::surrogate
