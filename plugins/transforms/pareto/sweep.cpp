// Traces the Pareto front by solving one fold after another.
//
// Each criterion is first optimised alone. These anchors give its shortfall sₖ, which is 0 at its
// best and 1 at its worst. Then, for shares aₖ that sum to 1 on an even lattice, it minimises
//
//   max (sₖ - rₖ),  r = Σ aᵢ s(anchor i)     or     Σ aₖ sₖ.
//
// The first is Pascoletti and Serafini's fold, from Das and Dennis's reference points: it spreads
// the points evenly, also where the front is concave. The result is the compromise that minimises
// max wₖ sₖ, for the criteria's weights w.
#include "sweep.hpp"

#include "numerics/reformulation/epigraph.hpp"
#include "trace.hpp"

namespace ravine::fronts {
namespace {

/// Adds every way to deal `left` more parts to the entries from `k` on.
void deal(std::vector<Vector>& lattice, Vector parts, std::size_t k, std::size_t left) {
  for (std::size_t kept = k + 1 == parts.size() ? left : 0; kept <= left; ++kept) {
    parts[k] = static_cast<double>(kept);
    k + 1 == parts.size() ? lattice.push_back(parts) : deal(lattice, parts, k + 1, left - kept);
  }
}

/// The finest even lattice of shares that has at most `points` nodes, or else its corners.
std::vector<Vector> share_lattice(std::size_t criteria, std::size_t points) {
  std::size_t parts = 1;
  // With p parts there are C(p + criteria - 1, p) nodes.
  for (std::size_t nodes = criteria; criteria > 1; ++parts) {
    nodes = nodes * (parts + criteria) / (parts + 1);
    if (nodes > points) break;
  }
  std::vector<Vector> lattice;
  deal(lattice, Vector(criteria), 0, parts);
  for (Vector& shares : lattice) shares = shares / static_cast<double>(parts);
  return lattice;
}

class Sweep {
 public:
  Sweep(const Stage& stage, const Problem& problem, const Payoff& payoff)
      : stage_(stage), problem_(problem), payoff_(payoff), front_(problem, payoff.shortfalls) {
    for (const Point& anchor : payoff.anchors) record(anchor.x);
  }

  Outcome minimize_sum(const Vector& shares) {
    std::vector<Score> scores = payoff_.shortfalls;
    for (std::size_t k = 0; k < scores.size(); ++k) scores[k].factor *= shares[k] + tie_break;
    const Fold fold = sum_of(scores);
    const Pipeline direct = direct_pipeline();
    return run_directly(direct != nullptr ? direct : finish(), fold, front_.best_for(fold), false);
  }

  Outcome minimize_from_reference(const Vector& shares) {
    std::vector<Score> scores = payoff_.shortfalls;
    for (std::size_t k = 0; k < scores.size(); ++k) {
      scores[k].origin = 0;
      for (std::size_t i = 0; i < shares.size(); ++i) {
        scores[k].origin += shares[i] * payoff_.anchors[i].outputs[k];
      }
    }
    const Epigraph smooth{scores, tie_break};
    const std::size_t known = front_.size();
    const Outcome outcome = minimize_largest(smooth, front_.best_for(largest_of(scores)));
    if (front_.size() > known || max_norm(shares) == 1) return outcome;

    // Nothing new: the start may have been a stationary point of this fold too.
    Vector blend(problem_.size());
    for (std::size_t i = 0; i < shares.size(); ++i)
      add_scaled(blend, shares[i], payoff_.anchors[i].x);
    const Point between = problem_.evaluate(problem_.clamp(blend));
    return between.failed ? outcome : minimize_largest(smooth, between);
  }

  Outcome minimize_largest(const Epigraph& smooth, Point start) {
    const Fold fold = largest_of(smooth.scores);
    if (problem_.has_discrete()) return run_directly(direct_pipeline(), fold, start, smooth.verify);
    if (const Pipeline direct = direct_pipeline()) {
      const Outcome rough = stage_.run(direct, folded(problem_, fold), {{.x = start.x}});
      const Point near =
          rough.candidates.empty() ? start : problem_.evaluate(rough.candidates[0].x);
      if (!near.failed) start = near;
    }
    return recorded(smooth.minimize(stage_, finish(), problem_, start));
  }

  const Trace& front() const { return front_; }

 private:
  Pipeline finish() const {
    const Node given = stage_.option("finish");
    return given ? given.pipeline() : stage_.parse("sqp");
  }

  /// What runs on a fold as it stands, if anything does.
  Pipeline direct_pipeline() const {
    if (const Node given = stage_.option("pipeline")) return given.pipeline();
    return problem_.has_discrete() ? stage_.parse("auto") : nullptr;
  }

  Outcome run_directly(Pipeline pipeline, const Fold& fold, const Point& start, bool verify) {
    const Model model = folded(problem_, fold);
    Job job(pipeline, model, {{.x = start.x}});
    if (verify) job.verify();
    stage_.run(job);
    return recorded(std::move(job.outcome));
  }

  Outcome recorded(Outcome outcome) {
    if (!outcome.candidates.empty()) record(outcome.candidates[0].x);
    return outcome;
  }

  void record(const Vector& x) {
    const Point point = problem_.evaluate(x);
    front_.offer(point);
    stage_.publish("front", front_.table());
    stage_.report(point, {{"front_size", front_.size()}});
  }

  const Stage& stage_;
  const Problem& problem_;
  const Payoff& payoff_;
  Trace front_;
};

/// What each search for an anchor may cost, so that half of a budget is left for the folds.
std::int64_t anchor_limit(const Stage& stage) {
  const auto searches = static_cast<std::int64_t>(2 * stage.problem().raw()->criterion_count);
  const std::int64_t budget = stage.budget_left();
  return has_budget(budget) ? std::max<std::int64_t>(budget / (2 * searches), 1) : 0;
}

}  // namespace

Ending sweep_folds(Stage& stage) {
  constexpr std::size_t usual_points = 21;
  const Node given = stage.option("pipeline");
  const Payoff payoff = given ? Payoff(stage, given.pipeline())
                              : Payoff(stage, stage.parse("auto"), anchor_limit(stage));
  if (payoff.failure) return *payoff.failure;

  const std::vector<Criterion> criteria = stage.problem().shape().criteria;
  std::vector<Score> weighted = payoff.shortfalls;
  for (std::size_t k = 0; k < weighted.size(); ++k) weighted[k].factor *= criteria[k].weight;
  const Model compromise = folded(stage.problem(), largest_of(weighted));
  const Problem restated = restate_now(stage, compromise);

  Sweep sweep(stage, restated, payoff);
  if (sweep.front().size() == 0) return stalled("the criteria's best points cannot be reproduced");
  const bool by_sums = stage.option("fold") && stage.option("fold").text() == "weighted-sum";
  std::size_t unfinished = 0;
  for (const Vector& shares :
       share_lattice(criteria.size(), stage.option("points").count_or(usual_points))) {
    const Outcome outcome =
        by_sums ? sweep.minimize_sum(shares) : sweep.minimize_from_reference(shares);
    if (outcome.status != Status::converged) ++unfinished;
  }
  if (unfinished > 0) {
    stage.warn(std::to_string(unfinished) +
               " of the folds did not converge: their points may lie behind the true front");
  }

  const Outcome last = sweep.minimize_largest({.scores = weighted, .verify = true},
                                              sweep.front().best_for(largest_of(weighted)));
  if (last.status != Status::converged) return last;
  return converged("the compromise on a front of " + std::to_string(sweep.front().size()) +
                   " points");
}

}  // namespace ravine::fronts
