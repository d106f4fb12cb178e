// The kernel of gaussian_process.hpp, and the likelihood of its parameters. Private to this folder.
#pragma once

#include <Eigen/Core>

#include "numerics/surrogates/gaussian_process.hpp"
#include "numerics/surrogates/warp.hpp"

namespace ravine::kriging {

using Eigen::ArrayXd;
using Eigen::ArrayXXd;
using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The kernel's parameters, as one vector in which a change of 1 is large but not absurd: the four
/// named here, and then the logarithm of each variable's correlation length.
struct Parameters {
  enum Place : Index { interaction_at, nugget_at, value_bend_at, site_bend_at, lengths_at };
  static constexpr double nugget_unit = 4;
  static constexpr double value_bend_unit = 2;

  static Parameters first_guess(const ProcessPrior& prior, double length, double nugget);

  /// θ
  double interaction() const { return 1 / (1 + std::exp(-all[interaction_at])); }
  /// The variance of the noise, as a share of the function's.
  double nugget() const { return std::exp(nugget_unit * all[nugget_at]); }
  void set_nugget(double nugget) { all[nugget_at] = std::log(nugget) / nugget_unit; }
  double value_bend() const { return value_bend_unit * all[value_bend_at]; }
  /// 0 leaves the variables as they are, and 1 takes the logarithm of those that have one.
  double site_bend() const { return all[site_bend_at]; }
  double length(Index variable) const { return std::exp(all[lengths_at + variable]); }

  VectorXd all;
};

/// γ = 1 - kernel, for each row of differences between two sites, in correlation lengths.
struct Variogram {
  Variogram(const ArrayXXd& differences, double interaction, bool with_slopes);

  ArrayXd values;
  ArrayXXd slopes;            ///< By each difference.
  ArrayXd interaction_slope;  ///< By θ.
};

struct Data {
  const ProcessPrior* prior = nullptr;
  MatrixXd sites;
  MatrixXd values;  ///< A single column lies in [0, 1].

  bool is_warped() const { return values.cols() == 1; }
};

/// The data under one choice of parameters. A contrast is a warped value less the first.
class Posterior {
 public:
  Posterior(const Data& data, Parameters chosen);

  /// Of `cost`, by the parameters.
  VectorXd gradient(const Data& data) const;

  Parameters parameters;
  /// Minus the logarithm of the restricted likelihood and of the prior. Infinite if the covariance
  /// could not be factorised, and then nothing below is set.
  double cost = infinity;
  ArrayXXd sites;       ///< Warped, and in correlation lengths.
  ArrayXd to_first;     ///< The variogram from each later site to the first.
  MatrixXd factor;      ///< The lower Cholesky factor of the contrasts' covariance.
  MatrixXd weights;     ///< The contrasts, divided by that covariance.
  double variance = 0;  ///< The function's, summed over the columns.
};

}  // namespace ravine::kriging
