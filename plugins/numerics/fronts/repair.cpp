#include "numerics/fronts/repair.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/linalg/quadratic_program.hpp"

namespace ravine::fronts {

bool Repair::is_promising(const Point& point) const {
  const Front& front = trade_off_.front();
  return !point.failed && !point.feasible && !front.costs().covers(front.costs_of(point));
}

std::optional<Repair::Patient> Repair::with_slopes(Point point, bool may_measure) {
  constexpr std::size_t most_known = 40;
  const Problem& problem = trade_off_.problem();
  const UnitCube& cube = trade_off_.cube;
  const std::size_t n = cube.size();
  Vector site = cube.site_of(point.x);
  const auto distance = [&](const Slopes& slopes) { return norm(slopes.site - site); };
  const auto nearest = std::ranges::min_element(known_, {}, distance);
  if (nearest != known_.end() && (!may_measure || distance(*nearest) < reach_ * std::sqrt(n)))
    return Patient{std::move(point), {std::move(site), nearest->jacobian}};

  if (trade_off_.stage.budget_left() < static_cast<std::int64_t>(2 * (n + 1))) return std::nullopt;
  Point sloped = problem.evaluate(point.x, Want::constraint_jacobian);
  if (sloped.failed) return std::nullopt;
  Matrix& jacobian = sloped.constraint_jacobian;
  for (std::size_t i = 0; i < n; ++i) {
    const double stretch = problem.is_discrete(i) ? 0 : cube.stretch(i, point.x[i]);
    for (std::size_t j = 0; j < jacobian.rows(); ++j) jacobian(j, i) *= stretch;
  }
  if (known_.size() == most_known) known_.erase(known_.begin());
  known_.push_back({std::move(site), std::move(jacobian)});
  return Patient{std::move(point), known_.back(), true};
}

std::optional<Vector> Repair::next_site(const Patient& patient) const {
  // It aims a little inside a limit, so that the error of the Jacobian seldom leaves it outside.
  constexpr double overshoot = 0.1;
  const Problem& problem = trade_off_.problem();
  const UnitCube& cube = trade_off_.cube;
  const Vector& site = patient.slopes.site;
  QuadraticProgram step{identity(site.size()), Vector(site.size()), patient.slopes.jacobian,
                        patient.point.constraints};
  step.lower = cube.lower() - site;
  step.upper = cube.upper() - site;
  step.tolerance = problem.tolerance() / 100;
  for (std::size_t j = 0; j < step.offsets.size(); ++j) {
    step.equality.push_back(problem.is_equality(j));
    if (!problem.is_equality(j)) step.offsets[j] += overshoot * std::max(step.offsets[j], 0.0);
  }
  const std::optional<QuadraticSolution> solution = solve(step);
  return solution ? std::optional(site + solution->x) : std::nullopt;
}

bool Repair::learn(Patient& patient, Point moved) {
  const bool is_nearer = moved.feasible || moved.violation < patient.point.violation / 2;
  if (!patient.has_own_slopes) reach_ = std::clamp(reach_ * (is_nearer ? 1.03 : 0.85), 0.02, 1.0);
  if (!is_nearer || !is_promising(moved)) return false;

  auto& [site, jacobian] = patient.slopes;
  const Vector step = trade_off_.cube.site_of(moved.x) - site;
  if (dot(step, step) == 0) return false;
  add_outer(jacobian, 1 / dot(step, step),
            moved.constraints - patient.point.constraints - jacobian * step, step);
  site += step;
  patient.point = std::move(moved);
  return true;
}

void Repair::mend(std::vector<Point> points) {
  constexpr std::size_t most_variables = 100;  // Beyond, the dense steps take too long.
  constexpr std::size_t most_constraints = 400;
  constexpr int most_steps = 8;
  const Problem& problem = trade_off_.problem();
  if (!trade_off_.has_slopes() || problem.size() > most_variables ||
      problem.constraint_count() > most_constraints)
    return;

  // New Jacobians may cost about as much as the points themselves did.
  const std::int64_t cost_limit = trade_off_.stage.cost() + std::ssize(points);
  std::vector<Patient> patients;
  for (Point& point : points) {
    if (!is_promising(point)) continue;
    if (auto patient = with_slopes(std::move(point), trade_off_.stage.cost() < cost_limit))
      patients.push_back(std::move(*patient));
  }
  for (int step = 0; step < most_steps && !patients.empty(); ++step) {
    std::vector<Patient> treated;
    std::vector<Vector> xs;
    for (Patient& patient : std::exchange(patients, {})) {
      const std::optional<Vector> site = next_site(patient);
      if (!site || std::ssize(xs) >= trade_off_.stage.budget_left()) continue;
      xs.push_back(trade_off_.cube.point_at(*site));
      treated.push_back(std::move(patient));
    }
    std::vector<Point> moved = problem.evaluate(std::move(xs));
    for (std::size_t p = 0; p < moved.size(); ++p) {
      if (learn(treated[p], std::move(moved[p]))) patients.push_back(std::move(treated[p]));
    }
  }
}

}  // namespace ravine::fronts
