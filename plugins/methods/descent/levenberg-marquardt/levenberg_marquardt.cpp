// The Levenberg-Marquardt method, in Moré's trust-region form.
//
// With residuals r and their Jacobian J, each step s minimises |r + J s|² within a radius
// (numerics/trust_region.hpp), which is to say (JᵀJ + λI) s = -Jᵀr for some damping λ. JᵀJ is never
// formed: QR reduces J to a triangle R and r to c, with |r + J s|² = |c + R s|² + a constant.
//
// Departures:
// - Steps are relative to the sizes of the variables, not to the lengths of J's columns. Moré's
//   scaling lets a parameter with little effect fly off to where it has none, never to return.
// - The residuals at a trial point show how the valley bends. A correction for that, from the same
//   factors, costs one value and lets long steps follow a curved valley. It is akin to the geodesic
//   acceleration of Transtrum and Sethna. Near a root it is a step of the chord method.

#include <algorithm>
#include <cmath>
#include <ravine/plugin.hpp>

#include "numerics/linalg/incremental_qr.hpp"
#include "numerics/linalg/limits.hpp"
#include "numerics/local/trust_region.hpp"
#include "sparse_model.hpp"

namespace ravine {
namespace {

class GaussNewtonModel : public TrustModel {
 public:
  explicit GaussNewtonModel(const Problem& problem) : problem_(problem) {}

  Want derivatives() const override { return Want::residual_jacobian; }

  void rebuild(const Point& here, View sizes) override {
    sizes_ = to_vector(sizes);
    reduced_ = IncrementalQR(sizes.size());
    reduced_.absorb(here.residual_jacobian, here.residuals);
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      for (std::size_t j = i; j < sizes.size(); ++j) reduced_.factor(i, j) *= sizes[j];
    }
    gradient_ = 2 * transposed_times(reduced_.factor, reduced_.offset);
  }

  const Vector& gradient() const override { return gradient_; }

  double change(View s) const override {
    const Vector image = reduced_.factor * s;
    return dot(image, 2 * reduced_.offset + image);
  }

  std::vector<Vector> minimise(const Indices& free, View held, double radius) override {
    free_ = free;
    const IncrementalQR face = restrict_to_free(held);
    const auto step_at = [&](double damping) { return damped_step(face, damping); };
    // Where the Gauss-Newton step is not unique, a trace of damping picks the shortest.
    const double trace = std::max(1e-12 * max_norm(face.factor.entries()), 1e-100);
    DampedStep step = step_at(face.is_singular() ? trace * trace : 0);
    if (!std::isfinite(step.sensitivity)) step = step_at(trace * trace);
    return {damp_to_radius(std::move(step), damping_, radius, step_at)};
  }

  /// Corrects the trial point for the bend of the residuals, while that is worth a value.
  void refine(const Point& here, const TrustStep& step, Point& trial) override {
    const bool exact = problem_.has_exact_gradients();
    const std::size_t most = exact ? 2 : 1 + problem_.size();
    Vector s = step.s;
    double longest = 0.5 * step.length;
    for (std::size_t count = 0; count < most; ++count) {
      Vector gradient = transposed_times(here.residual_jacobian, trial.residuals);
      for (std::size_t i = 0; i < gradient.size(); ++i) gradient[i] *= sizes_[i];
      const Vector correction = damped_step(gradient + damping_ * s);
      const Vector image = reduced_.factor * correction;
      const double predicted_reduction = -2 * dot(gradient, correction) - dot(image, image);
      const double gain = here.objective - trial.objective;
      const bool rescues = gain < 0.75 * step.gain &&
                           gain + predicted_reduction > 0.5 * step.gain &&
                           predicted_reduction > 0.1 * step.gain;
      // After one chord step, an exact Jacobian gains more for its cost than another would.
      const bool nears_root = predicted_reduction > 0.9 * trial.objective && (count == 0 || !exact);
      if (!(norm(correction) <= longest) || !(rescues || nears_root)) return;

      s += correction;
      longest = 0.5 * norm(correction);
      corrected_.x = trial.x;
      for (std::size_t i = 0; i < s.size(); ++i) corrected_.x[i] += correction[i] * sizes_[i];
      corrected_.x = problem_.clamp(std::move(corrected_.x));
      problem_.update(corrected_);
      if (!better(corrected_, trial)) return;
      std::swap(corrected_, trial);
    }
  }

 private:
  /// The least-squares problem in the free variables, once the others have moved by `held`.
  IncrementalQR restrict_to_free(View held) const {
    if (free_.size() == held.size()) return reduced_;
    Matrix columns(held.size(), free_.size());
    for (std::size_t i = 0; i < held.size(); ++i) {
      for (std::size_t k = 0; k < free_.size(); ++k) columns(i, k) = reduced_.factor(i, free_[k]);
    }
    IncrementalQR face(free_.size());
    face.absorb(columns, reduced_.factor * held + reduced_.offset);
    return face;
  }

  /// The least-squares solution of the face's triangle stacked on √λ I.
  DampedStep damped_step(const IncrementalQR& face, double damping) {
    const std::size_t n = free_.size();
    damping_ = damping;
    damped_ = face;
    if (damping > 0) damped_.absorb(identity(n, std::sqrt(damping)), Vector(n));
    const Vector s = -damped_.solve(damped_.offset);
    const Vector turned = damped_.solve_transposed(s);
    return {s, dot(turned, turned)};
  }

  /// -(JᵀJ + λI)⁻¹ gradient, over the free variables and with the damping of the last step.
  Vector damped_step(View gradient) const {
    Vector part;
    for (const std::size_t i : free_) part.push_back(gradient[i]);
    part = damped_.solve(damped_.solve_transposed(std::move(part)));
    Vector move(gradient.size());
    for (std::size_t k = 0; k < free_.size(); ++k) move[free_[k]] = -part[k];
    return move;
  }

  const Problem& problem_;
  Vector sizes_;
  IncrementalQR reduced_{0};
  Vector gradient_;
  Indices free_;
  IncrementalQR damped_{0};
  double damping_ = 0;
  Point corrected_;  ///< Keeps its memory, since a table may have millions of rows.
};

Ending levenberg_marquardt(Stage& stage) {
  if (stage.problem().is_sparse() && stage.problem().structure().residual_jacobian) {
    SparseGaussNewtonModel model(stage.problem());
    return trust_region_descent(stage, model);
  }
  const auto n = static_cast<double>(stage.problem().size());
  const auto rows = static_cast<double>(stage.problem().residual_count());
  require_memory(stage, n * (2 * rows + 5 * n), "the Jacobian and its factors", "use `l-bfgs-b`");
  GaussNewtonModel model(stage.problem());
  return trust_region_descent(stage, model);
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("levenberg-marquardt", ravine::levenberg_marquardt)
