#include "numerics/local/line_search.hpp"

#include "numerics/scaling/steps.hpp"

namespace ravine {
namespace {

/// The bound that variable `i` moves towards at this rate.
double bound_ahead(const Problem& problem, std::size_t i, double rate) {
  return rate > 0 ? problem.upper()[i] : problem.lower()[i];
}

/// φ(t) = f(x + t·d), which remembers its lowest point so that nothing is paid for twice.
class Line {
 public:
  Line(const Problem& problem, const Point& from, View direction, const LineOptions& options)
      : problem_(problem), from_(from), direction_(direction), precise_(options.precise) {
    upper = std::min(options.longest, step_to_bounds(problem, from.x, direction));
    if (options.both_ways) {
      lower = -std::min(options.longest, step_to_bounds(problem, from.x, -to_vector(direction)));
    }
  }

  Shape shape(double scale) const {
    Shape shape;
    shape.variables = {{.name = "t", .lower = lower, .upper = upper, .start = 0, .scale = scale}};
    shape.precision = problem_.raw()->precision;
    shape.flags =
        RAVINE_LINE | RAVINE_GRADIENTS |
        (problem_.raw()->flags & (RAVINE_ESTIMATED_GRADIENTS | RAVINE_NOISY | RAVINE_COSTLY));
    // Beyond this size, a whole Hessian is too dear a way to one second derivative.
    constexpr std::size_t largest_for_hessian = 200;
    if (problem_.has_exact_hessians() && problem_.size() <= largest_for_hessian) {
      shape.flags |= RAVINE_HESSIANS;
    }
    return shape;
  }

  void evaluate(const Batch& batch) {
    const bool wants_slope = has(batch.want(), Want::gradient);
    const Want want = (wants_slope && problem_.has_exact_gradients() ? Want::gradient : Want{}) |
                      (has(batch.want(), Want::hessian) ? Want::hessian : Want{});
    std::vector<Point> points = points_at({batch.raw().x, batch.size()}, want);
    for (std::size_t k = 0; k < batch.size(); ++k) {
      const Call call = batch[k];
      Point& point = points[k];
      if (point.failed) {
        call.fail();
        continue;
      }
      call.objective = point.objective;
      if (wants_slope) {
        call.gradient[0] = slope(point, call.x[0], precise_ || has(batch.want(), Want::precise));
      }
      if (!call.hessian.empty()) {
        call.hessian[0] = call.weights[0] * dot(direction_, point.hessian * direction_);
      }
      if (lowest_.failed || point.objective <= lowest_.objective) lowest_ = std::move(point);
    }
  }

  /// One batch, for those of the points that are not known already.
  std::vector<Point> points_at(View steps, Want want) const {
    std::vector<Point> points(steps.size());
    std::vector<Vector> unknown;
    std::vector<std::size_t> places;
    for (std::size_t k = 0; k < steps.size(); ++k) {
      Vector x = point_along(problem_, from_.x, direction_, steps[k]);
      if (answers(from_, x, want)) {
        points[k] = from_;
      } else if (answers(lowest_, x, want)) {
        points[k] = lowest_;
      } else {
        unknown.push_back(std::move(x));
        places.push_back(k);
      }
    }
    std::vector<Point> fresh = problem_.evaluate(std::move(unknown), want);
    for (std::size_t k = 0; k < fresh.size(); ++k) points[places[k]] = std::move(fresh[k]);
    return points;
  }

  double lower = 0;
  double upper = 0;

 private:
  static bool answers(const Point& known, const Vector& x, Want want) {
    return known.x == x && !has(want, Want::hessian) &&
           !(has(want, Want::gradient) && known.gradient.empty());
  }

  /// φ′(t), from the point's gradient or else by a difference. NaN if that fails on both sides.
  double slope(const Point& point, double t, bool central) const {
    if (!point.gradient.empty()) return dot(point.gradient, direction_);
    const double share = std::pow(problem_.precision(), central ? 1.0 / 3 : 0.5);
    const double h =
        std::min(share / relative_length(problem_, point.x, direction_), (upper - lower) / 2);
    const bool room_ahead = t + h <= upper;
    const bool room_behind = t - h >= lower;
    if (central && room_ahead && room_behind) {
      const auto ends = points_at(Vector{t - h, t + h}, Want::values);
      if (!ends[0].failed && !ends[1].failed) {
        return (ends[1].objective - ends[0].objective) / (2 * h);
      }
    }
    if (central) return slope(point, t, false);
    for (const double side : {h, -h}) {
      if (!(side > 0 ? room_ahead : room_behind)) continue;
      const Point beside = std::move(points_at(Vector{t + side}, Want::values)[0]);
      if (!beside.failed) return (beside.objective - point.objective) / side;
    }
    return not_a_number;
  }

  const Problem& problem_;
  const Point& from_;
  View direction_;
  bool precise_;
  Point lowest_;
};

}  // namespace

double step_to_bounds(const Problem& problem, View x, View direction) {
  double t = infinity;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (direction[i] == 0) continue;
    t = std::min(t, (bound_ahead(problem, i, direction[i]) - x[i]) / direction[i]);
  }
  return t;
}

Vector point_along(const Problem& problem, View x, View direction, double t) {
  Vector moved = to_vector(x);
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double change = t * direction[i];
    if (change == 0) continue;
    const double bound = bound_ahead(problem, i, change);
    const bool arrives = std::abs(change) >= (1 - 4 * epsilon) * std::abs(bound - x[i]);
    moved[i] = arrives ? bound : x[i] + change;
  }
  return moved;
}

LineStep search_line(const Stage& stage, const Point& from, View direction,
                     const LineOptions& options) {
  const double extent = max_norm(direction);
  if (extent == 0 || !std::isfinite(extent)) return {0, from};
  Line line(stage.problem(), from, direction, options);
  const double first_step = std::min(options.first_step, std::max(line.upper, -line.lower));
  if (!std::isnormal(first_step)) return {0, from};

  const Model model =
      Model::batched(line.shape(first_step), [&line](const Batch& batch) { line.evaluate(batch); });
  const Outcome outcome = stage.run(stage.option("line_search").pipeline(), model,
                                    {{Vector{0.0}, from.objective, 0, first_step}});
  if (outcome.candidates.empty()) return {0, from};

  const double t = outcome.candidates[0].x[0];
  Point point = std::move(line.points_at(Vector{t}, Want::values)[0]);
  if (!(point.objective < from.objective)) return {0, from};
  return {t, std::move(point), t == line.upper || t == line.lower};
}

}  // namespace ravine
