#include "lot.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/scaling/magnitudes.hpp"

namespace ravine {

Lot::Lot(const Problem& problem, const Scatter& scatter, const Vector& nominal, std::size_t size,
         Random& random)
    : problem_(problem),
      split_(scatter.partition(problem)),
      constants_(pick(nominal, split_.inner)) {
  draws_.reserve(size);
  while (draws_.size() < size) draws_.push_back(scatter.draw(random));
}

Shape Lot::design_shape() const {
  Shape shape;
  shape.variables = pick(problem_.shape().variables, split_.outer);
  shape.precision = problem_.raw()->precision;
  return shape;
}

std::vector<Lot::Item> Lot::make(View design, Want want) const {
  const Vector nominal = split_.join(design, constants_);
  std::vector<Vector> xs;
  xs.reserve(draws_.size());
  for (const Draw& draw : draws_) xs.push_back(problem_.clamp(draw.applied_to(nominal)));
  std::vector<Point> points = problem_.evaluate(std::move(xs), want);

  std::vector<Item> items;
  for (std::size_t d = 0; d < points.size(); ++d) {
    const Vector x = draws_[d].applied_to(nominal);
    Vector excesses = points[d].constraints;
    for (std::size_t i = 0; i < x.size(); ++i) excesses.push_back(problem_.lower()[i] - x[i]);
    for (std::size_t i = 0; i < x.size(); ++i) excesses.push_back(x[i] - problem_.upper()[i]);
    items.push_back({std::move(points[d]), std::move(excesses)});
  }
  return items;
}

Model Lot::yield() const {
  Shape shape = design_shape();
  shape.flags = RAVINE_MAXIMIZE;
  return Model::pointwise(std::move(shape), [this](const Call& call) {
    const std::vector<Item> items = make(call.x, Want::values);
    const auto passed = std::count_if(items.begin(), items.end(), [&](const Item& item) {
      const View beyond_bounds = View(item.excesses).subspan(problem_.constraint_count());
      return item.point.feasible &&
             *std::max_element(beyond_bounds.begin(), beyond_bounds.end()) <= 0;
    });
    call.objective = -static_cast<double>(passed) / static_cast<double>(items.size());
  });
}

/// The standard deviation of each excess among the items that have a value, by Welford's update.
Vector Lot::deviations(const std::vector<Item>& items) const {
  Vector mean(problem_.constraint_count() + 2 * problem_.size());
  Vector squares(mean.size());
  double count = 0;
  for (const Item& item : items) {
    if (item.point.failed) continue;
    ++count;
    for (std::size_t e = 0; e < mean.size(); ++e) {
      const double step = item.excesses[e] - mean[e];
      mean[e] += step / count;
      squares[e] += step * (item.excesses[e] - mean[e]);
    }
  }
  for (double& square : squares) square = std::sqrt(square / count);
  return squares;
}

Model Lot::smoothed_loss(const Vector& design, double softness) const {
  const std::vector<Item> items = make(design, Want::values);
  Vector widths = softness * deviations(items);
  // A constraint that does not scatter still needs an edge with a slope. A bound needs none.
  const auto usable =
      std::find_if(items.begin(), items.end(), [](auto& i) { return !i.point.failed; });
  const Magnitudes sizes =
      usable != items.end() ? Magnitudes::at(problem_, usable->point) : Magnitudes::unit(problem_);
  for (std::size_t j = 0; j < problem_.constraint_count(); ++j) {
    if (!(widths[j] > 0)) widths[j] = 1e-3 * softness * sizes.constraints[j];
  }

  Shape shape = design_shape();
  shape.flags = inherited_flags(problem_);
  return Model::batched(std::move(shape), [this, widths](const Batch& batch) {
    Want want = has(batch.want(), Want::gradient) ? Want::constraint_jacobian : Want::values;
    if (has(batch.want(), Want::precise)) want = want | Want::precise;
    for (std::size_t p = 0; p < batch.size(); ++p) fill_loss(batch[p], want, widths);
  });
}

/// Σ log(1 / (1 + exp(excess / width))). Adds its gradient in the nominal values to `slopes`,
/// unless that is empty.
double Lot::log_pass(const Item& item, const Draw& draw, View widths,
                     std::span<double> slopes) const {
  if (item.point.failed) return -infinity;
  const std::size_t m = problem_.constraint_count();
  const std::size_t n = problem_.size();
  double sum = 0;
  for (std::size_t e = 0; e < widths.size(); ++e) {
    if (!(widths[e] > 0)) continue;
    const double z = item.excesses[e] / widths[e];
    constexpr double far_inside = -40;
    if (z < far_inside) continue;
    const double tail = std::exp(-std::abs(z));
    sum -= std::max(z, 0.0) + std::log1p(tail);
    if (slopes.empty()) continue;
    const double rate = -(z > 0 ? 1 : tail) / (1 + tail) / widths[e];
    for (std::size_t i = 0; i < n && e < m; ++i) {
      const bool clamped = item.excesses[m + i] > 0 || item.excesses[m + n + i] > 0;
      if (!clamped) slopes[i] += rate * item.point.constraint_jacobian(e, i) * draw.factors[i];
    }
    if (e >= m) slopes[(e - m) % n] += (e < m + n ? -rate : rate) * draw.factors[(e - m) % n];
  }
  return sum;
}

// The chances are summed relative to the largest, so that the loss has a slope where all underflow.
void Lot::fill_loss(const Call& call, Want want, View widths) const {
  const std::vector<Item> items = make(call.x, want);
  Matrix slopes(items.size(), call.gradient.empty() ? 0 : problem_.size());
  Vector chances(items.size());
  for (std::size_t d = 0; d < items.size(); ++d) {
    chances[d] = log_pass(items[d], draws_[d], widths, slopes.row(d));
  }
  const double largest = *std::max_element(chances.begin(), chances.end());
  if (!std::isfinite(largest)) return call.fail("no item has a value");
  double total = 0;
  for (double& chance : chances) total += chance = std::exp(chance - largest);
  call.objective = -largest - std::log(total / static_cast<double>(items.size()));

  const Vector gradient = transposed_times(slopes, chances) / -total;
  for (std::size_t i = 0; i < call.gradient.size(); ++i)
    call.gradient[i] = gradient[split_.outer[i]];
}

}  // namespace ravine
