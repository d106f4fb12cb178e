// A pattern search over the discrete variables, with the real ones optimised anew at each node.
//
// A node is a choice of places for the discrete variables. Its value is what a child pipeline
// reaches in the real variables, from their values at the current node. There are three
// neighbourhoods, as in variable neighbourhood descent:
//   1. One variable moves by its own stride, which doubles on success and halves on failure.
//   2. When no move by one place helps, two variables move at once. That follows a constraint or
//      a valley that runs across the axes.
//   3. A move by one place that would gain, but breaks a constraint, is repaired by moving another
//      variable as far as the secant of the violation says.
// The model is never asked for a value between two places, so it may be any black box.

#include <algorithm>
#include <bit>
#include <cmath>
#include <ravine/plugin.hpp>
#include <unordered_map>

#include "numerics/sampling/incumbent.hpp"
#include "numerics/sampling/lattice.hpp"
#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

/// By how many places each discrete variable moves.
using Move = Vector;

struct Height {
  double objective = not_a_number;
  double violation = infinity;
};

/// `problem` with its discrete variables fixed as in `x`.
Model with_discrete_fixed(const Problem& problem, const Vector& x) {
  Shape shape = problem.shape();
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (problem.is_discrete(i)) shape.variables[i] = {shape.variables[i].name, x[i], x[i], x[i]};
  }
  // Differences are better taken above this problem, where the fixed variables cost nothing.
  if (!problem.has_exact_gradients()) shape.flags &= ~std::uint32_t{RAVINE_GRADIENTS};
  if (!problem.has_exact_hessians()) shape.flags &= ~std::uint32_t{RAVINE_HESSIANS};
  return Model::batched(std::move(shape), [&problem](const Batch& batch) {
    const auto points = problem.evaluate(batch.points(), batch.want(), batch.weights());
    for (std::size_t k = 0; k < points.size(); ++k) batch[k].assign(points[k]);
  });
}

class Search {
 public:
  explicit Search(Stage& stage)
      : stage_(stage),
        problem_(stage.problem()),
        lattice_(problem_),
        current_(stage.candidates()[0]) {
    current_.objective = not_a_number;
    for (const std::size_t i : lattice_.variables()) {
      const double span =
          lattice_.place(i, problem_.upper()[i]) - lattice_.place(i, problem_.lower()[i]);
      const double reach = std::isfinite(span) ? span : magnitude(problem_, current_.x, i);
      strides_.push_back(-std::ceil(reach / 4));
    }
  }

  Ending run() {
    try_move(Move(strides_.size()));
    do {
      while (move_singly()) {
        stage_.report(current_.x, current_.objective,
                      {{"violation", current_.violation}, {"stride", max_norm(strides_)}});
      }
    } while (move_in_pairs() || move_and_repair());

    if (ending_.status == Status::unbounded) return ending_;
    if (std::isnan(current_.objective)) return stalled("no point that was tried has a value");
    stage_.report(current_.x, current_.objective,
                  {{"violation", current_.violation}, {"stride", max_norm(strides_)}});
    if (strides_.empty()) return ending_;
    return {ending_.status == Status::converged ? Status::converged : Status::stalled,
            "no neighbouring choice of the discrete variables is better"};
  }

 private:
  /// One pass over the variables. Returns whether another may do more.
  bool move_singly() {
    bool unfinished = false;
    for (std::size_t k = 0; k < strides_.size(); ++k) {
      double& stride = strides_[k];
      Move move(strides_.size());
      move[k] = stride;
      if (try_move(move)) {
        stride *= 2;
      } else if (try_move(-move)) {
        stride = -stride;
      } else if (std::abs(stride) > 1) {
        stride = std::round(stride / 2);
      } else {
        continue;
      }
      unfinished = true;
    }
    return unfinished;
  }

