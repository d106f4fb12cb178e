// The first-order conditions are tested by one quadratic program, and the second-order ones by the
// inertia of its matrix: the signs of the pivots count the directions of negative curvature along
// the face (Gould, Mathematical Programming 32, 1985).
#include "sparse_model.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::verdict {
namespace {

/// A Hessian with no pattern, or a full one, is used for constrained problems up to this size.
constexpr std::size_t most_full_hessian_variables = 300;
/// Curvature below this share of the largest is lost in factors that have no pivoting: with
/// constraints, and without.
constexpr double constrained_damping = 1e-7;
constexpr double free_damping = 1e-12;
/// The program is solved until its gap is this share of the gain that is tolerated,
constexpr double gap_share = 1e-3;
/// and until its complementarity, which cannot fall below rounding, tells which sides are active.
constexpr double most_complementarity = 1e-12;
constexpr double least_complementarity = 1e-18;
/// With a shift within this factor of the most negative curvature, each inverse iteration at least
/// triples that mode's part against any mode that is not negative.
constexpr double close_shift = 1.5;
constexpr int iterations_for_negative = 12;
constexpr int iterations_for_flat = 3;
constexpr int most_dampings = 2;

/// Or else more damping would not help.
bool is_usable(const SparseSolution& solution, const SparseProgram& program) {
  return std::isfinite(solution.gap) || max_norm(solution.x) >= program.horizon ||
         solution.convex_damping <= program.damping;
}

/// The entries of a lower triangle that is a quarter full.
double sparse_triangle(std::size_t n) { return std::pow(static_cast<double>(n), 2) / 8; }

bool offers_sparse_hessian(const ExaminedPoint& here) {
  const Problem& problem = here.problem();
  const Pattern& pattern = problem.structure().hessian;
  if (pattern && static_cast<double>(pattern.size()) <= sparse_triangle(here.size())) return true;
  return problem.has_exact_hessians() && here.has_sparse_constraints() &&
         here.size() <= most_full_hessian_variables;
}

std::optional<std::vector<Entry>> lagrangian_hessian(const ExaminedPoint& here,
                                                     const ActiveSet& active_set) {
  const Pattern pattern = here.problem().hessian_pattern();
  std::vector<Entry> lower;
  if (pattern.size() == 0) return lower;
  const Point point =
      here.problem().evaluate(here.point().x, Want::packed_hessian, active_set.hessian_weights());
  if (point.failed) return std::nullopt;
  for (std::size_t i = 0; i < here.size(); ++i) {
    for (std::size_t k = pattern.begin(i); k < pattern.end(i); ++k) {
      lower.push_back({i, pattern.column(k), point.packed_hessian[k]});
    }
  }
  return lower;
}

std::optional<std::vector<Entry>> gauss_newton_hessian(const ExaminedPoint& here) {
  const Pattern& pattern = here.problem().structure().residual_jacobian;
  if (!pattern) return std::nullopt;
  double products = 0;
  for (std::size_t r = 0; r < pattern.rows(); ++r) {
    products += std::pow(static_cast<double>(pattern.row(r).size()), 2) / 2;
  }
  constexpr double most_products = 2e7;  // Half a gigabyte.
  if (products > std::min(sparse_triangle(here.size()), most_products)) return std::nullopt;
  const Point point = here.problem().evaluate(here.point().x, Want::packed_residual_jacobian);
  if (point.failed) return std::nullopt;
  const Vector& jacobian = point.packed_residual_jacobian;
  std::vector<Entry> lower;
  for (std::size_t r = 0; r < pattern.rows(); ++r) {
    for (std::size_t k = pattern.begin(r); k < pattern.end(r); ++k) {
      for (std::size_t l = pattern.begin(r); l <= k; ++l) {
        lower.push_back({pattern.column(k), pattern.column(l), 2 * jacobian[k] * jacobian[l]});
      }
    }
  }
  return lower;
}

}  // namespace

std::unique_ptr<SparseModel> SparseModel::at(const ExaminedPoint& here,
                                             const ActiveSet& active_set) {
  const Problem& problem = here.problem();
  const bool is_dense = problem.constraint_count() > 0 && !here.has_sparse_constraints();
  if (here.size() <= most_dense_variables || is_dense) return nullptr;
  const bool is_exact = offers_sparse_hessian(here);
  auto hessian = is_exact ? lagrangian_hessian(here, active_set) : gauss_newton_hessian(here);
  if (!hessian) return nullptr;

  std::erase_if(*hessian, [&](const Entry& entry) {
    return entry.value == 0 || problem.is_discrete(entry.row) || problem.is_discrete(entry.column);
  });
  double size = max_norm(here.gradient());
  for (Entry& entry : *hessian) {
    entry.value *= here.magnitudes()[entry.row] * here.magnitudes()[entry.column];
    size = std::max(size, std::abs(entry.value));
  }
  if (!std::isfinite(size)) return nullptr;
  for (Entry& entry : *hessian) entry.value /= size;
  return std::make_unique<SparseModel>(here, std::move(*hessian), size, is_exact);
}

