// Tangents of whole functions, for those that are convex although their factors do not show it.
#pragma once

#include "formulation.hpp"
#include "numerics/factorable/affine.hpp"

namespace ravine::branching {

/// The functions are numbered as the constraints are, and the objective comes last.
class RowCuts {
 public:
  struct Cut {
    std::size_t function;
    Affine tangent;
  };

  /// It takes the functions that the model declares convex, and those that look so at random
  /// points. The latter make the problem one for which there is no proof in any case.
  RowCuts(const Formulation& formulation, Random& random);

  /// Adds a tangent for each of its constraints that binds at `x`, and for its objective. Returns
  /// whether any was new.
  bool touch(const Vector& x);

  bool takes(std::size_t function) const { return is_taken_[function]; }
  const std::vector<Cut>& cuts() const { return cuts_; }

 private:
  Affine tangent(const Point& point, std::size_t function) const;
  bool looks_convex(const std::vector<Point>& samples, std::size_t function) const;

  const Problem& problem_;
  std::vector<bool> is_taken_;
  std::vector<Cut> cuts_;
};

}  // namespace ravine::branching
