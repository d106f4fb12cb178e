#include "barrier.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::interior {

Barrier::Barrier(const StandardForm& form, double weight) : weight_(weight) {
  constexpr double pull_of_lone_bound = 1e-5;
  for (std::size_t i = 0; i < form.size(); ++i) {
    const bool below = std::isfinite(form.lower()[i]);
    const bool above = std::isfinite(form.upper()[i]);
    const double pull = below && above ? 0 : pull_of_lone_bound;
    if (below) bounds_.push_back({i, 1, form.lower()[i], pull});
    if (above) bounds_.push_back({i, -1, form.upper()[i], pull});
  }
}

void Barrier::centre(View v, double most) {
  for (Bound& bound : bounds_) bound.z = std::min(weight_ / bound.distance(v), most);
}

void Barrier::level(double z) {
  for (Bound& bound : bounds_) bound.z = z;
}

double Barrier::value(View v) const {
  double sum = 0;
  for (const Bound& bound : bounds_) {
    sum += bound.pull * bound.distance(v) - std::log(bound.distance(v));
  }
  return weight_ * sum;
}

Vector Barrier::gradient(View v) const {
  Vector gradient(v.size());
  for (const Bound& bound : bounds_) {
    gradient[bound.i] += bound.sign * weight_ * (bound.pull - 1 / bound.distance(v));
  }
  return gradient;
}

Vector Barrier::curvature(View v) const {
  Vector curvature(v.size());
  for (const Bound& bound : bounds_) curvature[bound.i] += bound.z / bound.distance(v);
  return curvature;
}

void Barrier::add_forces(Vector& gradient) const {
  for (const Bound& bound : bounds_) {
    gradient[bound.i] += bound.sign * (weight_ * bound.pull - bound.z);
  }
}

/// A distance is known only to the rounding of its bound.
double Barrier::complementarity_error(View v, double target) const {
  double error = 0;
  for (const Bound& bound : bounds_) {
    const double rounding = 8 * epsilon * std::abs(bound.limit) * bound.z;
    error = std::max(error, std::abs(bound.z * bound.distance(v) - target) - rounding);
  }
  return error;
}

double Barrier::boundary_fraction() const { return std::clamp(1 - weight_, 0.99, 1 - 1e-8); }

double Barrier::longest_share(View v, View step) const {
  const double fraction = boundary_fraction();
  double share = 1;
  for (const Bound& bound : bounds_) {
    const double approach = -bound.sign * step[bound.i];
    const double room = fraction * bound.distance(v);
    if (share * approach > room) share = room / approach;
  }
  return share;
}

Vector Barrier::moved(View v, double share, View step) const {
  Vector reached = to_vector(v);
  add_scaled(reached, share, step);
  for (const Bound& bound : bounds_) {
    if (!(bound.distance(reached) > 0)) reached[bound.i] = v[bound.i];
  }
  return reached;
}

void Barrier::follow(View v, View step, View reached) {
  constexpr double farthest_from_centre = 1e10;  // Keeps z / d akin to the barrier's own curvature.
  const auto change = [&](const Bound& bound) {
    return (weight_ - bound.z * bound.sign * step[bound.i]) / bound.distance(v) - bound.z;
  };
  const double fraction = boundary_fraction();
  double share = 1;
  for (const Bound& bound : bounds_) {
    const double fall = -change(bound);
    if (share * fall > fraction * bound.z) share = fraction * bound.z / fall;
  }
  for (Bound& bound : bounds_) {
    const double central = weight_ / bound.distance(reached);
    bound.z = std::clamp(bound.z + share * change(bound), central / farthest_from_centre,
                         central * farthest_from_centre);
  }
}

}  // namespace ravine::interior
