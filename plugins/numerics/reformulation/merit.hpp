// One function without constraints in place of a problem with them:
//
//   M(x) = φ₀(f) + Σ φⱼ(gⱼ),   ∇M = φ₀′∇f + Σ φⱼ′∇gⱼ,
//   ∇²M = φ₀′∇²f + Σ φⱼ′∇²gⱼ + φ₀″∇f∇fᵀ + Σ φⱼ″∇gⱼ∇gⱼᵀ.
#pragma once

#include <ravine/model.hpp>
#include <ravine/problem.hpp>

namespace ravine {

/// φ, φ′ and φ″. An infinite value marks a point as out of bounds for the merit function.
struct Term {
  double value = 0;
  double slope = 0;
  double curvature = 0;
};

/// ½ weight · value²
inline Term quadratic_term(double weight, double value) {
  return {weight * value * value / 2, weight * value, weight};
}

class Merit {
 public:
  virtual ~Merit() = default;
  virtual Term objective_term(double f) const { return {f, 1, 0}; }
  virtual Term constraint_term(std::size_t j, double g) const = 0;

  /// Infinite where the point has failed.
  double value(const Point& point) const;
  /// φⱼ′ / φ₀′. Where ∇M = 0, these are Lagrange multipliers of a nearby problem.
  Vector multipliers(const Point& point) const;
  /// M as a problem, as it is now. It refers to this object and to `problem`.
  Model model(const Problem& problem) const;

 private:
  /// Otherwise ∇f∇fᵀ fills the Hessian.
  virtual bool is_linear_in_objective() const { return true; }
  std::vector<Term> terms(const Point& point) const;
  void evaluate(const Problem& problem, const Pattern& pattern, const Batch& batch) const;
};

}  // namespace ravine
