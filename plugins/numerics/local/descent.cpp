#include "numerics/local/descent.hpp"

#include "numerics/local/line_search.hpp"

namespace ravine {

Descent::Descent(Stage& stage)
    : problem_(stage.problem()),
      tolerance_(stage.option("tolerance").number()),
      step_tolerance_(stage.option("step_tolerance").number()),
      iterations_(stage),
      point_(stage.start(Want::gradient)) {
  project_gradient();
  first_steepness_ = steepness();
}

Vector Descent::metric() const {
  Vector squares(problem_.size());
  for (std::size_t i = 0; i < squares.size(); ++i) {
    squares[i] = std::pow(magnitude(problem_, point_.x, i), 2);
  }
  return squares;
}

Vector Descent::scaled_antigradient() const {
  Vector direction = metric();
  for (std::size_t i = 0; i < direction.size(); ++i) direction[i] *= -gradient_[i];
  return direction;
}

Vector Descent::tiny_antigradient() const {
  Vector direction(gradient_.size());
  for (std::size_t i = 0; i < direction.size(); ++i) {
    const double room = std::min(1.0, problem_.upper()[i] - problem_.lower()[i]);
    if (magnitude(problem_, point_.x, i) < 1e-4 * room) direction[i] = -gradient_[i];
  }
  return direction;
}

std::optional<Matrix> Descent::hessian() const {
  if (!with_hessian_ || with_hessian_->x != point_.x) {
    with_hessian_ = problem_.evaluate(point_.x, Want::hessian);
  }
  if (with_hessian_->failed) return std::nullopt;
  Matrix h = with_hessian_->hessian;
  for (std::size_t i = 0; i < h.rows(); ++i) {
    if (!held_[i]) continue;
    for (std::size_t j = 0; j < h.rows(); ++j) h(i, j) = h(j, i) = 0;
    h(i, i) = 1;
  }
  return h;
}

std::optional<Ending> Descent::finished() {
  // An objective that is small throughout must not pass the test for that reason alone.
  const double level = tolerance_ * std::min(1.0, first_steepness_);
  const auto is_level = [&] {
    return steepness() <= level && max_norm(tiny_antigradient()) <= level;
  };
  project_gradient();
  if (is_level()) sharpen();
  if (is_level()) return converged("the gradient vanishes");
  if (!iterations_.allows_another()) return iterations_.ending();
  return std::nullopt;
}

bool Descent::hold_blocked(View direction) {
  bool any = false;
  for (std::size_t i = 0; i < direction.size(); ++i) {
    if (held_[i] || !is_blocked(i, direction[i])) continue;
    held_[i] = any = true;
    gradient_[i] = 0;
  }
  return any;
}

bool Descent::move_to(Point next) {
  // Steps that approach the forward differences' own step are misled by their error.
  const double short_step = 100 * std::sqrt(problem_.precision());
  if (!problem_.has_exact_gradients() && !is_negligible(next.x) &&
      relative_distance(problem_, point_.x, next.x) < short_step) {
    precise_ = true;
  }
  if (!next.failed && next.gradient.empty()) problem_.update(next, want());
  if (next.failed) return false;
  point_ = std::move(next);
  project_gradient();
  return true;
}

bool Descent::is_negligible(View x) const {
  return relative_distance(problem_, point_.x, x) <= step_tolerance_;
}

bool Descent::sharpen() {
  if (precise_ || problem_.has_exact_gradients()) return false;
  precise_ = true;
  Point again = problem_.evaluate(point_.x, want());
  if (again.failed) return false;
  point_ = std::move(again);
  project_gradient();
  return true;
}

Ending Descent::exhausted() const {
  // Values that are good to p locate a smooth minimum to √p. The factor allows for conditioning.
  const double allowance = std::min(1e4 * std::sqrt(problem_.precision()), 1e-2);
  const double small =
      std::max(allowance * std::max(std::abs(point_.objective), std::min(1.0, first_steepness_)),
               tolerance_ * first_steepness_);
  if (steepness() <= small) return converged("the steps have become negligible");
  return stalled("no step lowers the objective, though the gradient is not small");
}

bool Descent::is_blocked(std::size_t i, double rate) const {
  return (rate < 0 && point_.x[i] <= problem_.lower()[i]) ||
         (rate > 0 && point_.x[i] >= problem_.upper()[i]);
}

void Descent::project_gradient() {
  gradient_ = point_.gradient;
  held_.assign(gradient_.size(), false);
  hold_blocked(-gradient_);
}

double Descent::steepness() const {
  double largest = 0;
  for (std::size_t i = 0; i < gradient_.size(); ++i) {
    if (is_blocked(i, -point_.gradient[i])) continue;
    largest = std::max(largest, std::abs(point_.gradient[i]) * magnitude(problem_, point_.x, i));
  }
  return largest;
}

namespace {

class LineDescent {
 public:
  LineDescent(Stage& stage, DirectionRule& rule) : stage_(stage), rule_(rule), descent_(stage) {}

