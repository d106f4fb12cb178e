// What is known of the problem before any branching.
#pragma once

#include <ravine/stage.hpp>

#include "numerics/factorable/factorable.hpp"

namespace ravine::branching {

class Formulation {
 public:
  explicit Formulation(Stage& stage);

  /// Every factor's range over the points of `box` that are feasible, within the tolerance, and at
  /// most `cutoff`. Nothing if there is no such point.
  std::optional<Box> tighten(Box box, double cutoff = infinity) const;
  /// The same with `sharp_slack`, if that leaves any point. A solver given these does not wander
  /// into the tolerance.
  Box sharp_ranges(Box box, double cutoff = infinity) const;
  /// `root`, with the discrete variables' ranges taken from `box`.
  Box root_within(const Box& box) const;
  /// `root`, with the discrete variables fixed at their allowed values nearest to `x`.
  Box fixed_at(const Vector& x) const;
  bool is_fixed(const Box& box) const;
  /// The first discrete variable that has a choice left in `box`, but no values in between.
  std::optional<std::size_t> unrelaxable_in(const Box& box) const;
  /// A random point of `root`, or of a part near the origin where that has no end.
  Vector sample(Random& random) const;

  const Problem& problem;
  std::vector<std::size_t> discrete;
  /// The model's own. If it has none: its linear functions, and an opaque factor for each other.
  Factorable form;
  Vector slack;  ///< For each of the form's constraints, the run's tolerance in its units.
  /// The same where a choice may miss it by less than that, as near_misses.hpp says, and else 0.
  Vector sharp_slack;
  Box root;  ///< Bounds that hold every feasible point.
  bool is_empty = false;
  bool is_formulas = false;  ///< A point that fails has no value, and will have none.

  Form objective_form = Form::general;
  std::vector<Form> constraint_forms;
  bool is_convex = false;  ///< The relaxation is, so that its bounds are proofs.

 private:
  void describe_by_tangents(Stage& stage);
  void measure_rows(Random& random);
  bool may_be_nearly_met(std::size_t j) const;
  void find_forms();
};

}  // namespace ravine::branching
