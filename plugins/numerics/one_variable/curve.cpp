#include "numerics/one_variable/curve.hpp"

#include <algorithm>
#include <cmath>

namespace ravine::one_variable {

Vector Interval::nodes(std::size_t count) const {
  Vector xs(count);
  for (std::size_t i = 0; i < count; ++i) {
    xs[i] = at(static_cast<double>(i) / static_cast<double>(count - 1));
  }
  return xs;
}

Curve::Curve(Stage& stage)
    : stage_(stage), range_{stage.problem().lower()[0], stage.problem().upper()[0]} {}

// Slopes are sought where they vanish, which a forward difference misplaces by half its step.
Sample Curve::at(double x, Want want) {
  x = range_.clamp(x);
  if (const Sample* known = recall(x, want)) return *known;
  scratch_.x.assign(1, x);
  stage_.problem().update(scratch_, want | Want::precise);
  return record(scratch_, want);
}

std::vector<Sample> Curve::at(const Vector& xs, Want want) {
  std::vector<Vector> unknown;
  for (const double x : xs) {
    if (recall(range_.clamp(x), want) == nullptr) unknown.push_back({range_.clamp(x)});
  }
  for (const Point& point : stage_.problem().evaluate(std::move(unknown), want | Want::precise)) {
    record(point, want);
  }
  std::vector<Sample> found;
  found.reserve(xs.size());
  for (const double x : xs) found.push_back(samples_[place_of(range_.clamp(x))]);
  return found;
}

Sample Curve::start() {
  const Sample given = at(stage_.candidates()[0].x[0]);
  if (!given.failed()) return given;
  return best_.failed() ? record(stage_.start(), Want::values) : best_;
}

bool Curve::knows(double x) const { return recall(x, Want::values) != nullptr; }

Dip Curve::lowest_dip() const {
  const std::size_t i = place_of(best_.x);
  return {samples_[i > 0 ? i - 1 : i], best_, samples_[std::min(i + 1, samples_.size() - 1)]};
}

std::vector<Dip> Curve::dips() const {
  std::vector<Dip> found;
  const std::size_t count = samples_.size();
  for (std::size_t first = 0, last = 0; first < count; first = ++last) {
    const Sample& low = samples_[first];
    while (last + 1 < count && samples_[last + 1].value == low.value) ++last;
    const Sample& left = samples_[first > 0 ? first - 1 : first];
    const Sample& right = samples_[std::min(last + 1, count - 1)];
    if (!low.failed() && left.value >= low.value && right.value >= low.value) {
      found.push_back({left, low, right});
    }
  }
  return found;
}

// A wide range says little about the size of the answer, so a scale counts only if it is small.
double Curve::magnitude(double x) const {
  return std::max(std::abs(x), std::min(stage_.problem().scale()[0], 1.0));
}

double Curve::rounding(double value) const {
  return 2 * stage_.problem().precision() * std::abs(value);
}

std::size_t Curve::place_of(double x) const {
  const auto left_of = [](const Sample& sample, double place) { return sample.x < place; };
  return static_cast<std::size_t>(std::lower_bound(samples_.begin(), samples_.end(), x, left_of) -
                                  samples_.begin());
}

const Sample* Curve::recall(double x, Want want) const {
  const std::size_t i = place_of(x);
  if (i == samples_.size() || samples_[i].x != x) return nullptr;
  const Sample& known = samples_[i];
  const bool lacking = (has(want, Want::gradient) && std::isnan(known.slope)) ||
                       (has(want, Want::hessian) && std::isnan(known.curvature));
  return lacking && !known.failed() ? nullptr : &known;
}

// A point that has a value keeps it when its derivatives fail, as they do for √x at 0.
Sample Curve::record(const Point& point, Want want) {
  const double x = point.x[0];
  const std::size_t i = place_of(x);
  if (i == samples_.size() || samples_[i].x != x) {
    samples_.insert(samples_.begin() + static_cast<std::ptrdiff_t>(i), Sample{.x = x});
  }
  Sample& sample = samples_[i];
  if (point.failed) return sample;
  if (sample.failed()) sample.value = point.objective;
  if (!point.residuals.empty()) sample.residual = point.residuals[0];
  if (has(want, Want::gradient)) sample.slope = point.gradient[0];
  if (has(want, Want::hessian)) sample.curvature = point.hessian(0, 0);
  if (sample.value < best_.value || x == best_.x) best_ = sample;
  return sample;
}

Parabola::Parabola(const Sample& a, const Sample& b, const Sample& c) {
  const double to_b = (b.value - a.value) / (b.x - a.x);
  const double to_c = (c.value - a.value) / (c.x - a.x);
  bend = (to_c - to_b) / (c.x - b.x);
  vertex = bend > 0 && bend < infinity ? a.x + (b.x - a.x - to_b / bend) / 2 : not_a_number;
}

}  // namespace ravine::one_variable
