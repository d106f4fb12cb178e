// Where the master problem follows each nonlinear factor closely: the points of its tangents, and
// the breakpoints of its secants. Both are added where the master's solutions stray.
#pragma once

#include <set>

#include "formulation.hpp"

namespace ravine::branching {

class Outline {
 public:
  /// What is kept of one factor.
  struct Part {
    // A factor's column is held only on the side to which the problem would push it.
    bool needs_floor = false;
    bool needs_ceiling = false;
    bool is_whole = false;           ///< Its value is an integer at every allowed point.
    double size = 1;                 ///< Its typical magnitude.
    std::size_t parted = 0;          ///< Of a product: which operand's range is cut into pieces.
    std::set<double> tangents;       ///< Values of its operand.
    std::vector<Vector> directions;  ///< Of a norm: unit vectors, the constant's share first.
    std::set<double> breakpoints;  ///< Values of its own, for the factors that it is an operand of.
  };

  /// `followed` has a flag for each constraint and then the objective. `x` is a typical point.
  Outline(const Formulation& formulation, const std::vector<bool>& followed, const Vector& x);

  /// Adds tangents at a point of the problem.
  void touch(const Vector& x);
  /// Adds tangents and breakpoints where `lifted`, a value for each factor, strays from the
  /// functions. Returns whether it added any.
  bool refine(const Vector& lifted, const Box& ranges);

  const Part& operator[](std::size_t f) const { return parts_[f]; }
  /// Whether the factor is a norm that needs only a floor, which its own tangents give.
  bool is_cone(std::size_t f) const;

 private:
  void find_sides(const std::vector<bool>& followed);
  void describe(std::size_t f, const Vector& values);
  void choose_parted_operands();
  void spread_tangents(std::size_t f, double around);
  bool add_tangent(std::size_t f, double at);
  bool add_direction(std::size_t f, const Vector& values);
  std::vector<bool> to_blame(const Vector& lifted) const;

  const Formulation& formulation_;
  const Factorable& form_;
  Box ranges_;
  std::vector<Part> parts_;
};

}  // namespace ravine::branching
