// Branch and bound. Two searches share the work and the best point: a tree of nonlinear
// relaxations, and, where Cbc is built, outer approximation by a linear master problem.
//
//   formulation   the factors, the root's bounds, and whether the problem is convex
//   relaxation    a box's problem, for the child pipeline;   certificate   its proved bound
//   tree          the nodes, with split and pseudo_costs;    heuristics    diving and the pump
//   master        its rounds;   outline and row_cuts   what it has learnt;   envelope   its rows
//   cover         the variables that, once fixed, leave the master no products to enclose
//   tabu_search   a walk from integer to integer, where the problem is an integer_quadratic
#include <ravine/plugin.hpp>
#include <ravine/proof.hpp>

#include "heuristics.hpp"
#include "master.hpp"
#include "tabu_search.hpp"
#include "tree.hpp"

namespace ravine::branching {
namespace {

/// While the master is of use, the tree gets this much work for each unit of the master's.
constexpr double tree_share_if_convex = 0.15;
constexpr double tree_share_otherwise = 0.4;
/// With an answer in hand, fresh dives and covers get this much for each unit of those two.
constexpr double heuristics_share = 0.3;
/// Where a tabu search is possible, it gets this much.
constexpr double walks_share = 0.5;
/// A heuristic search ends once it has gone without a gain for this much work for each discrete
/// variable, within these limits, and for this many times the work that it took to find the best
/// point.
constexpr Work patience_for_each_choice = 3e5;
constexpr Work least_patience = 3e6;
constexpr Work most_patience = 1e7;
constexpr double patience_ratio = 2;
/// With nothing feasible in hand there is more to lose by giving up.
constexpr Work patience_for_a_first_point = 3e7;

Pipeline linear_solver(const Stage& stage) {
  // Null where Cbc is not built.
  return stage.option("master").flag() ? stage.raw()->parse(stage.raw(), "cbc", nullptr) : nullptr;
}

class Search {
 public:
  explicit Search(Stage& stage)
      : stage_(stage),
        formulation_(stage),
        best_(formulation_, stage.option("gap").number()),
        relaxations_(stage, formulation_, best_) {}

  Ending run() {
    if (formulation_.is_empty) {
      stage_.start();
      claim_bound(stage_, infinity, 0, "by tightening the bounds from the constraints");
      return {Status::infeasible, "the bounds and the constraints contradict one another"};
    }
    if (!formulation_.is_convex) {
      claim_bound(stage_, -infinity, 0,
                  "branching is a heuristic here, since the model is not known to be convex");
    }
    Tree tree(formulation_, relaxations_, best_, solve_root());
    for (;;) {
      report(tree);
      if (const std::optional<Ending> ending = reason_to_stop(tree)) return *ending;
      const Work before = work();
      const std::int64_t improvements = best_.improvements();
      if (tabu_ && walks_work_ <= walks_share * (masters_work_ + trees_work_)) {
        walk();
      } else if (is_heuristics_turn(tree) && is_covers_turn()) {
        search_cover();
        covers_work_ += work() - before;
      } else if (is_heuristics_turn(tree)) {
        dive_anew();
        dives_work_ += work() - before;
      } else if (is_masters_turn(tree)) {
        master_->run_round();
        masters_work_ += work() - before;
      } else {
        run_tree(tree);
        trees_work_ += work() - before;
      }
      if (best_.improvements() > improvements) work_at_last_gain_ = work();
    }
  }

 private:
  Work work() const { return relaxations_.work + walks_work_ + (master_ ? master_->work : 0); }

  /// Returns the relaxation's solution.
  Vector solve_root() {
    const Vector& start = stage_.candidates()[0].x;
    best_.offer(formulation_.problem.evaluate(start));
    relaxed_ = start;
    if (!formulation_.unrelaxable_in(formulation_.root)) {
      const Subproblem whole(formulation_, formulation_.root);
      certificate_work_ = certificate_work(whole);
      const Point point = relaxations_.solve(whole, start);
      if (!point.failed) relaxed_ = point.x;
    }
    if (const Pipeline solver = linear_solver(stage_))
      master_.emplace(stage_, solver, formulation_, relaxations_, best_, relaxed_);
    if (!formulation_.is_convex && !formulation_.unrelaxable_in(formulation_.root)) {
      if (std::optional<IntegerQuadratic> quadratic = IntegerQuadratic::of(formulation_))
        tabu_.emplace(formulation_, std::move(*quadratic));
    }
    return other_relaxed_ = relaxed_;
  }

  bool is_masters_turn(const Tree& tree) const {
    if (!master_ || !master_->is_useful()) return false;
    // A nonconvex master is large and loose, and needs the cutoff that a dive may give it.
    if (!formulation_.is_convex && tree.nodes() < 2 && !tree.is_exhausted()) return false;
    const double share = formulation_.is_convex ? tree_share_if_convex : tree_share_otherwise;
    // One certificate of a large problem takes as long as many rounds, so it is saved up for.
    const Work next = formulation_.is_convex && best_.exists() ? certificate_work_ : 0;
    return tree.is_exhausted() || trees_work_ + next >= share * masters_work_;
  }

  /// They begin once the tree and the master have each had a first try.
  bool is_heuristics_turn(const Tree& tree) const {
    if (formulation_.is_convex || formulation_.unrelaxable_in(formulation_.root)) return false;
    if (tree.nodes() < 2 || (master_ && master_->is_useful() && master_->rounds() == 0))
      return false;
    const double share = best_.exists() ? heuristics_share : 1;
    return dives_work_ + covers_work_ < share * (masters_work_ + trees_work_);
  }

