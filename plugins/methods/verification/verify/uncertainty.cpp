// A fit's covariance is s² (JᵀJ)⁻¹, where s² is the sum of squares over the degrees of freedom. It
// comes from the singular values of J, with its columns at length 1, and never from JᵀJ itself.
#include "uncertainty.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/linalg/decompositions.hpp"
#include "numerics/linalg/incremental_qr.hpp"

namespace ravine::verdict {
namespace {

constexpr std::size_t most_correlated_parameters = 50;
/// A parameter whose standard error is this many times its magnitude is undetermined.
constexpr double hopeless_error = 100;
/// A bound holds the fit back if leaving it would remove this share of the residuals' length.
constexpr double binding_share = 1e-3;
/// Of sums over many rows, relative to their terms.
constexpr double rounding_error = 1e-12;
/// No part of a null direction above this is put down to the Jacobian's error.
constexpr double greatest_leak = 1e-4;

/// The most by which a column of the Jacobian may be wrong, relative to its length.
double jacobian_error(const ExaminedPoint& here) {
  constexpr double safety = 100;
  const double precision = safety * here.problem().precision();
  const double step = here.difference_step();
  return step > 0 ? std::max(precision / step, step * step) : std::max(precision, rounding_error);
}

/// The residuals along some directions of the scaled variables, reduced to a square problem.
class Sensitivities {
 public:
  explicit Sensitivities(const ExaminedPoint& here) : here_(here), qr_(here.size()) {
    qr_.absorb(here.residual_jacobian(), here.point().residuals);
    for (std::size_t k = 0; k < here.size(); ++k) {
      std::ranges::copy(here.scaled(qr_.factor.row(k)), qr_.factor.row(k).begin());
    }
  }

  void add(Vector direction) {
    Vector column = qr_.factor * direction;
    lengths.push_back(norm(column));
    const bool is_seen = std::isnormal(lengths.back());
    columns.push_back(is_seen ? std::move(column) / lengths.back() : Vector(here_.size()));
    directions.push_back(is_seen ? std::move(direction) / lengths.back() : std::move(direction));
  }

  /// Whether the data press against a side, and also rule out leaving it by one magnitude along
  /// `direction`, however those that were added make up for it.
  bool hold_to_side(const Vector& direction, double variance) const {
    const double least = jacobian_error(here_);
    std::vector<Vector> span;
    const auto extend = [&](Vector column) {
      orthogonalize(column, span);
      const bool is_new = norm(column) > least;
      if (is_new) span.push_back(unit(std::move(column)));
      return is_new;
    };
    for (const Vector& column : columns) extend(column);
    const Vector change = qr_.factor * direction;
    if (!extend(unit(change))) return false;
    // The residuals of an exact fit are rounding, which points anywhere.
    const double rounding = rounding_error * max_norm(qr_.factor.entries());
    const double pressure = std::abs(dot(span.back(), qr_.offset));
    const double rest = dot(span.back(), change);
    return pressure > std::max(binding_share * std::sqrt(here_.point().objective), rounding) &&
           rest * (rest + 2 * pressure) > variance;
  }

  std::vector<Vector> columns;     ///< At length 1, or 0.
  std::vector<Vector> directions;  ///< That change the residuals by those.
  Vector lengths;                  ///< That the columns had.

