#include "certificate.hpp"

#include "numerics/integers/tangents.hpp"
#include "numerics/linalg/quadratic_program.hpp"
#include "numerics/scaling/variable_sizes.hpp"

namespace ravine::branching {
namespace {

/// The bound loses the slope that is left times the width of the box, so it needs a point that is
/// more exactly stationary than a solver leaves it. A few Newton steps give that.
constexpr int most_newton_steps = 6;
/// A slope along an endless variable counts as 0 if its terms cancel to this share of their size.
constexpr double dual_tolerance = 1e-9;
/// Keeps the quadratic programs strictly convex, as a share of the steepest slope.
constexpr double least_curvature = 1e-5;

class Certifier {
 public:
  /// If not `is_feasible`, it minimises the largest violation, to show that no point is.
  Certifier(const Formulation& formulation, const Subproblem& part, const Box& box,
            bool is_feasible)
      : problem_(formulation.problem),
        pattern_(problem_.constraint_pattern()),
        sharp_slack_(formulation.sharp_slack),
        part_(part),
        box_(box),
        weights_(1 + problem_.constraint_count()),
        column_(problem_.size(), SIZE_MAX) {
    weights_[0] = is_feasible ? 1 : 0;
    for (std::size_t c = 0; c < part.free.size(); ++c) column_[part.free[c]] = c;
  }

  double run(Vector x, double enough) {
    const Want curvature = problem_.has_exact_hessians() ? Want::packed_hessian : Want::values;
    double best = -infinity;
    for (int step = 0; step < most_newton_steps && best < enough; ++step) {
      // The first program has no multipliers to weigh the curvature with, and only finds them.
      const Point point =
          problem_.evaluate(x, want_tangents | (step > 0 ? curvature : Want::values), weights_);
      if (point.failed) break;
      const std::optional<Vector> next = newton_step(point);
      if (!next) break;
      best = std::max(best, tangent_bound(point));
      if (step > 0) x = part_.nearest(*next);
    }
    return best;
  }

 private:
  bool is_elastic() const { return weights_[0] == 0; }

  double tangent_bound(const Point& point) const {
    Vector slopes = weights_[0] * point.gradient;
    Vector terms(slopes.size());
    for (std::size_t i = 0; i < terms.size(); ++i) terms[i] = std::abs(slopes[i]);
    double bound = weights_[0] * point.objective;
    for (const std::size_t j : part_.rows) {
      const double multiplier = weights_[1 + j];

      for (std::size_t k = pattern_.begin(j); k < pattern_.end(j); ++k) {
        const double term = multiplier * point.packed_constraint_jacobian[k];
        slopes[pattern_.column(k)] += term;
        terms[pattern_.column(k)] += std::abs(term);
      }
      // A choice that breaks a row by less than the tolerance is feasible, and must not be lost.
      const double room = is_elastic() || sharp_slack_[j] > 0 ? problem_.tolerance() : 0;
      bound += multiplier * point.constraints[j] - std::abs(multiplier) * room;
    }
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      const double end = slopes[i] > 0 ? box_[i].lower : box_[i].upper;
      if (std::isinf(end) && std::abs(slopes[i]) <= dual_tolerance * terms[i]) continue;
      bound += slopes[i] * (end - point.x[i]);
    }
    if (is_elastic()) return bound > 0 ? infinity : -infinity;
    return std::isnan(bound) ? -infinity : bound;
  }

  /// Sets the multipliers, and returns the next point. Steps are relative to the variables' sizes.
  std::optional<Vector> newton_step(const Point& point) {
    Vector sizes;
    for (const std::size_t i : part_.free)
      sizes.push_back(std::min(magnitude(problem_, point.x, i), part_.box[i].width()));
    QuadraticProgram program = quadratic_model(point, sizes);
    const std::vector<std::pair<std::size_t, double>> sides = add_rows(point, sizes, program);
    const std::optional<QuadraticSolution> solution = solve(program);
    if (!solution) return std::nullopt;

    std::fill(weights_.begin() + 1, weights_.end(), 0.0);
    for (std::size_t r = 0; r < sides.size(); ++r) {
      const auto [j, sign] = sides[r];
      const double multiplier = solution->multipliers[r];
      weights_[1 + j] += sign * (program.equality[r] ? multiplier : std::max(multiplier, 0.0));
    }
    Vector x = point.x;
    for (std::size_t c = 0; c < sizes.size(); ++c) x[part_.free[c]] += sizes[c] * solution->x[c];
    return x;
  }

