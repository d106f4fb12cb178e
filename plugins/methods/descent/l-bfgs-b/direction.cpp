// First the generalised Cauchy point: the first minimum of the model along the projected path of
// steepest descent. The variables that reach a bound before it are held there (the set A). Then the
// minimum over the others (the set F), which is
//
//   s_F = (V_F w - g_F)/θ,   K w = q + p/θ,   K = N - V_FᵀV_F/θ.
//
// This point is projected on the bounds, as Morales and Nocedal advise. Only if that does not lead
// downhill is it cut back towards the Cauchy point, as in the original.
#include "direction.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::lbfgsb {

Direction::Direction(const Problem& problem, const Memory& memory)
    : problem_(problem),
      memory_(memory),
      step_(problem.size()),
      free_step_(problem.size()),
      factors_(memory.width()),
      reduced_(memory.width(), memory.width()),
      path_(memory.width()),
      shift_(memory.width()),
      row_(memory.width()),
      weights_(memory.width()) {
  breakpoints_.reserve(problem.size());
  held_.reserve(problem.size());
}

bool Direction::find(const Point& here) {
  if (!factors_.factorise(memory_.middle())) return false;
  held_.clear();
  for (std::size_t k = 0; k < path_.size(); ++k) {
    path_[k] = -memory_.projected_gradient()[k];
    shift_[k] = 0;
    for (std::size_t l = 0; l < path_.size(); ++l) {
      reduced_(k, l) = memory_.middle()(k, l) - memory_.gram()(k, l) / memory_.theta();
    }
  }
  const double time = cauchy_time(here);
  if (std::isnan(time) || !minimise_over_free_variables(here)) return false;
  project(here);
  if (slope_ >= 0) retreat_to_cauchy_point(here, time);
  return slope_ <= 0;
}

double Direction::room(const Point& here, std::size_t i) const {
  return (here.gradient[i] < 0 ? problem_.upper() : problem_.lower())[i] - here.x[i];
}

void Direction::hold(const Point& here, std::size_t i) {
  held_.push_back(i);
  if (!memory_.read_row(i, row_)) return;
  add_scaled(path_, memory_.gradient()[i], row_);
  add_scaled(shift_, room(here, i) / memory_.scale()[i], row_);
  add_outer(reduced_, 1 / memory_.theta(), row_, row_);
}

double Direction::cauchy_time(const Point& here) {
  const View g = memory_.gradient();
  const View scale = memory_.scale();
  double speed = 0;    // The squared length of the path's direction.
  double fastest = 0;  // The inverse of the first breakpoint's time.
  const std::array bounds{problem_.lower().data(), problem_.upper().data()};
  const View x = here.x;
  for (std::size_t i = 0; i < g.size(); ++i) {
    const double way = std::abs(bounds[g[i] < 0 ? 1 : 0][i] - x[i]);
    const double pace = std::abs(g[i]) * scale[i];
    if (way == 0 && pace != 0) {
      hold(here, i);
      continue;
    }
    speed += g[i] * g[i];
    if (pace > fastest * way) fastest = pace / way;
  }
  if (speed == 0) return 0;

  const double least_curvature = epsilon * memory_.theta() * speed;
  const auto minimum_on_segment = [&] {
    weights_ = path_;
    factors_.solve(weights_);
    const double curvature = memory_.theta() * speed - dot(weights_, path_);
    return (speed + dot(weights_, shift_)) / std::max(curvature, least_curvature);
  };
  double time = minimum_on_segment();
  if (time * fastest < 1) return time;

  breakpoints_.clear();
  for (std::size_t i = 0; i < g.size(); ++i) {
    const double arrival = -room(here, i) / (g[i] * scale[i]);
    if (arrival > 0 && arrival < infinity) breakpoints_.push_back({arrival, i});
  }
  const auto later = [](const Breakpoint& a, const Breakpoint& b) { return a.time > b.time; };
  std::make_heap(breakpoints_.begin(), breakpoints_.end(), later);
  while (!breakpoints_.empty() && breakpoints_.front().time <= time) {
    std::pop_heap(breakpoints_.begin(), breakpoints_.end(), later);
    const Breakpoint passed = breakpoints_.back();
    breakpoints_.pop_back();
    hold(here, passed.variable);
    speed -= g[passed.variable] * g[passed.variable];
    time = std::max(minimum_on_segment(), passed.time);
  }
  return time;
}

bool Direction::minimise_over_free_variables(const Point& here) {
  if (!factors_.factorise(reduced_)) return false;
  const double inverse = 1 / memory_.theta();
  weights_ = shift_;
  add_scaled(weights_, inverse, path_);
  factors_.solve(weights_);
  weights_ *= inverse;

  const View g = memory_.gradient();
  for (std::size_t i = 0; i < g.size(); ++i) free_step_[i] = -inverse * g[i];
  memory_.add_columns(weights_, free_step_);
  // A little beyond the bound, so that the projection puts the variable exactly on it.
  for (const std::size_t i : held_) free_step_[i] = 2 * room(here, i) / memory_.scale()[i];
  return true;
}

void Direction::project(const Point& here) {
  const View lower = problem_.lower(), upper = problem_.upper(), scale = memory_.scale();
  for (std::size_t i = 0; i < step_.size(); ++i) {
    step_[i] =
        std::min(std::max(free_step_[i] * scale[i], lower[i] - here.x[i]), upper[i] - here.x[i]);
  }
  slope_ = dot(here.gradient, step_);
}

void Direction::retreat_to_cauchy_point(const Point& here, double time) {
  const View g = memory_.gradient();
  const View scale = memory_.scale();
  for (std::size_t i = 0; i < g.size(); ++i) step_[i] = -time * g[i];
  for (const std::size_t i : held_) step_[i] = free_step_[i] = room(here, i) / scale[i];
  double share = 1;
  for (std::size_t i = 0; i < g.size(); ++i) {
    const double move = free_step_[i] - step_[i];
    const double bound = move < 0 ? problem_.lower()[i] : problem_.upper()[i];
    if (move != 0) share = std::min(share, ((bound - here.x[i]) / scale[i] - step_[i]) / move);
  }
  for (std::size_t i = 0; i < g.size(); ++i) {
    free_step_[i] = step_[i] + std::max(share, 0.0) * (free_step_[i] - step_[i]);
  }
  project(here);
}

void Direction::place(const Point& here, double length, Vector& x) const {
  const View lower = problem_.lower(), upper = problem_.upper();
  x.resize(step_.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double move = length * step_[i];
    x[i] = move <= lower[i] - here.x[i] ? lower[i]
           : move >= upper[i] - here.x[i]
               ? upper[i]
               : std::min(std::max(here.x[i] + move, lower[i]), upper[i]);
  }
}

double Direction::longest(const Point& here) const {
  double length = infinity;
  for (std::size_t i = 0; i < step_.size(); ++i) {
    const double bound = step_[i] < 0 ? problem_.lower()[i] : problem_.upper()[i];
    if (step_[i] != 0) length = std::min(length, (bound - here.x[i]) / step_[i]);
  }
  return length;
}

}  // namespace ravine::lbfgsb
