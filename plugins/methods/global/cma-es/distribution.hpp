// The normal distribution N(m, σ²C) that CMA-ES samples and adapts.
//
// Symbols and constants follow Hansen's tutorial: λ points a generation, of which the μ best have
// positive weights w; z ~ N(0, I) and y ~ N(0, C) are one step before and after shaping; p_σ and
// p_c are the evolution paths. The worst points have negative weights: the active update.
//
// Two departures. C is factored by Cholesky's method in place of an eigendecomposition, as Krause,
// Arbonès and Igel do: that is many times faster, and variables of very different sizes cost it no
// precision. And it is factored only every 1/(2n(c₁ + c_μ)) generations, in which it changes
// little, so the cost per point is O(n²).
#pragma once

#include <ravine/random.hpp>
#include <span>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// The constants that follow from n and λ.
struct Strategy {
  Strategy(std::size_t variables, std::size_t population);

  std::size_t parents;  ///< μ
  Vector weights;       ///< By rank.
  double mu_eff = 0;
  double c_sigma = 0;
  double d_sigma = 0;
  double c_c = 0;
  double c_1 = 0;
  double c_mu = 0;
  double expected_length = 0;  ///< Of z.
};

class Distribution {
 public:
  Distribution(Vector mean, double sigma, std::size_t population);

  /// Draws λ points into the rows of `points`.
  void sample(Random& random, Matrix& points);
  /// Learns from the last sample. `order` lists its rows, the best first.
  void update(std::span<const std::size_t> order);
  void scale_step(double factor) { sigma_ *= factor; }
  /// Narrows coordinate i, if need be, to this standard deviation. The correlations stay.
  void limit_deviation(std::size_t i, double most);

  const Vector& mean() const { return mean_; }
  double sigma() const { return sigma_; }
  /// The standard deviation of coordinate i.
  double deviation(std::size_t i) const { return sigma_ * std::sqrt(covariance_(i, i)); }
  /// The most by which knowing the other coordinates narrows one: a lower bound of the ratio of
  /// the longest axis to the shortest, with the coordinates scaled alike.
  double elongation() const { return elongation_; }

 private:
  Vector recombine(const Matrix& steps, std::span<const std::size_t> order) const;
  void adapt_covariance(std::span<const std::size_t> order, bool path_is_held);
  void factorise();

  Strategy strategy_;
  Vector mean_;
  double sigma_;
  Matrix covariance_;
  Vector path_sigma_;
  Vector path_c_;

  Matrix shape_;  ///< A, with AᵀA = C as it was when last factored: y = Aᵀz.
  double elongation_ = 1;
  Matrix z_;
  Matrix y_;
  Matrix weighted_;  ///< The columns w y.
  double generation_ = 0;
  double factored_at_ = 0;
};

}  // namespace ravine