  /// An elastic program has one more variable: the violation, as a share of the present one.
  QuadraticProgram quadratic_model(const Point& point, const Vector& sizes) const {
    const std::size_t n = sizes.size();
    QuadraticProgram program;
    for (std::size_t c = 0; c < n; ++c) {
      const std::size_t i = part_.free[c];
      program.gradient.push_back(weights_[0] * point.gradient[i] * sizes[c]);
      program.lower.push_back((part_.box[i].lower - point.x[i]) / sizes[c]);
      program.upper.push_back((part_.box[i].upper - point.x[i]) / sizes[c]);
    }
    if (is_elastic()) {
      program.gradient.push_back(point.violation);
      program.lower.push_back(0);
      program.upper.push_back(infinity);
    }
    Matrix& hessian = program.hessian = Matrix(program.lower.size(), program.lower.size());
    const Pattern& entries = problem_.hessian_pattern();
    for (std::size_t a = 0; a < n && !point.packed_hessian.empty(); ++a) {
      for (std::size_t k = entries.begin(part_.free[a]); k < entries.end(part_.free[a]); ++k) {
        const std::size_t b = column_[entries.column(k)];
        if (b < n) hessian(a, b) = hessian(b, a) = point.packed_hessian[k] * sizes[a] * sizes[b];
      }
    }
    const double size = std::max(max_norm(program.gradient), 1e-3 * max_norm(hessian.entries()));
    for (std::size_t c = 0; c < hessian.rows(); ++c)
      hessian(c, c) += size > 0 ? least_curvature * size : 1;
    return program;
  }

  /// Returns the constraint and the sign of each of the program's rows.
  std::vector<std::pair<std::size_t, double>> add_rows(const Point& point, const Vector& sizes,
                                                       QuadraticProgram& program) const {
    std::vector<std::pair<std::size_t, double>> sides;
    for (const std::size_t j : part_.rows) {
      sides.emplace_back(j, 1);
      if (is_elastic() && problem_.is_equality(j)) sides.emplace_back(j, -1);
    }
    program.normals = Matrix(sides.size(), program.gradient.size());
    for (std::size_t r = 0; r < sides.size(); ++r) {
      const auto [j, sign] = sides[r];
      for (std::size_t k = pattern_.begin(j); k < pattern_.end(j); ++k) {
        const std::size_t c = column_[pattern_.column(k)];
        if (c < sizes.size())
          program.normals(r, c) = sign * point.packed_constraint_jacobian[k] * sizes[c];
      }
      if (is_elastic()) program.normals(r, sizes.size()) = -point.violation;
      program.offsets.push_back(sign * point.constraints[j]);
      program.equality.push_back(!is_elastic() && problem_.is_equality(j));
    }
    program.tolerance = 1e-4 * problem_.tolerance();
    return sides;
  }

  const Problem& problem_;
  const Pattern& pattern_;
  const Vector& sharp_slack_;
  const Subproblem& part_;
  const Box& box_;
  Vector weights_;                   ///< Of the objective and each constraint in the Lagrangian.
  std::vector<std::size_t> column_;  ///< Of each free variable in the quadratic programs.
};

}  // namespace

double certified_bound(const Formulation& formulation, const Subproblem& part, Box box,
                       const Point& point, double enough) {
  if (part.free.empty()) {
    // A real variable that the constraints fix may miss them by its rounding.
    const bool is_exact = formulation.discrete.size() == part.box.size();
    if (point.failed) return is_exact && formulation.is_formulas ? infinity : -infinity;
    return is_exact && !point.feasible ? infinity : point.objective;
  }
  if (point.failed || part.free.size() > most_certified_variables) return -infinity;
  for (std::size_t i = 0; i < part.box.size(); ++i) {
    const Interval common = intersection(box[i], part.box[i]);
    box[i] = common.empty() ? part.box[i] : common;
  }
  if (!point.feasible && Certifier(formulation, part, box, false).run(point.x, infinity) > 0)
    return infinity;
  return Certifier(formulation, part, box, true).run(point.x, enough);
}

}  // namespace ravine::branching
