// Successive response surfaces: a search for the bottom of the trend beneath ripples.
//
// A quadratic is fitted to uniform points of a window, at first the whole box. Ripples average
// out in it as noise does. Each round doubles the points, fits again, and starts a local search at
// the quadratic's lowest point. Once that point stays put, more points would teach nothing: the
// window is halved about it, where a quadratic fits better, and the fit begins afresh.

#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>

#include "numerics/linalg/limits.hpp"
#include "numerics/sampling/incumbent.hpp"
#include "numerics/sampling/sampler.hpp"
#include "quadratic_fit.hpp"

namespace ravine {
namespace {

/// The lowest point has settled if it moves by less than this share of the window's half-width,
/// in the mean over the variables.
constexpr double settled = 0.05;
constexpr double margin = 1e-6;

/// A part of the box, as the cube [-1, 1]ⁿ.
class Window {
 public:
  Window(const Problem& problem, const SearchBox& box) : problem_(problem) {
    for (std::size_t i = 0; i < box.size(); ++i) {
      half_widths_.push_back(box.width(i) / 2);
      centre_.push_back(box.lower(i) + half_widths_[i]);
    }
  }

  Vector at(Vector u) const {
    for (std::size_t i = 0; i < u.size(); ++i) u[i] = centre_[i] + half_widths_[i] * u[i];
    return problem_.clamp(std::move(u));
  }

  void halve_about(const Vector& x) {
    half_widths_ *= 0.5;
    for (std::size_t i = 0; i < x.size(); ++i) {
      centre_[i] = std::max(x[i], problem_.lower()[i] + half_widths_[i]);
      centre_[i] = std::min(centre_[i], problem_.upper()[i] - half_widths_[i]);
    }
  }

 private:
  const Problem& problem_;
  Vector centre_;
  Vector half_widths_;
};

/// The points drawn in one window.
struct Sample {
  explicit Sample(std::size_t variables) : fit(variables) {}

  void double_points(Stage& stage, const Window& window) {
    constexpr std::size_t largest_batch = 1024;
    const std::size_t wanted = std::max(2 * drawn, 4 * fit.uncoupled_terms());
    while (drawn < wanted) {
      std::vector<Vector> us(std::min(wanted - drawn, largest_batch));
      std::vector<Vector> xs;
      for (Vector& u : us) {
        u.resize(stage.problem().size());
        for (double& component : u) component = stage.random().uniform(-1, 1);
        xs.push_back(window.at(u));
      }
      const std::vector<Point> points = stage.problem().evaluate(std::move(xs));
      for (std::size_t k = 0; k < points.size(); ++k) {
        if (!points[k].failed) fit.add(us[k], points[k].objective);
      }
      drawn += points.size();
    }
  }

  bool has_settled_at(const Vector& u) {
    const Vector before = std::exchange(lowest, u);
    return !before.empty() && norm(u - before) < settled * std::sqrt(static_cast<double>(u.size()));
  }

  QuadraticFit fit;
  std::size_t drawn = 0;
  Vector lowest;
};

Ending response_surface(Stage& stage) {
  const Problem& problem = stage.problem();
  require_dense_matrices(stage, 16, "use `coordinate-scan` or `differential-evolution`");
  Incumbent incumbent(stage, margin);
  incumbent.consider({stalled("the start"), 0, {candidate(problem.evaluate(incumbent.best().x))}});
  Window window(problem, SearchBox(stage));
  Sample sample(problem.size());

  // Progress is measured on this stage's own results: they begin poor, and improve with the fit.
  Candidate own_best;
  for (std::size_t fruitless = 0; fruitless < stage.option("patience").count();) {
    ++fruitless;
    sample.double_points(stage, window);
    const std::optional<Trend> trend = sample.fit.trend();
    if (!trend) continue;

    const Vector lowest = window.at(trend->lowest);
    const Outcome outcome = stage.run(stage.option("pipeline").pipeline(), problem, {{lowest}});
    if (outcome.status == Status::unbounded) return outcome;
    incumbent.consider(outcome);
    if (!outcome.candidates.empty() &&
        clearly_better(outcome.candidates[0], own_best, problem.tolerance(), margin)) {
      own_best = outcome.candidates[0];
      fruitless = 0;
    }
    stage.report(
        own_best.x, own_best.objective,
        {{"points", sample.drawn}, {"scatter", trend->scatter}, {"coupled", trend->coupled}});

    if (sample.has_settled_at(trend->lowest)) {
      window.halve_about(lowest);
      sample = Sample(problem.size());
    }
  }
  return incumbent.ending("closer fits lead to no better point");
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("response-surface", ravine::response_surface)
