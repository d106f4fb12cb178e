// Minimisation in two levels: min over x of φ(x) = min over y of f(x, y).
//
// Each value of φ is a run of the inner pipeline, from the y of the best point so far. The inner
// level meets the constraints, and φ has no value where it cannot. By the envelope theorem
//
//   ∇φ = ∇ₓf + Σ λⱼ ∇ₓgⱼ   at the inner minimum, with its multipliers λ,
//
// so the outer level gets its gradient for one evaluation, and never differences the inner runs.
#include <map>
#include <ravine/plugin.hpp>

#include "numerics/local/linearized.hpp"
#include "numerics/reformulation/partition.hpp"

namespace ravine {
namespace {

Indices inner_variables(const Stage& stage) {
  const Problem& problem = stage.problem();
  const Node named = stage.option("inner");
  Indices inner;
  for (std::size_t k = 0; k < named.size(); ++k) {
    for (const std::size_t i : find_variables(problem, named.item(k))) inner.push_back(i);
  }
  if (named && inner.empty()) named.reject("name at least one inner variable");
  for (std::size_t i = 0; !named && problem.has_discrete() && i < problem.size(); ++i) {
    if (!problem.is_discrete(i)) inner.push_back(i);
  }
  if (inner.empty()) inner = {problem.size() - 1};
  return complement(complement(inner, problem.size()), problem.size());  // In order, once each.
}

Indices outer_constraints(const Stage& stage) {
  const Node named = stage.option("outer_constraints");
  const char* const* names = stage.problem().raw()->constraint_names;
  const std::vector<std::string> all(names, names + stage.problem().constraint_count());
  Indices outer;
  for (std::size_t k = 0; k < named.size(); ++k) {
    for (const std::size_t j : find_named(all, named.item(k), "constraint")) outer.push_back(j);
  }
  return outer;
}

/// The part of the problem that one level sees.
struct Level {
  Indices variables;
  Indices constraints;

  Shape shape(const Problem& problem) const {
    const Shape whole = problem.shape();
    Shape part;
    part.variables = pick(whole.variables, variables);
    part.constraints = pick(whole.constraints, constraints);
    part.flags = inherited_flags(problem) | (whole.flags & RAVINE_MAXIMIZE);
    part.precision = whole.precision;
    return part;
  }

  Point view(const Point& whole) const {
    Point part;
    part.x = pick(whole.x, variables);
    part.failed = whole.failed;
    if (whole.failed) return part;
    part.objective = whole.objective;
    part.constraints = pick(whole.constraints, constraints);
    if (whole.gradient.empty()) return part;
    part.gradient = pick(whole.gradient, variables);
    part.constraint_jacobian = Matrix(constraints.size(), variables.size());
    for (std::size_t j = 0; j < constraints.size(); ++j) {
      add_scaled(part.constraint_jacobian.row(j), 1,
                 pick(whole.constraint_jacobian.row(constraints[j]), variables));
    }
    return part;
  }
};

/// Both first derivatives if either is wanted: they cost the same.
Want wanted(const Batch& batch) {
  return has(batch.want(), first_derivatives) ? batch.want() | first_derivatives : Want::values;
}

class Nest {
 public:
  explicit Nest(const Stage& stage)
      : stage_(stage),
        problem_(stage.problem()),
        split_(problem_, inner_variables(stage)),
        outer_{split_.outer, outer_constraints(stage)},
        inner_{split_.inner, complement(outer_.constraints, problem_.constraint_count())} {
    best_.x = stage.candidates()[0].x;
  }

  Ending run() {
    if (split_.outer.empty()) return stage_.run(inner_pipeline(), problem_, stage_.candidates());
    std::vector<Candidate> starts;
    for (const Candidate& start : stage_.candidates()) {
      starts.push_back({.x = pick(start.x, split_.outer), .step = start.step});
    }
    const Model phi = Model::batched(outer_.shape(problem_), [this](const Batch& batch) {
      for (std::size_t p = 0; p < batch.size(); ++p) evaluate_outer(batch[p], wanted(batch));
    });
    const Outcome outcome = stage_.run(stage_.option("pipeline").pipeline(), phi, starts);
    if (best_.failed && problem_.constraint_count() > 0) {
      return {Status::infeasible, "the inner level could not meet the constraints"};
    }
    if (outcome.status == Status::converged && best_inner_.status != Status::converged) {
      return stalled("the inner level did not converge: " + best_inner_.message);
    }
    return outcome;
  }

 private:
  Pipeline inner_pipeline() const { return stage_.option("inner_pipeline").pipeline(); }

  Model inner_model(const Vector& x) const {
    return Model::batched(inner_.shape(problem_), [this, x](const Batch& batch) {
      std::vector<Vector> points = batch.points();
      for (Vector& y : points) y = split_.join(x, y);
      const std::vector<Point> wholes = problem_.evaluate(std::move(points), wanted(batch));
      for (std::size_t p = 0; p < wholes.size(); ++p) batch[p].assign(inner_.view(wholes[p]));
    });
  }

  /// The whole point at the inner minimum; a failed one if there is none.
  Point solve_inner(const Vector& x) {
    if (const auto known = solved_.find(x); known != solved_.end()) return known->second;
    const Outcome outcome =
        stage_.run(inner_pipeline(), inner_model(x), {{.x = pick(best_.x, split_.inner)}});
    Point whole;
    if (!outcome.candidates.empty() && outcome.candidates[0].violation <= problem_.tolerance()) {
      whole = problem_.evaluate(split_.join(x, outcome.candidates[0].x));
      stage_.report(whole, {{"inner_cost", outcome.cost}});
    }
    if (better(whole, best_)) {
      best_ = whole;
      best_inner_ = outcome;
    }
    constexpr std::size_t memory = 1000;
    if (solved_.size() >= memory) solved_.clear();
    return solved_[x] = whole;
  }

  void evaluate_outer(const Call& call, Want want) {
    const Vector x = to_vector(call.x);
    Point whole = solve_inner(x);
    if (whole.failed) return call.fail("the inner level found no feasible point");
    if (want != Want::values) problem_.update(whole, want);
    if (!whole.failed && !whole.gradient.empty() && !inner_.constraints.empty()) {
      const Model model = inner_model(x);
      const Problem inner(model.raw(), problem_.tolerance());
      const Point minimum = inner_.view(whole);
      const Vector lambda =
          stationarity(inner, minimum, Magnitudes::at(inner, minimum)).multipliers;
      for (std::size_t j = 0; j < lambda.size(); ++j) {
        add_scaled(whole.gradient, lambda[j], whole.constraint_jacobian.row(inner_.constraints[j]));
      }
    }
    call.assign(outer_.view(whole));
  }

  const Stage& stage_;
  const Problem& problem_;
  Partition split_;
  Level outer_;
  Level inner_;
  std::map<Vector, Point> solved_;  ///< So that adding a gradient does not repeat the inner run.
  Point best_;
  Ending best_inner_;
};

Ending nested(Stage& stage) { return Nest(stage).run(); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("nested", ravine::nested)
