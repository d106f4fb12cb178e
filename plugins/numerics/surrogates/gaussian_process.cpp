#include "numerics/surrogates/gaussian_process.hpp"

#include <algorithm>
#include <cassert>

#include "numerics/linalg/eigen.hpp"
#include "numerics/surrogates/likelihood.hpp"

namespace ravine {
namespace kriging {
namespace {

constexpr double no_noise = 1e-12;
constexpr double much_noise = 1e-2;

/// Climbs the likelihood by BFGS. `inverse` is its inverse Hessian, which the next fit goes on
/// with.
Posterior climb(const Data& data, Posterior here, MatrixXd& inverse, int steps) {
  constexpr double longest_step = 1;
  constexpr double slight_gain = 0.03;  // In the logarithm of the likelihood.
  if (steps == 0 || here.cost == infinity) return here;
  VectorXd gradient = here.gradient(data);
  for (int step = 0; step < steps; ++step) {
    VectorXd move = -inverse.lazyProduct(gradient);
    move /= std::max(1.0, move.cwiseAbs().maxCoeff() / longest_step);
    if (!(-move.dot(gradient) > slight_gain)) break;
    Posterior next(data, {here.parameters.all + move});
    for (int cut = 0; cut < 3 && next.cost >= here.cost; ++cut)
      next = Posterior(data, {here.parameters.all + (move *= 0.3)});
    if (next.cost >= here.cost) {
      inverse.setIdentity();
      inverse /= static_cast<double>(data.sites.rows());
      break;
    }
    here = std::move(next);
    const VectorXd change = here.gradient(data) - gradient;
    gradient += change;
    if (const double curvature = move.dot(change); curvature > 1e-3 * move.squaredNorm()) {
      const VectorXd image = inverse.lazyProduct(change) / curvature;
      const VectorXd half = (1 + change.dot(image)) / (2 * curvature) * move - image;
      inverse += half.lazyProduct(move.transpose()) + move.lazyProduct(half.transpose());
    }
  }
  return here;
}

/// The likelihood is flat in a nugget that is far too small, so no climb finds noise that has just
/// begun to show. This tries the variance that the closest sites leave unexplained.
Posterior try_more_noise(const Data& data, Posterior here, double share_of_sites) {
  if (here.cost == infinity) return here;
  VectorXd pivots = here.factor.diagonal();
  std::sort(pivots.begin(), pivots.end());
  const double pivot =
      pivots[static_cast<Index>(share_of_sites * static_cast<double>(pivots.size()))];
  Parameters noisier = here.parameters;
  noisier.set_nugget(pivot * pivot);
  Posterior other(data, noisier);
  return std::move(other.cost < here.cost ? other : here);
}

}  // namespace
}  // namespace kriging

using kriging::Index;

struct GaussianProcess::State {
  void take(const Matrix& sites, const Matrix& values);
  void tune(int steps);
  Eigen::ArrayXXd differences_from(View site) const;
  /// Of the function at a site, less the first value, with each contrast.
  Eigen::VectorXd covariances(const Eigen::ArrayXd& variogram) const {
    return posterior->to_first - variogram.tail(variogram.size() - 1) +
           (variogram[0] + parameters.nugget());
  }

