#include "numerics/surrogates/likelihood.hpp"

#include <Eigen/Cholesky>

namespace ravine::kriging {
namespace {

/// Added to the covariance's diagonal, as a share of it: what rounding in some hundred rows needs.
constexpr double jitter = 1e-12;
/// For the central differences by the two bends, which cost no factorisation.
constexpr double bend_step = 1e-5;

ArrayXXd warped_sites(const Data& data, const Parameters& parameters, double site_bend) {
  ArrayXXd sites = data.sites;
  for (Index k = 0; k < sites.cols(); ++k) {
    const Warp warp(site_bend * data.prior->bends[static_cast<std::size_t>(k)]);
    sites.col(k) = sites.col(k).unaryExpr(warp) / parameters.length(k);
  }
  return sites;
}

/// A row for each pair of sites: the first against all later ones, then the second, and so on.
ArrayXXd pair_differences(const ArrayXXd& sites) {
  const Index count = sites.rows();
  ArrayXXd differences(count * (count - 1) / 2, sites.cols());
  for (Index k = 0; k < sites.cols(); ++k) {
    for (Index i = 0, at = 0, later = count - 1; later > 0; ++i, at += later--)
      differences.col(k).segment(at, later) = sites.col(k).tail(later) - sites(i, k);
  }
  return differences;
}

MatrixXd contrasts(const Data& data, double bend) {
  MatrixXd warped = data.values;
  if (data.is_warped()) warped = warped.unaryExpr(Warp(bend));
  return warped.bottomRows(warped.rows() - 1).rowwise() - warped.row(0);
}

/// What the warp adds to the logarithm of the values' density.
double log_jacobian(const Data& data, double bend) {
  const Warp warp(bend);
  double sum = 0;
  for (Index i = 1; data.is_warped() && i < data.values.rows(); ++i)
    sum += std::log(warp.slope(data.values(i, 0)));
  return sum;
}

/// Minus the logarithm of the parameters' prior, whose gradient is added to `gradient`. It decides
/// while the points are few: lengths alike and near the box's width, little warping, and no noise.
double prior_cost(const ProcessPrior& prior, const VectorXd& p, VectorXd& gradient) {
  struct Normal {
    double mean;
    double deviation;
  };
  constexpr Normal interaction{0, 1.5};
  constexpr Normal value_bend{0, 0.7};
  constexpr Normal site_bend{0.5, 0.5};
  constexpr Normal mean_length{-0.3, 1};
  const Normal nugget = prior.is_noisy ? Normal{-1.5, 1} : Normal{-8, 3};

  double cost = 0;
  const auto add_and_slope = [&](double value, const Normal& normal) {
    const double z = (value - normal.mean) / normal.deviation;
    cost += z * z / 2;
    return z / normal.deviation;
  };
  for (const auto& [at, normal] : {std::pair{Parameters::interaction_at, interaction},
                                   {Parameters::value_bend_at, value_bend},
                                   {Parameters::site_bend_at, site_bend},
                                   {Parameters::nugget_at, nugget}})
    gradient[at] += add_and_slope(p[at], normal);

  // About their mean the lengths follow Student's law with two degrees of freedom. Its tails are
  // heavy, since an output may well not depend on a variable at all.
  const Index n = p.size() - Parameters::lengths_at;
  const double mean = p.tail(n).mean();
  const ArrayXd apart = p.tail(n).array() - mean;
  cost += 1.5 * apart.square().log1p().sum();
  const ArrayXd slopes = 3 * apart / (1 + apart.square());
  gradient.tail(n).array() +=
      slopes - slopes.mean() + add_and_slope(mean, mean_length) / static_cast<double>(n);
  return cost;
}

}  // namespace

Parameters Parameters::first_guess(const ProcessPrior& prior, double length, double nugget) {
  const auto n = static_cast<Index>(prior.bends.size());
  Parameters guess{VectorXd::Zero(lengths_at + n)};
  guess.all[site_bend_at] = 0.5;
  guess.all.tail(n).setConstant(std::log(length));
  guess.set_nugget(nugget);
  return guess;
}

Variogram::Variogram(const ArrayXXd& differences, double interaction, bool with_slopes)
    : values(ArrayXd::Zero(differences.rows())) {
  if (with_slopes) {
    slopes.resize(differences.rows(), differences.cols());
    interaction_slope.setZero(differences.rows());
  }
  ArrayXd root;
  ArrayXd apart;
  ArrayXd share;
  for (Index k = 0; k < differences.cols(); ++k) {
    // k(d) = root², and `apart` is 1 - k(d) with no cancellation.
    const auto d = differences.col(k);
    root = 1 / (1 + d.square() / 2);
    apart = d.square() / 2 * root * (1 + root);
    values += interaction * apart * (1 - values);
    if (!with_slopes) continue;
    share = 1 / (1 - interaction * apart);
    slopes.col(k) = 2 * interaction * d * root.cube() * share;
    interaction_slope += apart * share;
  }
  if (!with_slopes) return;
  share = 1 - values;
  slopes.colwise() *= share;
  interaction_slope *= share;
}

Posterior::Posterior(const Data& data, Parameters chosen)
    : parameters(std::move(chosen)), sites(warped_sites(data, parameters, parameters.site_bend())) {
  const Index m = sites.rows() - 1;
  const ArrayXd pairs = Variogram(pair_differences(sites), parameters.interaction(), false).values;
  const double nugget = parameters.nugget();
  to_first = pairs.head(m);
  factor.setZero(m, m);
  for (Index i = 0, at = m, later = m - 1; i < m; ++i, at += later--) {
    factor(i, i) = 2 * (to_first[i] * (1 + jitter) + nugget);
    factor.col(i).tail(later) =
        to_first.tail(later) - pairs.segment(at, later) + (to_first[i] + nugget);
  }
  if (Eigen::LLT<Eigen::Ref<MatrixXd>>(factor).info() != Eigen::Success) return;

  weights = contrasts(data, parameters.value_bend());
  factor.triangularView<Eigen::Lower>().solveInPlace(weights);
  variance = weights.squaredNorm() / static_cast<double>(m);
  factor.transpose().triangularView<Eigen::Upper>().solveInPlace(weights);

  VectorXd unused = VectorXd::Zero(parameters.all.size());
  const double sum =
      static_cast<double>(m) / 2 * std::log(variance) + factor.diagonal().array().log().sum() -
      log_jacobian(data, parameters.value_bend()) + prior_cost(*data.prior, parameters.all, unused);
  if (std::isfinite(sum)) cost = sum;
}

VectorXd Posterior::gradient(const Data& data) const {
  // The cost changes by tr(W dC) / 2, for the covariance C.
  const Index m = factor.rows();
  MatrixXd w = MatrixXd::Identity(m, m);
  factor.triangularView<Eigen::Lower>().solveInPlace(w);
  factor.transpose().triangularView<Eigen::Upper>().solveInPlace(w);
  w -= weights.lazyProduct(weights.transpose()) / variance;

  const ArrayXXd differences = pair_differences(sites);
  VectorXd by_pair(differences.rows());
  by_pair.head(m) = w.rowwise().sum() + jitter * w.diagonal();
  for (Index i = 0, at = m, later = m - 1; later > 0; ++i, at += later--)
    by_pair.segment(at, later) = -w.col(i).tail(later);

  const double theta = parameters.interaction();
  Variogram variogram(differences, theta, true);
  variogram.slopes.colwise() *= by_pair.array();
  VectorXd g(parameters.all.size());
  g.tail(sites.cols()) = -(variogram.slopes * differences).colwise().sum();
  g[Parameters::interaction_at] =
      theta * (1 - theta) * by_pair.dot(variogram.interaction_slope.matrix());
  g[Parameters::nugget_at] =
      Parameters::nugget_unit * parameters.nugget() * (w.trace() + w.sum()) / 2;

  g[Parameters::site_bend_at] = 0;
  if (max_norm(data.prior->bends) > 0) {
    const ArrayXXd moved = warped_sites(data, parameters, parameters.site_bend() + bend_step) -
                           warped_sites(data, parameters, parameters.site_bend() - bend_step);
    g[Parameters::site_bend_at] =
        (variogram.slopes * pair_differences(moved)).sum() / (2 * bend_step);
  }
  const auto by_values = [&](double bend) {
    return weights.cwiseProduct(contrasts(data, bend)).sum() / variance - log_jacobian(data, bend);
  };
  const double bend = parameters.value_bend();
  g[Parameters::value_bend_at] = Parameters::value_bend_unit *
                                 (by_values(bend + bend_step) - by_values(bend - bend_step)) /
                                 (2 * bend_step);
  prior_cost(*data.prior, parameters.all, g);
  return g;
}

}  // namespace ravine::kriging
