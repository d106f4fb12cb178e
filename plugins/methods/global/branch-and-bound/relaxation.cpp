#include "relaxation.hpp"

#include "certificate.hpp"
#include "numerics/linalg/algebra.hpp"

namespace ravine::branching {
namespace {

/// A range narrower than this share of its variable's size is rounding around one value.
constexpr double negligible_width = 1e-11;
/// A child that needs more evaluations than this is lost, and branching is the better remedy.
constexpr double most_cost_with_derivatives = 300;
/// With more free variables than this, a barrier's sparse steps are far quicker than `sqp`'s.
constexpr std::size_t most_for_active_sets = 30;
/// Where a barrier is at hand, one run of `sqp` may take this much work...
constexpr Work most_work_of_dense_steps = 1.5e5;
/// ... and is not begun if that pays for fewer evaluations than this.
constexpr double least_useful_cost = 20;

/// Of one evaluation, with its share of the dense factorisations.
Work dense_work(const Subproblem& part) {
  const auto n = static_cast<double>(part.free.size());
  return 20 + n * (n + static_cast<double>(part.rows.size())) * (20 + n) / 300;
}

bool can_afford_dense_steps(const Subproblem& part) {
  return least_useful_cost * dense_work(part) <= most_work_of_dense_steps;
}

/// A child's best point may owe a little to the tolerance. The final check takes that back, and
/// would leave the answer outside the gap. So its last point is preferred, if that owes less.
bool is_cleaner(const Point& last, const Point& best) {
  constexpr double most_owed = 1e-4;
  return last.feasible && last.violation < best.violation / 10 &&
         last.objective <= best.objective + most_owed * std::abs(best.objective);
}

}  // namespace

Subproblem::Subproblem(const Formulation& formulation, const Box& discrete_ranges)
    : box(formulation.sharp_ranges(formulation.root_within(discrete_ranges))) {
  const Problem& problem = formulation.problem;
  box.resize(problem.size());
  for (std::size_t i = 0; i < box.size(); ++i) {
    const double nearest = box[i].nearest(0);
    const double size =
        std::max(std::abs(nearest), std::min(problem.scale()[i], formulation.root[i].width()));
    if (box[i].width() > negligible_width * size) {
      free.push_back(i);
    } else {
      const double value = box[i].contains(0) ? 0 : box[i].lower + box[i].width() / 2;
      box[i] = {value, value};
    }
  }

  const Box ranges = formulation.form.ranges(box);
  const auto is_free = [&](std::size_t i) { return !box[i].is_point(); };
  for (std::size_t j = 0; j < problem.constraint_count(); ++j) {
    constexpr double negligible_share = 1e-3;  // Of the tolerance.
    const Interval range = ranges[formulation.form.constraints[j]];
    const double worst = problem.is_equality(j) ? std::max(range.upper, -range.lower) : range.upper;
    const bool always_holds = worst <= negligible_share * formulation.slack[j];
    if (!always_holds && std::ranges::any_of(problem.constraint_pattern().row(j), is_free))
      rows.push_back(j);
  }
}

Vector Subproblem::nearest(Vector x) const {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = box[i].nearest(x[i]);
  return x;
}

Work certificate_work(const Subproblem& part) {
  constexpr double usual_steps = 2;
  return part.free.size() <= most_certified_variables ? usual_steps * dense_work(part) : 0;
}

Relaxations::Relaxations(Stage& stage, const Formulation& formulation, BestChoice& best)
    : stage_(stage),
      formulation_(formulation),
      problem_(stage.problem()),
      best_(best),
      shape_(problem_.shape()),
      child_(stage.option("pipeline") ? stage.option("pipeline").pipeline() : stage.parse("sqp")) {
  if (!stage.option("pipeline") && problem_.has_exact_hessians())
    barrier_ = stage.parse("interior-point");
  for (Variable& v : shape_.variables) {
    v.integer = false;
    v.values.clear();
  }
  shape_.residual_count = 0;
  shape_.outputs.clear();
  shape_.criteria.clear();
  shape_.flags &= ~std::uint32_t{RAVINE_EQUATIONS | RAVINE_FIT};
  // Differences are better taken above this problem, where the fixed variables cost nothing.
  if (!problem_.has_exact_gradients()) shape_.flags &= ~std::uint32_t{RAVINE_GRADIENTS};
  if (!problem_.has_exact_hessians()) shape_.flags &= ~std::uint32_t{RAVINE_HESSIANS};
}

Point Relaxations::solve(const Subproblem& part, const Vector& start, const Vector& costs) {
  work += 20 + 0.3 * static_cast<double>(formulation_.form.factors.size());
  const Vector x = part.nearest(start);
  if (part.free.empty()) return problem_.evaluate(x, Want::relaxed);
  const bool is_large = barrier_ != nullptr && part.free.size() > most_for_active_sets;
  const End first = run_child(is_large ? barrier_ : child_, part, x, costs);

  // A fixed choice is worth a second method. It often leaves the real variables no interior, where
  // a barrier crawls; and `sqp` keeps to the basin of the start, which a barrier may leave.
  const bool is_settled = first.has_converged && (formulation_.is_convex || !is_large);
  const bool has_second = is_large ? can_afford_dense_steps(part) : barrier_ != nullptr;
  if (is_settled || !has_second || !formulation_.is_fixed(part.box)) return first.point;
  const End second = run_child(is_large ? child_ : barrier_, part, x, costs);
  return better(second.point, first.point) ? second.point : first.point;
}

Relaxations::End Relaxations::run_child(Pipeline child, const Subproblem& part, const Vector& start,
                                        const Vector& costs) {
  const Work each = child == barrier_ ? sparse_work(part) : dense_work(part);
  double most_cost = most_cost_with_derivatives;
  if (child != barrier_ && barrier_ != nullptr)
    most_cost = std::min(most_cost / 2, most_work_of_dense_steps / each);
  if (!problem_.has_exact_gradients()) most_cost *= 1 + static_cast<double>(part.free.size());

  Vector last;
  const Model model = model_of(part, costs, last);
  Job job(child, model, {{start}});
  job.limit(static_cast<std::int64_t>(most_cost));
  stage_.run(job);
  const Outcome& outcome = job.outcome;
  work += static_cast<double>(outcome.cost) * each;
  is_unbounded = is_unbounded || (outcome.status == Status::unbounded && costs.empty() &&
                                  formulation_.is_fixed(part.box));
  End end{problem_.evaluate(outcome.candidates.empty() ? start : outcome.candidates[0].x,
                            Want::relaxed),
          outcome.status == Status::converged};
  if (end.has_converged && end.point.violation > 0 && !last.empty()) {
    Point final = problem_.evaluate(std::move(last), Want::relaxed);
    if (is_cleaner(final, end.point)) end.point = std::move(final);
  }
  return end;
}

Work Relaxations::sparse_work(const Subproblem& part) const {
  const auto n = static_cast<double>(problem_.size());
  const auto free = static_cast<double>(part.free.size());
  const auto curvatures = static_cast<double>(problem_.hessian_pattern().size());
  const auto others =
      static_cast<double>(problem_.constraint_pattern().size() + formulation_.form.factors.size());
  // It counts only where the Hessian is far from diagonal.
  const Work factorisation = 0.003 * curvatures * curvatures / n * std::pow(free / n, 3);
  return 8 + 0.04 * (free + static_cast<double>(part.rows.size())) + 0.012 * (curvatures + others) +
         factorisation;
}

Point Relaxations::complete(const Vector& x) {
  const Box box = formulation_.fixed_at(x);
  // The constraints alone may rule the choice out, and a solver would take long to agree.
  const Point point = formulation_.tighten(box) ? solve(Subproblem(formulation_, box), x)
                                                : problem_.evaluate(formulation_.problem.clamp(x));
  best_.offer(point);
  return point;
}

double Relaxations::certify(const Subproblem& part, const Box& box, const Point& point,
                            double enough) {
  work += certificate_work(part);
  return certified_bound(formulation_, part, box, point, enough);
}

Model Relaxations::model_of(const Subproblem& part, const Vector& costs, Vector& last) const {
  Shape shape = shape_;
  for (std::size_t i = 0; i < part.box.size(); ++i) {
    shape.variables[i].lower = part.box[i].lower;
    shape.variables[i].upper = part.box[i].upper;
  }
  shape.constraints.clear();
  std::vector<Pattern::Indices> entries;
  for (const std::size_t j : part.rows) {
    shape.constraints.push_back(shape_.constraints[j]);
    shape.structure.constraint_forms.push_back(problem_.structure().constraint_form(j));
    const std::span<const std::size_t> row = problem_.constraint_pattern().row(j);
    entries.emplace_back(row.begin(), row.end());
  }
  shape.structure.constraint_jacobian = Pattern::of_rows(std::move(entries));
  shape.structure.hessian = problem_.structure().hessian;
  return Model::batched(std::move(shape), [this, &part, &costs, &last](const Batch& batch) {
    last = to_vector(batch[batch.size() - 1].x);
    evaluate(part, costs, batch);
  });
}

void Relaxations::evaluate(const Subproblem& part, const Vector& costs, const Batch& batch) const {
  const std::size_t width = 1 + problem_.constraint_count();
  Vector weights(batch.weights().empty() ? 0 : batch.size() * width);
  for (std::size_t p = 0; p < batch.size() && !weights.empty(); ++p) {
    const std::span<const double> own = batch[p].weights;
    weights[p * width] = costs.empty() ? own[0] : 0;
    for (std::size_t r = 0; r < part.rows.size(); ++r)
      weights[p * width + 1 + part.rows[r]] = own[1 + r];
  }

  const Pattern& pattern = problem_.constraint_pattern();
  std::vector<Point> points =
      problem_.evaluate(batch.points(), batch.want() | Want::relaxed, weights);
  for (std::size_t p = 0; p < points.size(); ++p) {
    Point& point = points[p];
    const Vector values = std::exchange(point.constraints, {});
    const Vector slopes = std::exchange(point.packed_constraint_jacobian, {});
    for (const std::size_t j : part.rows) {
      point.constraints.push_back(values[j]);
      for (std::size_t k = pattern.begin(j); k < pattern.end(j) && !slopes.empty(); ++k)
        point.packed_constraint_jacobian.push_back(slopes[k]);
    }
    if (!costs.empty()) {
      point.objective = dot(costs, point.x);
      point.gradient = costs;
    }
    batch[p].assign(point);
  }
}

}  // namespace ravine::branching
