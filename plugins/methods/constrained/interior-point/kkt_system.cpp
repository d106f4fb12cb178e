// Departure from Wächter and Biegler: the factorisation does not pivot, so its order and its memory
// are found once. Traces on the diagonal make the matrix quasi-definite, so that any order will do
// (Vanderbei), and iterative refinement takes their effect out of the step again.
#include "kkt_system.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scaling/magnitudes.hpp"

namespace ravine::interior {
namespace {

/// Eliminating with one trace leaves an error of ε / trace, which must not far exceed the other.
constexpr double trace_of_variable = 1e-9;
constexpr double trace_of_equality = 1e-9;
/// A slack and its row are each other's pivots, and need next to none.
constexpr double trace_of_slack = 1e-14;
constexpr double trace_of_inequality = 1e-12;
/// What stands for the size of a row whose slopes and value vanish.
constexpr double least_row_size = 1e-8;

}  // namespace

void KktSystem::assemble(const Iterate& here, const Terms& terms) {
  const std::size_t n = here.v.size();
  entries_.clear();
  here.hessian.for_each([&](std::size_t i, std::size_t j, double entry) {
    entries_.push_back({i, j, entry});
  });
  here.jacobian.for_each([&](std::size_t j, std::size_t i, double entry) {
    entries_.push_back({n + j, i, entry});
  });
  if (!factors_) factors_.emplace(problem_, n + here.c.size(), entries_);
  choose_traces(here, terms);
}

/// Each trace is a share of what a pivot would be if its row's largest terms were all there was.
void KktSystem::choose_traces(const Iterate& here, const Terms& terms) {
  const std::size_t n = here.v.size();
  Vector steepest(here.c.size());
  std::vector<bool> has_slack(here.c.size());
  here.jacobian.for_each([&](std::size_t j, std::size_t i, double entry) {
    has_slack[j] = i >= here.hessian.rows();
    if (!has_slack[j]) steepest[j] = std::max(steepest[j], std::abs(entry) * here.size(i));
  });
  measure_.resize(n + here.c.size());
  traces_.resize(measure_.size());
  for (std::size_t i = 0; i < n; ++i) {
    measure_[i] = here.size(i) / terms.force;
    const double share = i < here.hessian.rows() ? trace_of_variable : trace_of_slack;
    traces_[i] = share * terms.force / (here.size(i) * here.size(i));
  }
  for (std::size_t j = 0; j < here.c.size(); ++j) {
    const double size = std::max({steepest[j], std::min(std::abs(here.c[j]), 1.0), least_row_size});
    const double force =
        std::max(terms.force, terms.y.empty() ? 0 : std::abs(terms.y[j]) * steepest[j]);
    const double share = has_slack[j] ? trace_of_inequality : trace_of_equality;
    measure_[n + j] = 1 / size;
    traces_[n + j] = terms.softness > 0 ? 0 : -share * size * size / force;
  }
}

bool KktSystem::has_right_inertia(const Iterate& here, const Terms& terms, double damping) {
  damping_ = damping;
  Vector added = traces_;
  for (std::size_t i = 0; i < added.size(); ++i) {
    added[i] += i < here.v.size() ? terms.diagonal[i] + damping / (here.size(i) * here.size(i))
                                  : -terms.softness;
  }
  return factors_->factorise(entries_, added) && factors_->negative_pivots() == here.c.size();
}

bool KktSystem::factorise(const Iterate& here, const Terms& terms) {
  constexpr double first_damping = 1e-4;
  constexpr double most_damping = 1e30;
  assemble(here, terms);
  if (has_right_inertia(here, terms, terms.least_damping)) return true;
  const double growth = last_needed_ > 0 ? 8 : 100;
  double damping = last_needed_ > 0 ? last_needed_ / 3 : first_damping * terms.force;
  damping = std::max({damping, 8 * terms.least_damping, trace_of_variable * terms.force});
  while (!has_right_inertia(here, terms, damping)) {
    damping *= growth;
    if (!(damping < most_damping * terms.force)) return false;
  }
  last_needed_ = damping;
  return true;
}

Direction KktSystem::solve(View r, View c) const {
  constexpr int most_refinements = 5;
  constexpr double accuracy = 1e-8;
  Vector b = -to_vector(r);
  for (const double value : c) b.push_back(-value);
  const auto residual_of = [&](const Vector& x) {
    return times(x, traces_) - factors_->times(x) + b;
  };
  const auto size_of = [&](const Vector& residual) { return max_norm(times(residual, measure_)); };

  Vector x = factors_->solve(b);
  Vector residual = residual_of(x);
  double error = size_of(residual);
  const double goal = accuracy * size_of(b);
  for (int round = 0; round < most_refinements && error > goal; ++round) {
    Vector refined = factors_->solve(residual) + x;
    residual = residual_of(refined);
    const double before = std::exchange(error, size_of(residual));
    // The system without its traces may have no solution, and then they are what bounds the step.
    if (!(error < 0.9 * before)) break;
    x = std::move(refined);
  }
  Vector y(x.begin() + static_cast<std::ptrdiff_t>(r.size()), x.end());
  x.resize(r.size());
  return {std::move(x), std::move(y)};
}

}  // namespace ravine::interior
