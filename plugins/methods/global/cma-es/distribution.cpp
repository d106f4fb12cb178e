#include "distribution.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/linalg/decompositions.hpp"

namespace ravine {
namespace {

double sum(View v) { return std::accumulate(v.begin(), v.end(), 0.0); }
/// The number of equal weights that would average as well as these.
double effective_count(View weights) { return sum(weights) * sum(weights) / dot(weights, weights); }

}  // namespace

Strategy::Strategy(std::size_t variables, std::size_t population)
    : parents(population / 2), weights(population) {
  const auto n = static_cast<double>(variables);
  const auto lambda = static_cast<double>(population);
  for (std::size_t k = 0; k < population; ++k) {
    weights[k] = std::log((lambda + 1) / 2) - std::log(static_cast<double>(k + 1));
  }
  const View positive = View(weights).first(parents);
  const View negative = View(weights).subspan(parents);
  mu_eff = effective_count(positive);

  c_sigma = (mu_eff + 2) / (n + mu_eff + 3);
  d_sigma = 1 + 2 * std::max(0.0, std::sqrt((mu_eff - 1) / (n + 1)) - 1) + c_sigma;
  c_c = (4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n);
  c_1 = 2 / ((n + 1.3) * (n + 1.3) + mu_eff);
  c_mu = std::min(1 - c_1, 2 * (0.25 + mu_eff - 2 + 1 / mu_eff) / ((n + 2) * (n + 2) + mu_eff));
  expected_length = std::sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));

  // The last of the three limits keeps C positive definite.
  const double negative_total =
      std::min({1 + c_1 / c_mu, 1 + 2 * effective_count(negative) / (mu_eff + 2),
                (1 - c_1 - c_mu) / (n * c_mu)});
  const double positive_factor = 1 / sum(positive);
  const double negative_factor = -negative_total / sum(negative);
  for (std::size_t k = 0; k < population; ++k) {
    weights[k] *= k < parents ? positive_factor : negative_factor;
  }
}

Distribution::Distribution(Vector mean, double sigma, std::size_t population)
    : strategy_(mean.size(), population),
      mean_(std::move(mean)),
      sigma_(sigma),
      covariance_(identity(mean_.size())),
      path_sigma_(mean_.size()),
      path_c_(mean_.size()),
      shape_(covariance_),
      z_(population, mean_.size()),
      weighted_(mean_.size(), population) {}

void Distribution::sample(Random& random, Matrix& points) {
  for (double& z : z_.entries()) z = random.normal();
  y_ = z_ * shape_;
  for (std::size_t k = 0; k < points.rows(); ++k) {
    std::copy(mean_.begin(), mean_.end(), points.row(k).begin());
    add_scaled(points.row(k), sigma_, y_.row(k));
  }
}

void Distribution::update(std::span<const std::size_t> order) {
  const Strategy& s = strategy_;
  const auto n = static_cast<double>(mean_.size());
  ++generation_;

  const Vector step = recombine(y_, order);
  add_scaled(mean_, sigma_, step);

  path_sigma_ *= 1 - s.c_sigma;
  add_scaled(path_sigma_, std::sqrt(s.c_sigma * (2 - s.c_sigma) * s.mu_eff), recombine(z_, order));
  const double path_length = norm(path_sigma_) / s.expected_length;

  // While σ is far too small, steps line up for that reason alone and must not stretch C.
  const double warmed_up = std::sqrt(1 - std::pow(1 - s.c_sigma, 2 * generation_));
  const bool path_is_held = path_length / warmed_up >= 1.4 + 2 / (n + 1);
  path_c_ *= 1 - s.c_c;
  if (!path_is_held) add_scaled(path_c_, std::sqrt(s.c_c * (2 - s.c_c) * s.mu_eff), step);

  adapt_covariance(order, path_is_held);
  sigma_ *= std::exp(std::min(1.0, s.c_sigma / s.d_sigma * (path_length - 1)));
  if ((generation_ - factored_at_ + 1) * 2 * n * (s.c_1 + s.c_mu) > 1) factorise();
}

void Distribution::limit_deviation(std::size_t i, double most) {
  if (deviation(i) <= most) return;
  const double factor = most / deviation(i);
  path_c_[i] *= factor;
  for (std::size_t j = 0; j < mean_.size(); ++j) {
    covariance_(i, j) *= factor;
    covariance_(j, i) *= factor;
    shape_(j, i) *= factor;
  }
}

Vector Distribution::recombine(const Matrix& steps, std::span<const std::size_t> order) const {
  Vector step(mean_.size());
  for (std::size_t rank = 0; rank < strategy_.parents; ++rank) {
    add_scaled(step, strategy_.weights[rank], steps.row(order[rank]));
  }
  return step;
}

/// C ← decay C + c₁ p_c p_cᵀ + c_μ Σ w y yᵀ
void Distribution::adapt_covariance(std::span<const std::size_t> order, bool path_is_held) {
  const Strategy& s = strategy_;
  const std::size_t n = mean_.size();
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    const std::size_t k = order[rank];
    double weight = s.c_mu * s.weights[rank];
    // A long bad step must not take away more variance than there is.
    if (weight < 0) weight *= static_cast<double>(n) / (dot(z_.row(k), z_.row(k)) + epsilon);
    for (std::size_t i = 0; i < n; ++i) weighted_(i, k) = weight * y_(k, i);
  }
  const double made_up = path_is_held ? s.c_c * (2 - s.c_c) : 0;
  const double decay = 1 - s.c_1 * (1 - made_up) - s.c_mu * sum(s.weights);

  Matrix next = weighted_ * y_;
  add_scaled(next.entries(), decay, covariance_.entries());
  add_outer(next, s.c_1, path_c_, path_c_);
  // Between factorisations the negative weights are held to an older C, which proves nothing.
  for (std::size_t i = 0; i < n; ++i) next(i, i) = std::max(next(i, i), 0.01 * covariance_(i, i));
  covariance_ = std::move(next);
}

void Distribution::factorise() {
  const std::size_t n = mean_.size();
  factored_at_ = generation_;
  std::optional<Matrix> lower = cholesky(covariance_);
  // Rounding can cost a nearly singular C its definiteness. The least lift restores it.
  for (int power = -14; !lower && power <= 2; power += 2) {
    for (std::size_t i = 0; i < n; ++i) covariance_(i, i) *= 1 + std::pow(10.0, power);
    lower = cholesky(covariance_);
  }
  elongation_ = lower ? 1 : infinity;
  if (!lower) return;
  shape_ = transposed(*lower);
  for (std::size_t i = 0; i < n; ++i) {
    elongation_ = std::max(elongation_, std::sqrt(covariance_(i, i)) / shape_(i, i));
  }
}

}  // namespace ravine
