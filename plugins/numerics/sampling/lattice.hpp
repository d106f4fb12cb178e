// The discrete variables of a problem, with their allowed values numbered by whole places.
#pragma once

#include <ravine/problem.hpp>
#include <vector>

namespace ravine {

/// An integer's place is its value. A catalogue's places count from 0.
class Lattice {
 public:
  explicit Lattice(const Problem& problem);

  /// The indices of the discrete variables.
  const std::vector<std::size_t>& variables() const { return variables_; }
  /// The place of the allowed value of variable i that is nearest to `value`.
  double place(std::size_t i, double value) const;
  /// The allowed value of variable i that is nearest to `place`.
  double value(std::size_t i, double place) const;

 private:
  const ravine_problem& raw_;
  std::vector<std::size_t> variables_;
};

}  // namespace ravine
