// Bounds are met as in Lin and Moré's TRON: minimise over the free variables, search along the
// projection of that step, hold the variables that have reached a bound, and repeat.
#include "numerics/local/trust_step.hpp"

#include <algorithm>
#include <cmath>

namespace ravine {
namespace {

/// A step may differ from the radius by this share.
constexpr double radius_slack = 0.05;

/// The bounds on the relative step.
struct Room {
  Vector lower;
  Vector upper;

  /// Whether variable i of s is on a bound that a move of this sign would cross.
  bool blocks(View s, std::size_t i, double move) const {
    return (move < 0 && s[i] <= lower[i]) || (move > 0 && s[i] >= upper[i]);
  }
  /// The share of a move that variable i of s can make.
  double share(View s, std::size_t i, double move) const {
    return move == 0 ? infinity : ((move < 0 ? lower[i] : upper[i]) - s[i]) / move;
  }
  Vector project(Vector s, double length, View move) const {
    for (std::size_t i = 0; i < s.size(); ++i) {
      const double bound = move[i] < 0 ? lower[i] : upper[i];
      s[i] = length >= share(s, i, move[i]) ? bound : s[i] + length * move[i];
    }
    return s;
  }
};

/// The lowest of some points on the projected path from s along `move`, among them its first bend.
Vector search_path(const QuadraticModel& model, const Room& room, const Vector& s, View move) {
  double bend = 1;
  for (std::size_t i = 0; i < s.size(); ++i) bend = std::min(bend, room.share(s, i, move[i]));
  Vector best = room.project(s, bend, move);
  double least = model.change(best);
  for (int halvings = 0; halvings < 6 && std::ldexp(1.0, -halvings) > bend && bend > 0;
       ++halvings) {
    Vector trial = room.project(s, std::ldexp(1.0, -halvings), move);
    if (const double change = model.change(trial); change < least) {
      least = change;
      best = std::move(trial);
    }
  }
  return best;
}

/// Moves s towards the minimum over the free variables. Returns those that a bound has stopped.
Indices descend_on_face(QuadraticModel& model, const Room& room, const Indices& free, double radius,
                        Vector& s) {
  Vector held = s;
  for (const std::size_t i : free) held[i] = 0;
  const double used = norm(held) / radius;
  if (used >= 1) return {};

  Vector reached;
  Indices stopped;
  for (const Vector& target : model.minimise(free, held, radius * std::sqrt(1 - used * used))) {
    Vector move(s.size());
    for (std::size_t k = 0; k < free.size(); ++k) move[free[k]] = target[k] - s[free[k]];
    Vector end = search_path(model, room, s, move);
    if (!reached.empty() && model.change(end) >= model.change(reached)) continue;
    reached = std::move(end);
    stopped.clear();
    for (const std::size_t i : free) {
      if (room.blocks(reached, i, move[i])) stopped.push_back(i);
    }
  }
  s = reached;
  return stopped;
}

}  // namespace

Vector damp_to_radius(DampedStep step, double damping, double radius,
                      const std::function<DampedStep(double)>& step_at) {
  double length = norm(step.s);
  for (int round = 0; round < 50 && length > (1 + radius_slack) * radius; ++round) {
    damping += (length / radius - 1) * (length / step.sensitivity) * length;
    if (!std::isfinite(damping)) break;
    step = step_at(damping);
    length = norm(step.s);
  }
  return std::min(1.0, radius / length) * std::move(step.s);
}

TrustStep trust_step(QuadraticModel& model, const Problem& problem, View here, View sizes,
                     double radius) {
  const std::size_t n = here.size();
  Room room{Vector(n), Vector(n)};
  Vector s(n);
  Indices free;
  for (std::size_t i = 0; i < n; ++i) {
    room.lower[i] = (problem.lower()[i] - here[i]) / sizes[i];
    room.upper[i] = (problem.upper()[i] - here[i]) / sizes[i];
    if (!room.blocks(s, i, -model.gradient()[i])) free.push_back(i);
  }

  Vector best = s;
  while (!free.empty()) {
    const Indices stopped = descend_on_face(model, room, free, radius, s);
    if (model.change(s) <= model.change(best)) best = s;
    if (stopped.empty()) break;
    std::erase_if(
        free, [&](std::size_t i) { return std::binary_search(stopped.begin(), stopped.end(), i); });
  }

  Vector x(n);
  for (std::size_t i = 0; i < n; ++i) {
    x[i] = best[i] <= room.lower[i]   ? problem.lower()[i]
           : best[i] >= room.upper[i] ? problem.upper()[i]
                                      : here[i] + best[i] * sizes[i];
  }
  const double length = norm(best);
  return {problem.clamp(std::move(x)), best, length, -model.change(best),
          length >= (1 - radius_slack) * radius};
}

}  // namespace ravine
