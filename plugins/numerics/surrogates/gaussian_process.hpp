// A model of a costly function, from its values at some points: a Gaussian process.
//
// C. E. Rasmussen and C. K. I. Williams, Gaussian Processes for Machine Learning (2006), with three
// choices that suit the outputs of simulators:
// - The kernel is a product over the variables of 1 - θ + θ k(d), where k is rational quadratic. A
//   small θ makes the function nearly a sum of functions of one variable, which few points pin
//   down.
// - The values are warped, and so are positive variables, as far as the likelihood bears out. A
//   power law, such as a stress or a frequency, then becomes a plane.
// - It models differences from the first point, by the variogram 1 - kernel. That removes the
//   unknown mean, and keeps the digits that a search needs as it closes in on that point.
#pragma once

#include <memory>
#include <optional>

#include "numerics/linalg/algebra.hpp"

namespace ravine {

/// What is known of the function before any value is.
struct ProcessPrior {
  /// For each variable, the bend of the Warp that gives its logarithm; 0 if it has none. A variable
  /// with a bend stays in [0, 1]. The others should range over about 1 too.
  Vector bends;
  bool is_noisy = false;
  /// A value that `warped` must be able to take even if all the data lie to one side of it.
  std::optional<double> threshold{};
};

/// In warped units.
struct Prediction {
  Vector mean;           ///< For each column of the values.
  Matrix jacobian;       ///< A row for each column.
  double deviation = 0;  ///< The root of the sum of the columns' variances, without the noise.
  Vector deviation_gradient;
};

class GaussianProcess {
 public:
  explicit GaussianProcess(ProcessPrior prior);
  GaussianProcess(GaussianProcess&&) noexcept;
  ~GaussianProcess();

  /// Takes a row of `values` for each row of `sites`, in place of any earlier data. The model is
  /// most precise near the first site. Several columns share one kernel, and are not warped.
  ///
  /// The kernel's parameters first take up to `steps` steps up the likelihood, from where the last
  /// fit left them. Each step takes time in proportion to N²(N + 10n), for N sites of n variables.
  void fit(const Matrix& sites, const Matrix& values, int steps);
  /// Shrinks the deviation as a value at `site` will, once it is known. The mean stays.
  void expect(View site);

  struct Parts {
    bool deviation = false;
    bool gradients = false;
  };
  Prediction predict(View site, Parts parts) const;

  /// The data span at most 1 in warped units. Both maps rise.
  double warped(double value) const;
  double unwarped(double warped_value) const;
  /// The standard deviation of what the model takes for noise, in warped units.
  double noise() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ravine
