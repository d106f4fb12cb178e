// The tree of relaxations: it plunges from each node to a child, and else takes the lowest.
#pragma once

#include <map>

#include "relaxation.hpp"
#include "split.hpp"

namespace ravine::branching {

class Tree {
 public:
  Tree(const Formulation& formulation, Relaxations& relaxations, BestChoice& best, Vector start);

  void solve_next_node();

  bool is_exhausted() const {
    return !plunge_ && (open_.empty() || open_.begin()->first >= best_.cutoff());
  }
  /// No feasible point is lower, if the problem is convex.
  double bound() const;
  std::int64_t nodes() const { return nodes_; }
  std::size_t open_count() const { return open_.size() + (plunge_ ? 1 : 0); }

 private:
  struct Node {
    Box box;
    Vector start;  ///< The parent's solution.
    double bound = -infinity;
    double parent_objective = not_a_number;
    std::size_t variable = 0;  ///< The one that was branched on.
    Side side = Side::down;
    double distance = 0;
    int doubts = 0;  ///< How many nodes in a row, down to this one, were called infeasible.
  };

  Node take_node();
  bool settle(Node& node, const Subproblem& part, const Point& point);
  void branch(Node node, const Split& split);

  const Formulation& formulation_;
  Relaxations& relaxations_;
  BestChoice& best_;
  PseudoCosts pseudo_costs_;
  std::optional<Node> plunge_;
  std::multimap<double, Node> open_;
  double lowest_given_up_ = infinity;  ///< The bound of the nodes that were dropped unproved.
  std::int64_t nodes_ = 0;
  std::int64_t uncertified_ = 0;
};

}  // namespace ravine::branching
