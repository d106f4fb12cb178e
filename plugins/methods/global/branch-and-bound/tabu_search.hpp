// Glover's tabu search, with strategic oscillation.
//
// Each step moves one integer by 1: the best such move, uphill if need be, of the variables that
// have not moved lately. The constraints are a penalty. Its weight rises while they are broken and
// falls when they hold, so the walk keeps crossing the edge of the feasible set.
#pragma once

#include "integer_quadratic.hpp"
#include "relaxation.hpp"

namespace ravine::branching {

class TabuSearch {
 public:
  TabuSearch(const Formulation& formulation, IntegerQuadratic quadratic);

  /// Walks from `start`, and returns the lowest feasible point on the way, if it is below `cutoff`.
  std::optional<Vector> walk(const Vector& start, double cutoff, Random& random);
  Work work_of_a_walk() const;

 private:
  struct Move {
    std::size_t variable = 0;
    double step = 0;  ///< 0 if there is no move.
  };

  double violation(std::size_t j, double value) const;
  bool is_feasible() const;
  double change_of_objective(Move move) const;
  Move best_move(std::int64_t now) const;
  void make(Move move);

  const Formulation& formulation_;
  IntegerQuadratic at_;  ///< Expanded around the walk's present point.
  std::vector<char> is_equality_;
  std::vector<std::int64_t> tabu_until_;
  double typical_change_ = 0;  ///< Of the objective, in one move.
  double penalty_ = 0;
};

}  // namespace ravine::branching