  bool is_covers_turn() const {
    return master_ && master_->has_covers() && covers_work_ <= dives_work_;
  }

  /// Mostly at the best point. A relaxed one leads elsewhere, but it tends to leave no room.
  void search_cover() {
    constexpr double share_at_best = 0.7;
    constexpr double share_at_random = 0.5;
    const double draw = stage_.random().uniform();
    if (best_.exists())
      master_->search_cover(draw < share_at_best ? best_.point().x : other_relaxed_);
    else
      master_->search_cover(draw < share_at_random ? formulation_.sample(stage_.random())
                                                   : other_relaxed_);
  }

  /// A nonconvex relaxation has other minima than the root's, and each leads to other choices.
  void dive_anew() {
    const Subproblem whole(formulation_, formulation_.root);
    const Point point = relaxations_.solve(whole, formulation_.sample(stage_.random()));
    if (point.failed) return;
    other_relaxed_ = point.x;
    dive(formulation_, relaxations_, best_, point.x, &stage_.random());
  }

  /// From the best point, or as often from a random one.
  void walk() {
    Random& random = stage_.random();
    const bool is_from_best = best_.exists() && random.uniform() < 0.5;
    const Vector start = is_from_best ? best_.point().x : formulation_.sample(random);
    if (const std::optional<Vector> x = tabu_->walk(start, best_.cutoff(), random))
      relaxations_.complete(*x);
    walks_work_ += tabu_->work_of_a_walk();
  }

  /// The root is followed by a dive and, if nothing is feasible even then, by the pump.
  void run_tree(Tree& tree) {
    const bool has_relaxation = !formulation_.unrelaxable_in(formulation_.root);
    if (tree.nodes() == 1 && has_relaxation && !std::exchange(has_dived_, true)) {
      dive(formulation_, relaxations_, best_, relaxed_);
    } else if (has_dived_ && !best_.exists() && !std::exchange(has_pumped_, true)) {
      pump(formulation_, relaxations_, best_, stage_.random(), relaxed_);
    } else {
      tree.solve_next_node();
    }
  }

  double bound(const Tree& tree) const {
    if (!formulation_.is_convex) return -infinity;
    return std::max(tree.bound(), master_ ? master_->bound() : -infinity);
  }
  std::int64_t nodes(const Tree& tree) const {
    return tree.nodes() + (master_ ? master_->nodes() : 0);
  }

  void report(const Tree& tree) const {
    // The gap is claimed a little wider, so that rounding cannot leave the best point outside it.
    if (bound(tree) > -infinity)
      claim_bound(stage_, bound(tree), 1.01 * best_.gap(), "by branch and bound on a convex model");
    const std::int64_t rounds = master_ ? master_->rounds() : 0;
    stage_.publish("nodes", nodes(tree));
    stage_.publish("rounds", rounds);
    const double sign = formulation_.problem.is(RAVINE_MAXIMIZE) ? -1 : 1;
    stage_.report(best_.point(), {{"bound", sign * bound(tree)},
                                  {"nodes", nodes(tree)},
                                  {"open", tree.open_count()},
                                  {"rounds", rounds}});
  }

  Work patience() const {
    if (!best_.exists()) return patience_for_a_first_point;
    const auto choices = static_cast<double>(formulation_.discrete.size());
    return std::max(std::clamp(patience_for_each_choice * choices, least_patience, most_patience),
                    patience_ratio * work_at_last_gain_);
  }

  std::optional<Ending> reason_to_stop(const Tree& tree) const {
    const auto ended = [&](const Ending& ending) {
      return best_.exists() ? ending : Ending{Status::infeasible, "no feasible point was found"};
    };
    if (relaxations_.is_unbounded)
      return Ending{Status::unbounded,
                    "the objective improves without limit for one of the choices"};
    if (bound(tree) >= best_.cutoff()) return ended(converged("the bound has met the best value"));
    const bool has_master = master_ && master_->is_useful();
    if (!formulation_.is_convex && best_.exists() && master_ && master_->is_closed())
      return converged("the master problem has no better choice");
    if (tree.is_exhausted() && !has_master) {
      return ended(formulation_.is_convex
                       ? stalled("some relaxations were not solved well enough for a proof")
                       : converged("no branch is left"));
    }
    if (nodes(tree) + (master_ ? master_->rounds() : 0) >=
        static_cast<std::int64_t>(stage_.option("nodes").count()))
      return ended(stalled("it reached its limit of nodes"));
    if (!formulation_.is_convex && work() - work_at_last_gain_ > patience())
      return ended(converged("branching has long found nothing better"));
    return std::nullopt;
  }

  Stage& stage_;
  const Formulation formulation_;
  BestChoice best_;
  Relaxations relaxations_;
  std::optional<Master> master_;
  std::optional<TabuSearch> tabu_;
  Vector relaxed_;        ///< The solution of the root's relaxation.
  Vector other_relaxed_;  ///< The latest, from a random start.
  bool has_dived_ = false;
  bool has_pumped_ = false;
  Work certificate_work_ = 0;  ///< At the root.
  Work masters_work_ = 0;
  Work trees_work_ = 0;
  Work dives_work_ = 0;
  Work covers_work_ = 0;
  Work walks_work_ = 0;
  Work work_at_last_gain_ = 0;
};

Ending branch_and_bound(Stage& stage) {
  // Before any relaxed point, so that the smallest budget still leaves an answer.
  stage.problem().evaluate(stage.candidates()[0].x);
  return Search(stage).run();
}

}  // namespace
}  // namespace ravine::branching

RAVINE_STAGE("branch-and-bound", ravine::branching::branch_and_bound)
