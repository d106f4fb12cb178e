// Completing squares, which shows that a quadratic form is convex or concave.
#pragma once

#include <map>
#include <vector>

namespace ravine::formula {

/// weight * x[first] * x[second]
struct QuadraticTerm {
  std::size_t first;
  std::size_t second;
  double weight;
  std::size_t label;
};

/// The weight times the square of a linear combination of the variables.
struct Square {
  double weight;
  std::map<std::size_t, double> base;
};

struct SumOfSquares {
  std::vector<std::size_t> replaced;  ///< The labels of the terms that it equals.
  std::vector<Square> squares;        ///< Their weights have one sign.
};

/// One for each semidefinite group of terms that products tie together.
std::vector<SumOfSquares> complete_squares(const std::vector<QuadraticTerm>& terms);

}  // namespace ravine::formula