  ProcessPrior prior;
  kriging::Data data{};
  double least = 0;  ///< The value that is 0 before the warp,
  double range = 1;  ///< and the difference that is 1.
  kriging::Parameters parameters{};
  Eigen::MatrixXd inverse_hessian{};
  int tunings = 0;
  std::optional<kriging::Posterior> posterior{};  ///< None while the values are all alike.
  Warp value_warp{};
  std::vector<Warp> site_warps{};
};

void GaussianProcess::State::take(const Matrix& sites, const Matrix& values) {
  data = {&prior, as_eigen(sites), as_eigen(values)};
  least = 0;
  range = data.values.cwiseAbs().maxCoeff();
  if (data.is_warped()) {
    least = std::min(data.values.minCoeff(), prior.threshold.value_or(infinity));
    range = std::max(data.values.maxCoeff(), prior.threshold.value_or(-infinity)) - least;
  }
  if (!(range > 0)) range = 1;
  data.values = (data.values.array() - least) / range;
}

void GaussianProcess::State::tune(int steps) {
  using namespace kriging;
  const Index size = parameters.all.size();
  const MatrixXd first_inverse = MatrixXd::Identity(size, size) / 4;
  if (inverse_hessian.size() == 0) inverse_hessian = first_inverse;
  Posterior best(data, parameters);
  // Sites that rounding cannot tell apart need a nugget.
  while (best.cost == infinity && parameters.nugget() < 1) {
    parameters.set_nugget(std::max(no_noise * no_noise, 100 * parameters.nugget()));
    best = Posterior(data, parameters);
  }
  if (steps > 0) {
    best = try_more_noise(data, std::move(best), ++tunings % 2 == 0 ? 0.05 : 0.3);
    best = climb(data, std::move(best), inverse_hessian, tunings == 1 ? 4 * steps : steps);
  }
  // The likelihood has several peaks: a wavy function, or a smooth one under noise.
  constexpr int fresh_start_every = 8;
  if (steps > 0 && (tunings == 1 || tunings % fresh_start_every == 0)) {
    const bool as_noise = tunings > 1 && tunings / fresh_start_every % 2 == 0;
    const double extent = (data.sites.rowwise() - data.sites.row(0)).cwiseAbs().maxCoeff();
    // About the distance between neighbours, were the sites spread evenly.
    const double spacing = extent * std::pow(static_cast<double>(data.sites.rows()),
                                             -1 / static_cast<double>(data.sites.cols()));
    const Parameters guess = as_noise ? Parameters::first_guess(prior, extent, much_noise)
                                      : Parameters::first_guess(prior, spacing, no_noise);
    MatrixXd inverse = first_inverse;
    Posterior other = climb(data, Posterior(data, guess), inverse, 4 * steps);
    if (other.cost < best.cost) {
      best = std::move(other);
      inverse_hessian = inverse;
    }
  }
  parameters = best.parameters;
  if (best.cost < infinity) posterior = std::move(best);
}

Eigen::ArrayXXd GaussianProcess::State::differences_from(View site) const {
  Eigen::ArrayXXd differences = -posterior->sites;
  for (std::size_t k = 0; k < site.size(); ++k)
    differences.col(to_index(k)) += site_warps[k](site[k]) / parameters.length(to_index(k));
  return differences;
}

GaussianProcess::GaussianProcess(ProcessPrior prior)
    : state_(std::make_unique<State>(State{std::move(prior)})) {
  const ProcessPrior& p = state_->prior;
  state_->parameters =
      kriging::Parameters::first_guess(p, 1, p.is_noisy ? kriging::much_noise : kriging::no_noise);
}
GaussianProcess::GaussianProcess(GaussianProcess&&) noexcept = default;
GaussianProcess::~GaussianProcess() = default;

void GaussianProcess::fit(const Matrix& sites, const Matrix& values, int steps) {
  State& s = *state_;
  assert(sites.rows() > 0 && sites.rows() == values.rows());
  assert(sites.columns() == s.prior.bends.size());
  s.take(sites, values);
  s.posterior.reset();
  if (!(s.data.values.rowwise() - s.data.values.row(0)).isZero(0)) s.tune(steps);
  s.value_warp = Warp(s.data.is_warped() ? s.parameters.value_bend() : 0);
  s.site_warps.clear();
  for (const double bend : s.prior.bends)
    s.site_warps.emplace_back(bend * s.parameters.site_bend());
}

void GaussianProcess::expect(View site) {
  State& s = *state_;
  if (!s.posterior) return;
  kriging::Posterior& p = *s.posterior;
  const Eigen::ArrayXXd differences = s.differences_from(site);
  const kriging::Variogram variogram(differences, s.parameters.interaction(), false);
  Eigen::VectorXd row = s.covariances(variogram.values);
  p.factor.triangularView<Eigen::Lower>().solveInPlace(row);
  const double whole = 2 * (variogram.values[0] + s.parameters.nugget());
  const double left = whole - row.squaredNorm();
  constexpr double known_already = 1e-10;
  if (!(left > known_already * whole)) return;

  const Index m = row.size();
  p.factor.conservativeResizeLike(Eigen::MatrixXd::Zero(m + 1, m + 1));
  p.factor.row(m) << row.transpose(), std::sqrt(left);
  p.weights.conservativeResizeLike(Eigen::MatrixXd::Zero(m + 1, p.weights.cols()));
  p.to_first.conservativeResize(m + 1);
  p.to_first[m] = variogram.values[0];
  p.sites.conservativeResize(m + 2, Eigen::NoChange);
  p.sites.row(m + 1) = p.sites.row(0) + differences.row(0);
}

Prediction GaussianProcess::predict(View site, Parts parts) const {
  const State& s = *state_;
  const std::size_t n = site.size();
  Prediction result;
  result.mean = to_vector(s.data.values.row(0).transpose().unaryExpr(s.value_warp));
  if (parts.gradients) {
    result.jacobian = Matrix(result.mean.size(), n);
    result.deviation_gradient.resize(n);
  }
  if (!s.posterior) return result;

  const kriging::Posterior& p = *s.posterior;
  kriging::Variogram variogram(s.differences_from(site), s.parameters.interaction(),
                               parts.gradients);
  Eigen::VectorXd c = s.covariances(variogram.values);
  as_eigen(result.mean) += p.weights.transpose().lazyProduct(c);
  Eigen::MatrixXd c_slopes;
  if (parts.gradients) {
    for (std::size_t k = 0; k < n; ++k) {
      variogram.slopes.col(to_index(k)) *=
          s.site_warps[k].slope(site[k]) / s.parameters.length(to_index(k));
    }
    c_slopes = (-variogram.slopes.bottomRows(c.size())).rowwise() + variogram.slopes.row(0);
    as_eigen(result.jacobian) = p.weights.transpose().lazyProduct(c_slopes);
  }
  if (!parts.deviation) return result;

  p.factor.triangularView<Eigen::Lower>().solveInPlace(c);
  const double left = 2 * variogram.values[0] + s.parameters.nugget() - c.squaredNorm();
  if (!(left > 0)) return result;
  result.deviation = std::sqrt(p.variance * left);
  if (parts.gradients) {
    p.factor.transpose().triangularView<Eigen::Upper>().solveInPlace(c);
    as_eigen(result.deviation_gradient) =
        p.variance / result.deviation *
        (variogram.slopes.row(0).transpose().matrix() - c_slopes.transpose().lazyProduct(c));
  }
  return result;
}

double GaussianProcess::warped(double value) const {
  return state_->value_warp((value - state_->least) / state_->range);
}

double GaussianProcess::unwarped(double warped_value) const {
  return state_->least + state_->range * state_->value_warp.inverse(warped_value);
}

double GaussianProcess::noise() const {
  const State& s = *state_;
  return s.posterior ? std::sqrt(s.posterior->variance * s.parameters.nugget()) : 0;
}

}  // namespace ravine