  bool move_in_pairs() {
    const std::size_t count = strides_.size();
    const auto reach = static_cast<int>(stage_.option("reach").count());
    if (reach == 0) return false;
    std::vector<std::pair<std::size_t, std::size_t>> pairs;
    for (std::size_t a = 0; a < count; ++a) {
      for (std::size_t b = 0; b < count; ++b) {
        if (a != b) pairs.emplace_back(a, b);
      }
    }
    stage_.random().shuffle(pairs);
    for (int places = 1; places <= reach; ++places) {
      for (const auto& [a, b] : pairs) {
        for (const int signs : {0, 1, 2, 3}) {
          Move move(count);
          move[a] = signs % 2 == 0 ? places : -places;
          move[b] = signs / 2 == 0 ? -1 : 1;
          if (follow(move)) return true;
        }
      }
    }
    return false;
  }

  bool move_and_repair() {
    if (stage_.option("reach").count() == 0) return false;
    for (std::size_t a = 0; a < strides_.size(); ++a) {
      for (const double sign : {-1, 1}) {
        Move move(strides_.size());
        move[a] = sign;
        if (try_move(move)) return true;
        const Height broken = last_tried_;
        if (!(broken.objective < current_.objective)) continue;
        for (std::size_t b = 0; b < strides_.size(); ++b) {
          if (b == a) continue;
          if (repair(move, broken.violation, b, -1) || repair(move, broken.violation, b, 1))
            return true;
        }
      }
    }
    return false;
  }

  /// Adds to `move` ever more places of variable b, while that lowers the violation.
  bool repair(Move move, double violation, std::size_t b, double sign) {
    constexpr int most_secants = 5;
    double places = 1;
    for (int secant = 0; secant < most_secants; ++secant) {
      move[b] += sign * places;
      if (try_move(move)) return true;
      const double left = last_tried_.violation;
      if (left <= problem_.tolerance() || !(left < violation)) break;
      places = std::max(1.0, std::round(places * left / (violation - left)));
      violation = left;
    }
    return false;
  }

  /// Makes a move, and goes on in its direction for as long as that helps.
  bool follow(Move move) {
    if (!try_move(move)) return false;
    while (try_move(move)) move *= 2;
    return true;
  }

  /// Goes to the node that `move` leads to, if it is new and better.
  bool try_move(const Move& move) {
    if (ending_.status == Status::unbounded) return false;
    Vector x = current_.x;
    std::uint64_t node = 0;
    for (std::size_t k = 0; k < move.size(); ++k) {
      const std::size_t i = lattice_.variables()[k];
      x[i] = lattice_.value(i, lattice_.place(i, x[i]) + move[k]);
      node = mix_seed(mix_seed(node, k), std::bit_cast<std::uint64_t>(x[i]));
    }
    const auto [entry, is_new] = visited_.try_emplace(node);
    last_tried_ = entry->second;
    if (!is_new) return false;

    const Outcome outcome = optimise_reals(std::move(x));
    if (outcome.candidates.empty()) return false;
    last_tried_ =
        entry->second = {outcome.candidates[0].objective, outcome.candidates[0].violation};
    if (!beats(outcome.candidates[0], current_, problem_.tolerance())) return false;
    current_ = outcome.candidates[0];
    ending_ = {outcome.status, outcome.message};
    return true;
  }

  Outcome optimise_reals(Vector x) const {
    if (strides_.size() == problem_.size()) {
      return {converged("there are no real variables"), 0, {candidate(problem_.evaluate(x))}};
    }
    const Model reals = with_discrete_fixed(problem_, x);
    Job job(stage_.option("pipeline").pipeline(), reals, {{std::move(x)}});
    limit_effort(stage_, job);
    stage_.run(job);
    return std::move(job.outcome);
  }

  Stage& stage_;
  const Problem& problem_;
  Lattice lattice_;
  Candidate current_;
  Ending ending_;                                      ///< Of the child's run at the current node.
  Vector strides_;                                     ///< Each has the sign of its last success.
  std::unordered_map<std::uint64_t, Height> visited_;  ///< By a hash of the node.
  Height last_tried_;
};

Ending neighbourhood_search(Stage& stage) { return Search(stage).run(); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("neighbourhood-search", ravine::neighbourhood_search)
