// With the rows of Z an orthonormal basis, the model's matrix is Z H Zᵀ. H is the exact Hessian,
// or is applied to each row by a difference of gradients, or Z H Zᵀ comes from differences of
// values. Only the first forms an n by n matrix.
#include "curvature.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "numerics/linalg/decompositions.hpp"
#include "numerics/scaling/magnitudes.hpp"

namespace ravine::verdict {
namespace {

using Basis = std::vector<Vector>;

constexpr std::size_t most_hessian_variables = 300;
constexpr std::size_t most_exact_products = 40;
/// A product costs a black box n values, and a whole matrix k (k + 3) / 2.
constexpr std::size_t most_estimated_products = 12;
constexpr std::size_t most_stencil_directions = 2 * most_estimated_products;
/// The step of a difference of exact gradients is this many times the square root of their error.
constexpr double exact_product_step = 5;
/// A stencil is widened tenfold, up to this radius, until it bends by this multiple of the noise.
constexpr double widest_stencil = 1e-2;
constexpr double clear_of_noise = 100;
/// Over a radius r, one-sided mixed differences err by about this times r of the largest
/// curvature, and two-sided ones by the square of that.
constexpr double difference_error = 10;
/// The share of the largest curvature by which a mode must curve down to be called a saddle's.
constexpr double clearly_negative = 1e-3;

/// `slopes` and `matrix` are in the coordinates of `basis`.
std::vector<Mode> principal_modes(const Basis& basis, View slopes, Matrix matrix) {
  for (double& entry : matrix.entries()) entry = std::isfinite(entry) ? entry : 0;
  const Spectrum spectrum = symmetric_spectrum(matrix);
  std::vector<Mode> modes;
  for (std::size_t k = 0; k < basis.size(); ++k) {
    const View weights = spectrum.vectors.row(k);
    Vector direction(basis[0].size());
    for (std::size_t l = 0; l < basis.size(); ++l) add_scaled(direction, weights[l], basis[l]);
    modes.push_back({std::move(direction), dot(weights, slopes), spectrum.values[k]});
  }
  return modes;
}

Vector coordinates(const Basis& basis, View v) {
  Vector parts;
  for (const Vector& z : basis) parts.push_back(dot(z, v));
  return parts;
}

std::optional<Curvature> from_hessian(const ExaminedPoint& here, const ActiveSet& active_set) {
  const Point point =
      here.problem().evaluate(here.point().x, Want::hessian, active_set.hessian_weights());
  if (point.failed) return std::nullopt;
  const Basis basis = active_set.basis();
  Basis products;
  for (const Vector& z : basis)
    products.push_back(here.scaled(point.hessian * times(z, here.magnitudes())));
  return from_products(active_set, basis, products);
}

/// The examined point, moved inward so that steps of `room` along the face meet no bound.
Vector inner_centre(const ExaminedPoint& here, const ActiveSet& active_set, double room) {
  Vector centre = here.point().x;
  for (std::size_t i = 0; i < centre.size(); ++i) {
    if (active_set.holds_variable(i)) continue;
    const double margin = room * here.magnitudes()[i];
    centre[i] = std::min(std::max(centre[i], here.problem().lower()[i] + margin),
                         here.problem().upper()[i] - margin);
  }
  return here.problem().clamp(std::move(centre));
}

/// Lanczos's process, begun from the gradient, for the Newton step, and from a random direction,
/// for the negative curvature that a symmetric point hides from the gradient.
Curvature from_gradients(ExaminedPoint& here, const ActiveSet& active_set) {
  const bool exact = here.problem().has_exact_gradients();
  const std::size_t most =
      std::min(active_set.dimension(), exact ? most_exact_products : most_estimated_products);
  const double precision = here.problem().precision();
  const double step = exact ? exact_product_step * std::sqrt(precision) : std::pow(precision, 0.25);
  const Vector centre = inner_centre(here, active_set, step);
  const Point base = here.sample(centre, ExaminedPoint::slopes_wanted);
  if (base.failed) return {};
  const Vector base_slopes = active_set.slopes(base);

  Basis basis;
  Basis products;
  std::deque<Vector> waiting{active_set.project(active_set.slopes()),
                             active_set.project(here.random_direction())};
  for (; !waiting.empty() && basis.size() < most; waiting.pop_front()) {
    Vector z = unit(std::move(waiting.front()));
    orthogonalize(z, basis);
    if (norm(z) <= least_new_part) continue;
    z = unit(active_set.project(std::move(z)));
    if (norm(z) == 0) continue;
    const Point point = here.sample(here.displaced(centre, z, step), ExaminedPoint::slopes_wanted);
    if (point.failed) continue;
    basis.push_back(std::move(z));
    products.push_back((active_set.slopes(point) - base_slopes) / step);
    waiting.push_back(active_set.project(products.back()));
  }
  return from_products(active_set, basis, products);
}

/// Differences of the Lagrangian's values: central along each direction, and across each pair.
class Stencil {
 public:
  Stencil(ExaminedPoint& here, const ActiveSet& active_set, Basis basis, double radius)
      : here_(here),
        active_set_(active_set),
        basis_(std::move(basis)),
        radius_(radius),
        centre_(inner_centre(here, active_set, 2 * radius)) {
    std::vector<Vector> xs{centre_};
    for (const Vector& z : basis_) {
      for (const double t : {radius, -radius}) xs.push_back(here.displaced(centre_, z, t));
    }
    const Vector values = lagrangians(std::move(xs));
    middle_ = values[0];
    for (std::size_t k = 0; k < basis_.size(); ++k) {
      ahead_.push_back(values[2 * k + 1] - middle_);
      behind_.push_back(values[2 * k + 2] - middle_);
    }
  }