SparseModel::SparseModel(const ExaminedPoint& here, std::vector<Entry> hessian, double size,
                         bool is_exact)
    : here_(here),
      size_(size),
      is_exact_(is_exact),
      system_(here.problem(), here.normals(), std::move(hessian)) {}

NewtonStep SparseModel::newton_step(ActiveSet& active_set) {
  const double slope = max_norm(here_.gradient());
  if (slope <= epsilon * epsilon * size_) return {Vector(here_.size())};
  // In steps of `radius` and gains of `worth`, the gradient and the Hessian are both near 1.
  const double radius = slope / size_;
  const double worth = slope * radius;
  const std::size_t m = active_set.multipliers().size();
  SparseProgram program = here_.sparse_program(radius, slope);
  program.damping = m > 0 ? constrained_damping : free_damping;
  const double gap = gap_share * here_.tolerance() * std::abs(here_.point().objective) / worth;
  program.complementarity = std::clamp(gap / static_cast<double>(here_.size() + m),
                                       least_complementarity, most_complementarity);

  QuadraticSolution guess{{}, active_set.multipliers(), -active_set.slopes() / slope};
  for (std::size_t j = 0; j < m; ++j) guess.multipliers[j] *= here_.steepness(j) / slope;
  for (std::size_t i = 0; i < here_.size(); ++i) {
    if (!active_set.holds_variable(i)) guess.bound_multipliers[i] = 0;
  }
  SparseSolution solution = solve(system_, program, guess);
  // As at the tip of a cone. A damped step is short, but it still goes down if any step does.
  for (int tries = 0; tries < most_dampings && !is_usable(solution, program); ++tries) {
    program.damping = 2 * solution.convex_damping;
    solution = solve(system_, program, guess);
  }
  if (std::isfinite(solution.gap)) active_set = ActiveSet(here_, solution, radius, slope);

  const Vector& x = solution.x;
  const double bend = dot(x, system_.hessian_times(x)) / 2;
  double change = dot(program.gradient, x) + bend;
  for (std::size_t j = 0; j < m; ++j) {  // What it owes to the equalities' errors is no gain.
    if (program.equality[j]) change += solution.multipliers[j] * row_times(here_.normals(), j, x);
  }
  NewtonStep step{radius * x, worth * std::max(-change, 0.0)};
  step.bend = norm(x) > 0 ? size_ * std::max(bend, 0.0) / dot(x, x) : 0;
  step.unknown_reduction = worth * solution.gap;
  step.is_cut_short = program.damping * dot(x, x) > -change / 10;
  return step;
}

/// The least shift of the diagonal, nearly, that makes the model convex on the face. It leaves the
/// system factorised with that shift.
double SparseModel::convexifying_shift(const ActiveSet& face) {
  const std::vector<bool> rows = face.held_rows();
  const auto suffices = [&](double shift) {
    return system_.factorise_face(face.held_variables(), rows, shift);
  };
  double too_small = face.holds_constraints() ? constrained_damping : free_damping;
  if (suffices(too_small)) return 0;
  // No eigenvalue exceeds the sum of a row's entries, which are at most 1.
  double enough = 2 * static_cast<double>(here_.size());
  while (enough > close_shift * too_small) {
    const double middle = std::sqrt(enough * too_small);
    (suffices(middle) ? enough : too_small) = middle;
  }
  suffices(enough);
  return enough;
}

Vector SparseModel::inverse_times(Vector v) const {
  v.resize(here_.size() + here_.normals().rows());
  v = system_.solve(std::move(v));
  v.resize(here_.size());
  return unit(std::move(v));
}

Curvature SparseModel::extremes(const ActiveSet& face, Vector random, Vector other_random) {
  Vector mixed = unit(face.project(std::move(other_random)));
  if (norm(mixed) == 0) return {};  // A vertex.
  const bool curves_down = convexifying_shift(face) > 0;
  Vector softest = std::move(random);
  for (int k = curves_down ? iterations_for_negative : iterations_for_flat; k > 0; --k) {
    softest = inverse_times(std::move(softest));
  }

  std::vector<Vector> basis;
  std::vector<Vector> products;
  for (Vector* direction : {&softest, &mixed}) {
    orthogonalize(*direction, basis);
    if (!(norm(*direction) > least_new_part)) continue;
    basis.push_back(unit(std::move(*direction)));
    products.push_back(size_ * system_.hessian_times(basis.back()));
  }
  return from_products(face, basis, products);
}

}  // namespace ravine::verdict
