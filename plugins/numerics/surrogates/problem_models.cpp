#include "numerics/surrogates/problem_models.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace ravine {
namespace {

/// The samples with a value, nearest first.
std::vector<const Sample*> nearest_samples(const std::vector<Sample>& samples, std::size_t centre,
                                           std::size_t most) {
  std::vector<std::pair<double, std::size_t>> others;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (i != centre && !samples[i].point.failed)
      others.emplace_back(squared_distance(samples[i].site, samples[centre].site), i);
  }
  std::sort(others.begin(), others.end());
  std::vector<const Sample*> chosen{&samples[centre]};
  for (std::size_t k = 0; k < others.size() && chosen.size() < most; ++k)
    chosen.push_back(&samples[others[k].second]);
  return chosen;
}

Matrix sites_of(const std::vector<const Sample*>& samples) {
  Matrix sites(samples.size(), samples[0]->site.size());
  for (std::size_t i = 0; i < samples.size(); ++i)
    std::ranges::copy(samples[i]->site, sites.row(i).begin());
  return sites;
}

template <class ValueOf>
Matrix column_of(const std::vector<const Sample*>& samples, const ValueOf& value_of) {
  Matrix values(samples.size(), 1);
  for (std::size_t i = 0; i < samples.size(); ++i) values(i, 0) = value_of(samples[i]->point);
  return values;
}

/// The samples' residuals in an orthonormal basis of their span, by Gram and Schmidt. Every
/// prediction is a combination of those vectors, so its length is the same in this basis, and a
/// table of any length costs no more than one with a row for each sample.
Matrix residuals_in_own_basis(const std::vector<const Sample*>& samples) {
  constexpr double dependent = 1e-9;
  std::vector<Vector> basis;
  std::vector<Vector> rows;
  for (const Sample* sample : samples) {
    Vector rest = sample->point.residuals;
    const double length = norm(rest);
    Vector& row = rows.emplace_back(basis.size());
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t k = 0; k < basis.size(); ++k) {
        const double along = dot(basis[k], rest);
        row[k] += along;
        add_scaled(rest, -along, basis[k]);
      }
    }
    if (const double left = norm(rest); left > dependent * length) {
      row.push_back(left);
      basis.push_back(rest / left);
    }
  }
  // A single column would be warped.
  Matrix values(rows.size(), std::max<std::size_t>(basis.size(), 2));
  for (std::size_t i = 0; i < rows.size(); ++i) std::ranges::copy(rows[i], values.row(i).begin());
  return values;
}

}  // namespace

ProblemModels::ProblemModels(const Problem& problem, const UnitCube& cube)
    : problem_(problem), objective_({cube.bends(), problem.is(RAVINE_NOISY)}) {
  for (std::size_t j = 0; j < problem.constraint_count(); ++j)
    constraints_.emplace_back(ProcessPrior{cube.bends(), problem.is(RAVINE_NOISY), 0.0});
}

void ProblemModels::fit(const std::vector<Sample>& samples, std::size_t centre, std::size_t most) {
  assert(!samples[centre].point.failed);
  std::vector<Vector> usable;
  std::vector<Vector> failed;
  for (const Sample& s : samples) (s.point.failed ? failed : usable).push_back(s.site);
  edge_.reset();
  if (!failed.empty()) edge_.emplace(std::move(usable), std::move(failed), samples[centre].site);

  std::vector<const Sample*> chosen = nearest_samples(samples, centre, most);

  // One more sample moves the likelihood's peak only a little.
  constexpr int steps = 4;
  objective_.fit(sites_of(chosen),
                 problem_.residual_count() > 0
                     ? residuals_in_own_basis(chosen)
                     : column_of(chosen, [](const Point& p) { return p.objective; }),
                 steps);
  const std::size_t m = constraints_.size();
  if (m == 0) return;

  // A step takes some hundred predictions of every constraint, so many must do with fewer samples.
  constexpr std::size_t prediction_work = 50'000;
  const std::size_t n = problem_.size();
  const std::size_t count =
      std::min(chosen.size(), std::max(prediction_work / (m * n), 2 * (n + 1)));
  chosen.resize(count);
  const Matrix sites = sites_of(chosen);

  // The constraints take turns at this much arithmetic, which is some hundredths of a second.
  constexpr std::size_t tuning_work = 3'000'000;
  const std::size_t tuned = std::min(m, 1 + tuning_work / (count * count * (count + 10 * n)));
  for (std::size_t k = 0; k < m; ++k) {
    const std::size_t j = (next_to_tune_ + k) % m;
    constraints_[j].fit(sites, column_of(chosen, [j](const Point& p) { return p.constraints[j]; }),
                        k < tuned ? steps : 0);
    problem_.poll();
  }
  next_to_tune_ += tuned;
}

LevelPrediction ProblemModels::level(View site, GaussianProcess::Parts parts) const {
  Prediction p = objective_.predict(site, parts);
  LevelPrediction level{p.mean[0], p.deviation, {}, std::move(p.deviation_gradient)};
  if (problem_.residual_count() == 0) {
    if (parts.gradients) level.gradient = to_vector(p.jacobian.row(0));
    return level;
  }
  // Only the part of the residuals' error that lies along their vector changes its length.
  constexpr double part_along = 0.5;
  level.mean = norm(p.mean);
  level.deviation *= part_along;
  level.deviation_gradient *= part_along;
  if (parts.gradients) {
    const double length = std::max(level.mean, epsilon);
    level.gradient = transposed_times(p.jacobian, p.mean) / length;
    level.hessian = Matrix(site.size(), site.size());
    for (std::size_t k = 0; k < p.jacobian.rows(); ++k)
      add_outer(level.hessian, 1 / length, p.jacobian.row(k), p.jacobian.row(k));
  }
  return level;
}

double ProblemModels::level_of(double objective) const {
  return objective_.warped(problem_.residual_count() > 0 ? std::sqrt(objective) : objective);
}

double ProblemModels::objective_of(double level) const {
  const double value = objective_.unwarped(level);
  return problem_.residual_count() > 0 ? std::pow(std::max(value, 0.0), 2) : value;
}

double ProblemModels::noise_at(double objective) const {
  // Noise is spread evenly over the residuals, and most of it is across their vector.
  const auto rows = static_cast<double>(std::max<std::size_t>(problem_.residual_count(), 1));
  const double level = level_of(objective);
  return objective_of(level + objective_.noise() / std::sqrt(rows)) - objective_of(level);
}

double ProblemModels::row(std::size_t j, View site, std::span<double> gradient) const {
  if (j == constraints_.size()) return edge_->row(site, gradient);
  const Prediction p = constraints_[j].predict(site, {.gradients = !gradient.empty()});
  if (!gradient.empty()) std::ranges::copy(p.jacobian.row(0), gradient.begin());
  return p.mean[0] - constraints_[j].warped(0);
}

double ProblemModels::row_deviation(std::size_t j, View site) const {
  if (j == constraints_.size()) return 0;
  const GaussianProcess& model = constraints_[j];
  return std::hypot(model.predict(site, {.deviation = true}).deviation, model.noise());
}

Vector ProblemModels::constraints(View site) const {
  Vector values;
  for (const GaussianProcess& model : constraints_)
    values.push_back(model.unwarped(model.predict(site, {}).mean[0]));
  return values;
}

}  // namespace ravine
