#include "relaxation.hpp"

#include "numerics/linalg/algebra.hpp"

namespace ravine::branching {
namespace {

/// A range narrower than this share of its variable's size is rounding around one value.
constexpr double negligible_width = 1e-11;
/// A child that needs more evaluations than this is lost, and branching is the better remedy.
constexpr std::int64_t most_cost_with_derivatives = 300;

}  // namespace

Subproblem::Subproblem(const Formulation& formulation, const Box& discrete_ranges)
    : box(formulation.sharp_ranges(discrete_ranges)) {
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

Relaxations::Relaxations(Stage& stage, const Formulation& formulation, BestChoice& best)
    : stage_(stage),
      formulation_(formulation),
      problem_(stage.problem()),
      best_(best),
      shape_(problem_.shape()) {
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
  const auto n = static_cast<double>(part.free.size());
  const auto m = static_cast<double>(part.rows.size());
  work += 20 + 0.3 * static_cast<double>(formulation_.form.factors.size());
  Vector x = part.nearest(start);
  if (!part.free.empty()) {
    const Model model = model_of(part, costs);
    Job job(stage_.option("pipeline").pipeline(), model, {{x}});
    job.limit(most_cost_with_derivatives *
              (problem_.has_exact_gradients() ? 1 : 1 + std::ssize(part.free)));
    stage_.run(job);
    // A dense factorisation for each step, or a sparse one where that is quicker.
    work += static_cast<double>(job.outcome.cost) * (20 + std::min(n * n / 300, 2.0) * (n + m));
    if (!job.outcome.candidates.empty()) x = job.outcome.candidates[0].x;
    is_unbounded = is_unbounded || (job.outcome.status == Status::unbounded && costs.empty() &&
                                    formulation_.is_fixed(part.box));
  }
  return problem_.evaluate(std::move(x), Want::relaxed);
}

Point Relaxations::complete(const Vector& x) {
  const Point point = solve(Subproblem(formulation_, formulation_.fixed_at(x)), x);
  best_.offer(point);
  return point;
}

Model Relaxations::model_of(const Subproblem& part, const Vector& costs) const {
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
  return Model::batched(std::move(shape), [this, &part, &costs](const Batch& batch) {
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