  bool is_lost_in_noise() const {
    return max_norm(ahead_ + behind_) <= clear_of_noise * here_.noise();
  }

  /// Adds the point ahead of the centre, or behind it, for each pair of directions. With both, the
  /// error falls from the radius to its square.
  void add_pairs(double side) {
    std::vector<Vector> xs;
    for (std::size_t k = 0; k < basis_.size(); ++k) {
      for (std::size_t l = 0; l < k; ++l) {
        xs.push_back(here_.displaced(centre_, basis_[k] + basis_[l], side * radius_));
      }
    }
    const Vector values = lagrangians(std::move(xs));
    const Vector& singles = side > 0 ? ahead_ : behind_;
    pairs_.resize(values.size());
    for (std::size_t k = 0, pair = 0; k < basis_.size(); ++k) {
      for (std::size_t l = 0; l < k; ++l, ++pair) {
        pairs_[pair] += values[pair] - middle_ - singles[k] - singles[l];
      }
    }
    ++sides_;
  }

  /// With `own_slopes`, the slopes too come from the stencil, and not from the examined point's
  /// gradient.
  Curvature model(bool own_slopes) const {
    Matrix matrix(basis_.size(), basis_.size());
    const double square = radius_ * radius_;
    for (std::size_t k = 0, pair = 0; k < basis_.size(); ++k) {
      matrix(k, k) = (ahead_[k] + behind_[k]) / square;
      for (std::size_t l = 0; l < k && sides_ > 0; ++l, ++pair) {
        matrix(k, l) = matrix(l, k) = pairs_[pair] / sides_ / square;
      }
    }
    Vector slopes = coordinates(basis_, active_set_.slopes());
    if (own_slopes) {
      const Vector back = coordinates(basis_, here_.step_between(centre_, here_.point().x));
      const Vector measured = (ahead_ - behind_) / (2 * radius_) + matrix * back;
      if (std::isfinite(max_norm(measured))) slopes = measured;
    }
    return {principal_modes(basis_, slopes, std::move(matrix)), radius_};
  }

 private:
  Vector lagrangians(std::vector<Vector> xs) {
    Vector values;
    for (const Point& point : here_.sample(std::move(xs)))
      values.push_back(active_set_.lagrangian(point));
    return values;
  }

