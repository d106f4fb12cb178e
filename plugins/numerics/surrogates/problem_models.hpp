// Models of all that a problem's calls return, fitted to the calls nearest to one point.
#pragma once

#include <ravine/problem.hpp>

#include "numerics/surrogates/failure_edge.hpp"
#include "numerics/surrogates/gaussian_process.hpp"
#include "numerics/surrogates/unit_cube.hpp"

namespace ravine {

/// A call, and its place in the UnitCube.
struct Sample {
  Vector site;
  Point point;
};

/// The objective's model is in units of its own, called levels, which rise with the objective.
struct LevelPrediction {
  double mean = 0;
  double deviation = 0;
  Vector gradient{};
  Vector deviation_gradient{};
  Matrix hessian{};  ///< Gauss and Newton's, where there are residuals.
};

class ProblemModels {
 public:
  ProblemModels(const Problem& problem, const UnitCube& cube);

  /// Fits to `samples[centre]`, which has a value, and to the others that are nearest to it, `most`
  /// in all. The time spent on the kernels' parameters is bounded, whatever the problem's size.
  void fit(const std::vector<Sample>& samples, std::size_t centre, std::size_t most);
  /// A call at `site` is under way.
  void expect(View site) { objective_.expect(site); }

  /// With residuals, each has a model, and the level is the length of their vector.
  LevelPrediction level(View site, GaussianProcess::Parts parts) const;
  double level_of(double objective) const;
  double objective_of(double level) const;
  /// The standard deviation of the noise in the objective, where it has this value.
  double noise_at(double objective) const;

  /// The rows are the constraints, warped but still with their limit at 0. Once a call has failed
  /// there is one more, the FailureEdge.
  std::size_t row_count() const { return constraints_.size() + (edge_ ? 1 : 0); }
  bool is_equality(std::size_t j) const {
    return j < constraints_.size() && problem_.is_equality(j);
  }
  /// Also writes the gradient, unless that is empty.
  double row(std::size_t j, View site, std::span<double> gradient = {}) const;
  double row_deviation(std::size_t j, View site) const;
  /// In the problem's units.
  Vector constraints(View site) const;

 private:
  const Problem& problem_;
  GaussianProcess objective_;
  std::vector<GaussianProcess> constraints_;
  std::optional<FailureEdge> edge_;
  std::size_t next_to_tune_ = 0;
};

}  // namespace ravine