  Ending run() {
    for (;;) {
      if (auto ending = descent_.finished()) return *ending;
      if (iterate()) continue;
      // Blame the gradient first, then the rule's memory, and then the scaling.
      if (descent_.sharpen() || rule_.restart() || move_tiny_variables()) continue;
      return descent_.exhausted();
    }
  }

 private:
  /// False if it made no progress.
  bool iterate() {
    DirectionRule::Direction direction = rule_.direction(descent_);
    while (descent_.hold_blocked(direction.along)) direction = rule_.direction(descent_);
    if (!std::isnormal(dot(descent_.gradient(), direction.along))) {
      // The slope along a multiple of a huge or tiny gradient is beyond the range of numbers.
      direction = {direction.along / max_norm(direction.along), false};
    }
    LineStep step = search(direction);
    if (step.length == 0) return false;

    const Point before = descent_.point();
    const std::vector<bool> was_held = descent_.held();
    if (!advance(step, direction.along)) return false;
    report(step.length);

    const Point& after = descent_.point();
    Vector gradient_change = after.gradient - before.gradient;
    for (std::size_t i = 0; i < was_held.size(); ++i) {
      if (was_held[i]) gradient_change[i] = 0;
    }
    const double gain = before.objective - after.objective;
    if (step.at_limit && gain <= resolution(descent_.problem(), before.objective)) {
      return ++idle_landings_ <= before.x.size();
    }
    idle_landings_ = 0;
    if (!step.at_limit && descent_.is_negligible(before.x)) return false;
    last_gain_ = gain;
    rule_.learn(after.x - before.x, gradient_change);
    return true;
  }

  bool move_tiny_variables() {
    const Vector direction = descent_.tiny_antigradient();
    const double steepest = max_norm(direction);
    if (steepest == 0) return false;
    LineStep step = search_line(stage_, descent_.point(), direction,
                                {.first_step = 1e-4 / steepest, .precise = true});
    return step.length > 0 && !descent_.is_negligible(step.point.x) && advance(step, direction);
  }

  LineStep search(const DirectionRule::Direction& direction) const {
    const Problem& problem = descent_.problem();
    const Point& from = descent_.point();
    const double slope = dot(descent_.gradient(), direction.along);
    if (!(slope < 0)) return {};

    // A bound so near that no search could see the gain is simply stepped on to.
    const double visible = 10 * resolution(problem, from.objective) / -slope;
    const double room = step_to_bounds(problem, from.x, direction.along);
    const double unit = 1 / relative_length(problem, from.x, direction.along);
    if (room <= std::max(visible, 10 * epsilon * unit) && room < 1e-6 * unit) {
      return {room, problem.evaluate(point_along(problem, from.x, direction.along, room)), true};
    }
    if (direction.has_length && -slope <= resolution(problem, from.objective)) return {};

    // With no length to go by, expect the last gain again, of a parabola with this slope.
    double first =
        last_gain_ > 0 ? std::min(std::max(2 * last_gain_ / -slope, visible), unit) : unit / 4;
    if (direction.has_length) first = std::min(1.0, 100 * unit);
    return search_line(stage_, from, direction.along,
                       {.first_step = first, .precise = descent_.is_precise()});
  }

  /// Moves to the end of the step, or short of it where that point has no gradient.
  bool advance(LineStep& step, View direction) {
    const Problem& problem = descent_.problem();
    while (!descent_.move_to(std::move(step.point))) {
      step.length /= 2;
      step.at_limit = false;
      Vector x = point_along(problem, descent_.point().x, direction, step.length);
      if (descent_.is_negligible(x)) return false;
      step.point = problem.evaluate(std::move(x));
      if (!(step.point.objective < descent_.point().objective)) return false;
    }
    return true;
  }

  void report(double length) const {
    if (!stage_.observed()) return;
    const Quantity step("step", length);
    const Quantity gradient("gradient_norm", norm(descent_.gradient()));
    if (const auto own = rule_.quantity()) {
      stage_.report(descent_.point(), {step, gradient, *own});
    } else {
      stage_.report(descent_.point(), {step, gradient});
    }
  }

  Stage& stage_;
  DirectionRule& rule_;
  Descent descent_;
  double last_gain_ = 0;
  std::size_t idle_landings_ = 0;  ///< Steps in a row that only put a variable on its bound.
};

}  // namespace

Ending descend(Stage& stage, DirectionRule& rule) { return LineDescent(stage, rule).run(); }

}  // namespace ravine