 private:
  const ExaminedPoint& here_;
  IncrementalQR qr_;
};

/// Along the face, and away from each bound or inequality that the data do not hold to. To keep to
/// such a side would hide that the point is one of a whole valley of equals.
Sensitivities along_free_directions(const ExaminedPoint& here, const ActiveSet& active_set,
                                    bool is_absolute) {
  Sensitivities free(here);
  for (Vector& direction : active_set.basis()) free.add(std::move(direction));
  const double spare_rows = static_cast<double>(here.problem().residual_count()) -
                            static_cast<double>(free.columns.size());
  const double variance = is_absolute ? 1 : here.point().objective / std::max(spare_rows, 1.0);
  std::vector<Vector> released;
  for (std::size_t k = 0; k < active_set.side_count(); ++k) {
    Vector away = unit(active_set.leaving(axis(active_set.side_count(), k)));
    if (!free.hold_to_side(away, variance)) released.push_back(std::move(away));
  }
  for (Vector& direction : released) free.add(std::move(direction));
  return free;
}

Matrix as_rows(const std::vector<Vector>& vectors, std::size_t size) {
  Matrix matrix(vectors.size(), size);
  for (std::size_t k = 0; k < vectors.size(); ++k) add_scaled(matrix.row(k), 1, vectors[k]);
  return matrix;
}

}  // namespace

Uncertainty::Uncertainty(const ExaminedPoint& here, const ActiveSet& active_set, bool is_absolute)
    : here_(here), is_unseen_(here.size()) {
  const std::size_t n = here.size();
  const Sensitivities free = along_free_directions(here, active_set, is_absolute);
  const Matrix directions = as_rows(free.directions, n);
  const SingularValues svd = singular_values(transposed(as_rows(free.columns, n)));
  const double error = jacobian_error(here);
  while (rank_ < svd.values.size() && svd.values[rank_] > error) ++rank_;

  factor_ = Matrix(n, rank_);
  for (std::size_t l = 0; l < rank_; ++l) {
    const Vector direction = transposed_times(directions, svd.right.row(l));
    for (std::size_t i = 0; i < n; ++i) factor_(i, l) = direction[i] / svd.values[l];
  }
  // The errors of J turn a null direction by about their size over the least true singular value.
  const double leak = rank_ > 0 ? std::min(greatest_leak, error / svd.values[rank_ - 1]) : 0;
  for (std::size_t l = rank_; l < svd.values.size(); ++l) {
    for (std::size_t k = 0; k < directions.rows(); ++k) {
      if (std::abs(svd.right(l, k)) <= leak) continue;
      const double negligible = rounding_error * max_norm(directions.row(k));
      for (std::size_t i = 0; i < n; ++i) {
        if (std::abs(directions(k, i)) > negligible) is_unseen_[i] = true;
      }
    }
  }

  const double freedom = degrees_of_freedom();
  deviation_ = is_absolute   ? 1
               : freedom > 0 ? std::sqrt(here.best().point.objective / freedom)
                             : not_a_number;
  determines_nothing_ =
      !free.lengths.empty() && (rank_ == 0 || hopeless_error * max_norm(free.lengths) < deviation_);
}

double Uncertainty::degrees_of_freedom() const {
  return static_cast<double>(here_.problem().residual_count()) - static_cast<double>(rank_);
}

std::vector<std::size_t> Uncertainty::undetermined() const {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < here_.size(); ++i) {
    if (is_unseen_[i] || deviation_ * norm(factor_.row(i)) > hopeless_error) found.push_back(i);
  }
  return found;
}

Value Uncertainty::correlations() const {
  const Problem& problem = here_.problem();
  std::vector<std::size_t> known;
  for (std::size_t i = 0; i < problem.size(); ++i) {
    if (!is_unseen_[i] && norm(factor_.row(i)) > 0) known.push_back(i);
  }
  Value table = Value::map();
  for (const std::size_t i : known) {
    Value row = Value::map();
    for (const std::size_t k : known) {
      const double cosine = dot(unit(to_vector(factor_.row(i))), unit(to_vector(factor_.row(k))));
      row.set(problem.name(k), i == k ? 1 : std::clamp(cosine, -1.0, 1.0));
    }
    table.set(problem.name(i), std::move(row));
  }
  return table;
}

void Uncertainty::publish(const Stage& stage) const {
  const Problem& problem = here_.problem();
  Value errors = Value::map();
  for (std::size_t i = 0; i < problem.size(); ++i) {
    const double length = norm(factor_.row(i));
    const double error = deviation_ * length * here_.magnitudes()[i];
    const bool is_known = length > 0 && !is_unseen_[i] && std::isfinite(error);
    errors.set(problem.name(i), is_known ? Value(error) : Value());
  }
  stage.publish("standard_errors", errors);
  if (problem.size() <= most_correlated_parameters) stage.publish("correlations", correlations());
  Value names = Value::list();
  for (const std::size_t i : undetermined()) names.add(std::string(problem.name(i)));
  stage.publish("undetermined", names);
}

}  // namespace ravine::verdict
