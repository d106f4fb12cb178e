// A primal-dual active-set method (Hintermüller, Ito and Kunisch): guess which planes and bounds
// bind, solve with those as equalities, and correct all wrong guesses at once. Each round is one
// factorisation of the quasi-definite matrix [I Aᵀ; A -δI].
#include "numerics/local/sparse_planes.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/linalg/sparse_factors.hpp"

namespace ravine {
namespace {

/// The least δ, which lets planes be dependent. The normals are at most 1 long, so a factorisation
/// without pivoting keeps six digits, and each refinement adds as many.
constexpr double least_give = 1e-10;
constexpr int plane_refinements = 2;
/// A plane or a bound this near is first guessed to bind.
constexpr double nearly_binding = 1e-6;
/// A multiplier or a step this far on the wrong side is rounding, and changes no guess.
constexpr double guess_slack = 1e-12;
/// Near a solution a few rounds do. The method can cycle, so their number is limited.
constexpr int most_guesses = 30;

class BindingSet {
 public:
  BindingSet(const SparsePlanes& planes, double damping)
      : planes_(planes),
        pattern_(planes.problem.constraint_pattern()),
        n_(planes.gradient.size()),
        m_(planes.offsets.size()),
        give_(std::max(damping, least_give)),
        binds_(m_),
        held_at_(n_, not_a_number) {
    for (std::size_t j = 0; j < m_; ++j)
      binds_[j] = planes.equality[j] || planes.offsets[j] > -nearly_binding;
    for (std::size_t i = 0; i < n_; ++i) {
      if (planes.lower[i] > -nearly_binding) held_at_[i] = planes.lower[i];
      if (planes.upper[i] < nearly_binding) held_at_[i] = planes.upper[i];
    }
  }

  std::optional<QuadraticSolution> settle() {
    SparseLdlt factors(planes_.problem, n_ + m_, matrix());
    for (int round = 0; round < most_guesses; ++round) {
      if (!factors.factorise(matrix())) break;
      const Vector right = right_side();
      Vector both = factors.solve(right);
      for (int k = 0; k < plane_refinements; ++k)
        add_scaled(both, 1, factors.solve(right - factors.times(both)));
      QuadraticSolution found{to_vector(View(both).first(n_)), to_vector(View(both).last(m_)), {}};
      if (!correct_guesses(found)) return found;
    }
    return std::nullopt;
  }

 private:
  bool is_held(std::size_t i) const { return !std::isnan(held_at_[i]); }

  /// What does not take part keeps its places, as zeros.
  std::vector<Entry> matrix() const {
    std::vector<Entry> lower;
    for (std::size_t i = 0; i < n_; ++i) lower.push_back({i, i, 1});
    for (std::size_t j = 0; j < m_; ++j) {
      for (std::size_t k = pattern_.begin(j); k < pattern_.end(j); ++k) {
        const std::size_t i = pattern_.column(k);
        lower.push_back({n_ + j, i, binds_[j] && !is_held(i) ? planes_.normals[k] : 0});
      }
      lower.push_back({n_ + j, n_ + j, binds_[j] ? -give_ : -1});
    }
    return lower;
  }

  Vector right_side() const {
    Vector right(n_ + m_);
    for (std::size_t i = 0; i < n_; ++i) right[i] = is_held(i) ? held_at_[i] : -planes_.gradient[i];
    for (std::size_t j = 0; j < m_; ++j) {
      if (!binds_[j]) continue;
      right[n_ + j] = -planes_.offsets[j];
      for (std::size_t k = pattern_.begin(j); k < pattern_.end(j); ++k) {
        const std::size_t i = pattern_.column(k);
        if (is_held(i)) right[n_ + j] -= planes_.normals[k] * held_at_[i];
      }
    }
    return right;
  }

  /// Returns whether any guess was wrong.
  bool correct_guesses(const QuadraticSolution& found) {
    bool has_changed = false;
    Vector unheld = -1.0 * planes_.gradient;  // Where each variable would go, were it let go.
    for (std::size_t j = 0; j < m_; ++j) {
      double height = planes_.offsets[j];
      for (std::size_t k = pattern_.begin(j); k < pattern_.end(j); ++k) {
        height += planes_.normals[k] * found.x[pattern_.column(k)];
        unheld[pattern_.column(k)] -= planes_.normals[k] * found.multipliers[j];
      }
      const bool is_wrong = (binds_[j] ? -found.multipliers[j] : height) > guess_slack;
      if (planes_.equality[j] || !is_wrong) continue;
      binds_[j] = !binds_[j];
      has_changed = true;
    }
    for (std::size_t i = 0; i < n_; ++i) {
      const double inside = std::clamp(unheld[i], planes_.lower[i], planes_.upper[i]);
      if (std::abs(inside - (is_held(i) ? held_at_[i] : unheld[i])) <= guess_slack) continue;
      held_at_[i] = is_held(i) ? not_a_number : inside;
      has_changed = true;
    }
    return has_changed;
  }

  const SparsePlanes& planes_;
  const Pattern& pattern_;
  std::size_t n_;
  std::size_t m_;
  double give_;
  std::vector<bool> binds_;
  Vector held_at_;  ///< The bound at which a variable is held; NaN for one that is free.
};

}  // namespace

SparsePlanes::SparsePlanes(const Problem& constrained, const Point& point, const Magnitudes& sizes)
    : problem(constrained),
      gradient(times(point.gradient, sizes.variables) / sizes.objective),
      normals(point.packed_constraint_jacobian) {
  const Pattern& pattern = problem.constraint_pattern();
  for (std::size_t j = 0; j < pattern.rows(); ++j) {
    for (std::size_t k = pattern.begin(j); k < pattern.end(j); ++k)
      normals[k] *= sizes.variables[pattern.column(k)] / sizes.constraints[j];
    offsets.push_back(point.constraints[j] / sizes.constraints[j]);
    equality.push_back(problem.is_equality(j));
  }
  for (std::size_t i = 0; i < problem.size(); ++i) {
    const double reach = problem.is_discrete(i) ? 0 : 1 / sizes.variables[i];
    lower.push_back(reach > 0 ? (problem.lower()[i] - point.x[i]) * reach : 0);
    upper.push_back(reach > 0 ? (problem.upper()[i] - point.x[i]) * reach : 0);
  }
}

std::optional<QuadraticSolution> SparsePlanes::solve(double damping) const {
  return BindingSet(*this, damping).settle();
}

}  // namespace ravine