  ExaminedPoint& here_;
  const ActiveSet& active_set_;
  Basis basis_;
  double radius_;
  Vector centre_;
  double middle_ = 0;
  Vector ahead_;
  Vector behind_;
  Vector pairs_;  ///< The mixed differences, summed over the sides.
  int sides_ = 0;
};

/// The differences' errors, being a share of the largest curvature, hide the smallest.
/// Those modes are measured again by themselves, clear of the valley's walls.
void remeasure_soft_modes(ExaminedPoint& here, const ActiveSet& active_set, Curvature& model) {
  const double doubt = std::pow(difference_error * model.radius, 2) * model.stiffest();
  Basis soft;
  std::vector<Mode> stiff;
  for (const Mode& mode : model.modes) {
    if (std::abs(mode.curvature) < doubt) {
      soft.push_back(mode.direction);
    } else {
      stiff.push_back(mode);
    }
  }
  if (soft.empty() || stiff.empty()) return;
  Stencil stencil(here, active_set, std::move(soft), model.radius);
  for (const double side : {1.0, -1.0}) stencil.add_pairs(side);
  model.modes = stencil.model(true).modes;
  model.modes.insert(model.modes.end(), stiff.begin(), stiff.end());
  std::stable_sort(model.modes.begin(), model.modes.end(),
                   [](const Mode& a, const Mode& b) { return a.curvature < b.curvature; });
}

Curvature from_values(ExaminedPoint& here, const ActiveSet& active_set, double radius) {
  const Basis basis = active_set.basis();
  if (basis.empty()) return {};
  for (;; radius *= 10) {
    Stencil stencil(here, active_set, basis, radius);
    if (stencil.is_lost_in_noise() && radius < widest_stencil / 2) continue;
    const bool own_slopes = radius > near_radius || !here.small_variables().empty();
    stencil.add_pairs(1);
    Curvature model = stencil.model(own_slopes);
    if (model.modes[0].curvature > difference_error * radius * model.stiffest()) return model;
    stencil.add_pairs(-1);
    model = stencil.model(own_slopes);
    remeasure_soft_modes(here, active_set, model);
    return model;
  }
}

}  // namespace

Curvature from_products(const ActiveSet& active_set, const Basis& basis, const Basis& products) {
  Matrix matrix(basis.size(), basis.size());
  for (std::size_t k = 0; k < basis.size(); ++k) {
    for (std::size_t l = 0; l <= k; ++l) {
      matrix(k, l) = matrix(l, k) = (dot(basis[k], products[l]) + dot(basis[l], products[k])) / 2;
    }
  }
  return {principal_modes(basis, coordinates(basis, active_set.slopes()), std::move(matrix))};
}

bool Curvature::curves_down() const {
  return !modes.empty() && modes[0].curvature < -clearly_negative * stiffest();
}

double Curvature::newton_decrement() const {
  double gain = 0;
  for (const Mode& mode : modes) {
    if (is_wall(mode)) gain += mode.slope / mode.curvature * mode.slope / 2;
  }
  return gain;
}

double Curvature::stiffest() const {
  return modes.empty() ? 0 : std::max(-modes.front().curvature, modes.back().curvature);
}

Curvature measure_curvature(ExaminedPoint& here, const ActiveSet& active_set) {
  const Problem& problem = here.problem();
  if (active_set.dimension() == 0) return {};
  if (problem.has_exact_hessians() && here.size() <= most_hessian_variables) {
    if (std::optional<Curvature> model = from_hessian(here, active_set)) return std::move(*model);
  }
  if (problem.has_exact_gradients() || active_set.dimension() > most_stencil_directions) {
    return from_gradients(here, active_set);
  }
  return from_values(here, active_set, near_radius);
}

Curvature measure_frugally(ExaminedPoint& here, const ActiveSet& active_set, double radius) {
  const Basis basis = active_set.basis();
  const std::size_t k = basis.size();
  if (k == 0) return {};
  Stencil stencil(here, active_set, basis, radius);
  const std::size_t singles = active_set.holds_constraints() ? 2 * k : 0;
  const bool affords_pairs = singles + k * (k - 1) / 2 <= 2 * here.size() + 1;
  if (affords_pairs) stencil.add_pairs(1);
  Curvature model = stencil.model(false);
  model.lacks_pairs = !affords_pairs;
  return model;
}

Curvature measure_coarsely(ExaminedPoint& here, const ActiveSet& active_set, double radius) {
  if (active_set.dimension() == 0 || active_set.dimension() > most_stencil_directions) return {};
  return from_values(here, active_set, radius);
}

}  // namespace ravine::verdict
