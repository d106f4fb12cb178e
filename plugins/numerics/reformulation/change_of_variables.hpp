// A problem in new variables u, with xᵢ = xᵢ(uᵢ), and with its functions in new units.
//
// By the chain rule ∂/∂uᵢ = xᵢ′ ∂/∂xᵢ, and the Hessian of a function L becomes
// xᵢ′ Hᵢⱼ xⱼ′ + δᵢⱼ xᵢ″ ∂L/∂xᵢ.
#pragma once

#include <ravine/stage.hpp>
#include <vector>

#include "numerics/linalg/algebra.hpp"
#include "numerics/reformulation/variable_maps.hpp"

namespace ravine {

class ChangeOfVariables {
 public:
  /// Changes nothing, until told to.
  explicit ChangeOfVariables(const Problem& problem);

  /// The new variable's bounds are the images of the old ones. `scale` is its typical size.
  void map(std::size_t i, VariableMap map, double scale);
  /// The same, for a map that takes the whole line to the inside of the bounds.
  void map_without_bounds(std::size_t i, VariableMap map);
  /// Divides the objective and each constraint by these.
  void set_units(double objective, Vector constraints);

  Vector to_new(View x) const;
  /// Always inside the bounds.
  Vector to_old(View u) const;
  /// It refers to this object.
  Model model() const;

  /// Runs the stage's `pipeline` in the new variables. The starts, and the outcome's candidates,
  /// which the stage keeps, are in the old ones.
  Outcome run(const Stage& stage, const std::vector<Candidate>& starts) const;

 private:
  Structure new_structure() const;
  /// `hessian` is the new problem's pattern, if it has one.
  void evaluate(const Batch& batch, const Pattern& hessian) const;
  void apply_chain_rule(Point& point, View u, View weights, const Pattern& hessian) const;
  void change_hessian(Point& point, std::span<const VariableMap::Image> images, View weights,
                      const Pattern& pattern) const;
  void apply_units(Point& point) const;

  const Problem& problem_;
  Shape shape_;
  std::vector<VariableMap> maps_;
  double objective_unit_ = 1;
  Vector constraint_units_;
};

}  // namespace ravine
