// Outer approximation. A linear problem that encloses the true one proposes choices; the real
// variables are optimised for each; and the enclosure is drawn tighter around both points.
#pragma once

#include "cover.hpp"
#include "envelope.hpp"
#include "numerics/integers/master_request.hpp"
#include "relaxation.hpp"
#include "row_cuts.hpp"

namespace ravine::branching {

class Master {
 public:
  /// `solver` is for linear problems with integers. `relaxed` solves the root's relaxation.
  Master(Stage& stage, Pipeline solver, const Formulation& formulation, Relaxations& relaxations,
         BestChoice& best, const Vector& relaxed);

  void run_round();
  /// Solves it with a cover fixed at `x`, which need not be feasible.
  void search_cover(const Vector& x);
  bool has_covers() const { return covers_.are_of_use(); }

  /// Whether it has shown that nothing beats the cutoff, given that it encloses the problem.
  bool is_closed() const { return bound_ >= best_.cutoff(); }
  /// Whether another round may find something.
  bool is_useful() const { return !is_stuck_ && !is_closed(); }
  /// No feasible point is lower, if the problem is convex.
  double bound() const { return std::min(bound_, best_.cutoff()); }
  std::int64_t rounds() const { return rounds_; }
  std::int64_t nodes() const { return nodes_; }

  Work work = 0;  ///< Its own, without the relaxations'.

 private:
  struct Round {
    MasterRequest::Reply reply;
    bool has_learnt = false;
  };

  std::vector<bool> followed_functions() const;
  Round solve_within(const Box& box, std::int64_t most_nodes);
  void add_functions(Envelope& envelope) const;
  bool try_choice(const Vector& x);
  void search_neighbourhood();
  std::vector<bool> related_variables(std::size_t count) const;

  Stage& stage_;
  Pipeline solver_;
  const Formulation& formulation_;
  Relaxations& relaxations_;
  BestChoice& best_;
  RowCuts row_cuts_;
  Outline outline_;
  Covers covers_;
  std::map<Vector, int> visits_;    ///< By the values of the discrete variables.
  std::vector<Affine> exclusions_;  ///< Each is at least 1 except at one choice of binaries.

  double bound_ = -infinity;
  bool is_stuck_ = false;
  std::int64_t most_nodes_;
  std::int64_t rounds_ = 0;
  std::int64_t nodes_ = 0;
  Work neighbourhood_credit_ = 0;
  double neighbourhood_share_ = 0.4;  ///< Of the discrete variables, how many it frees.
  double open_share_ = 0.05;          ///< Of a cover, how much is left free.
};

}  // namespace ravine::branching
