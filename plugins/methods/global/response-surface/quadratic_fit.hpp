// A least-squares quadratic through points of the cube [-1, 1]ⁿ, in memory that does not grow.
//
// The terms are 1, then the uᵢ and the uᵢ², then the products uᵢuⱼ. The products are many and
// each takes up noise, so they are used only if Schwarz's information criterion favours them.
#pragma once

#include <optional>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

struct Trend {
  Vector lowest;         ///< Where it is lowest in the cube.
  double scatter = 0;    ///< The standard deviation of the values about it.
  bool coupled = false;  ///< Whether it has the products.
};

class QuadraticFit {
 public:
  explicit QuadraticFit(std::size_t variables);

  void add(View u, double value);
  /// Nothing while the points are too few, or their values all equal or too large.
  std::optional<Trend> trend() const;
  std::size_t uncoupled_terms() const { return 1 + 2 * n_; }

 private:
  struct Solution {
    Vector coefficients;
    double variance;
    double criterion;
  };
  std::optional<Solution> solve_for(std::size_t terms) const;
  std::optional<Vector> lowest_point(View coefficients) const;

  std::size_t n_;
  Matrix normal_;  ///< The lower triangle of Σ t tᵀ, over each point's terms t.
  Vector moments_;
  Vector terms_;
  double squares_ = 0;
  double offset_ = 0;  ///< The first value. It is taken from all, to spare their digits.
  std::size_t count_ = 0;
};

}  // namespace ravine
