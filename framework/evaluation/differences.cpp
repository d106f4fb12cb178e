// With values of relative error ε, the steps that balance truncation against that error are
// ε^(1/2) for a forward difference, and ε^(1/3) for a central or a second difference.
#include "evaluation/differences.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace ravine::host {
namespace {

bool is_real(const ravine_problem& p, std::size_t i) { return p.variable_kinds[i] == RAVINE_REAL; }

/// The step that x + h really makes, after rounding.
double taken(double x, double h) { return (x + h) - x; }

}  // namespace

double Differences::step(std::size_t i, double x, double power) const {
  // A large scale may only say where the search began, so it counts by its square root.
  const double scale = problem_.scale[i];
  const double magnitude = std::max(std::abs(x), std::min(scale, std::sqrt(scale)));
  const double h = std::pow(std::max(problem_.precision, epsilon), power) * magnitude;
  const double narrow = (problem_.upper[i] - problem_.lower[i]) / 8;
  return std::max(std::min(h, narrow), std::nextafter(std::abs(x), infinity) - std::abs(x));
}

/// h or -h: forwards if `reach` steps fit there.
double Differences::toward_room(std::size_t i, double x, double h, double reach) const {
  return taken(x, is_inside(i, x + reach * h) ? h : -h);
}

void Differences::add_stencil(std::vector<Probe>& probes, std::size_t point, std::size_t i,
                              double x, bool precise) const {
  const double h = step(i, x, precise ? 1.0 / 3 : 0.5);
  const bool is_central = is_inside(i, x + h) && is_inside(i, x - h);
  const double a = toward_room(i, x, h, precise && !is_central ? 2 : 1);
  const double b = taken(x, is_central ? -a : 2 * a);
  if (!precise || !is_inside(i, x + b) || a == b) return probes.push_back({point, i, a, 1 / a});
  // The slope at 0 of the parabola through 0, a and b.
  probes.push_back({point, i, a, b / (b - a) / a});
  probes.push_back({point, i, b, a / (a - b) / b});
}

ravine_code Differences::send(const std::vector<Probe>& probes, const ravine_batch& base,
                              const ravine_batch& like, const Use& use) const {
  constexpr std::size_t most_numbers = 4'000'000;
  const std::size_t n = layout_.n;
  const std::size_t width =
      n + layout_.value_count() + (wants_gradients(like) ? layout_.weight_count() * n : 0);
  const std::size_t most = std::max<std::size_t>(1, most_numbers / width);
  OwnedBatch batch;
  for (std::size_t first = 0; first < probes.size(); first += most) {
    const auto part = std::span(probes).subspan(first, std::min(most, probes.size() - first));
    batch.reset(layout_, part.size(), like);
    for (std::size_t k = 0; k < part.size(); ++k) {
      const std::span<double> x = batch.x(k);
      std::copy_n(base.x + part[k].point * n, n, x.begin());
      x[part[k].i] += part[k].step_i;
      if (part[k].step_j != 0) x[part[k].j] += part[k].step_j;
    }
    if (const ravine_code code = evaluate_(*batch); code != RAVINE_OK) return code;
    for (std::size_t k = 0; k < part.size(); ++k) use(part[k], *batch, k);
  }
  return RAVINE_OK;
}

ravine_code Differences::gradients(const ravine_batch& base, const ravine_batch& out) const {
  const std::size_t n = layout_.n;
  // Calls `change(entry, group, row)` down column i of each Jacobian that is wanted.
  const auto for_column = [&](std::size_t point, std::size_t i, const auto& change) {
    for (std::size_t g = 0; g < group_count; ++g) {
      double* jacobian = out.*jacobian_fields[g];
      for (std::size_t r = 0; jacobian != nullptr && r < layout_.rows[g]; ++r)
        change(jacobian[(point * layout_.rows[g] + r) * n + i], g, r);
    }
  };
  const auto clear = [](double& entry, std::size_t, std::size_t) { entry = 0; };

  std::vector<Probe> probes;
  for (std::size_t point = 0; point < out.count; ++point) {
    for (std::size_t i = 0; out.status[point] == RAVINE_POINT_OK && i < n; ++i) {
      for_column(point, i, clear);
      if (is_real(problem_, i))
        add_stencil(probes, point, i, base.x[point * n + i], (out.flags & RAVINE_PRECISE) != 0);
    }
  }

  // A column whose probe fails is tried again by a plain difference: backwards, then forwards.
  std::set<std::pair<std::size_t, std::size_t>> spoilt;
  for (const double retry_side : {-1.0, 1.0, 0.0}) {
    spoilt.clear();
    const ravine_code code =
        send(probes, base, {}, [&](const Probe& probe, const ravine_batch& moved, std::size_t k) {
          if (moved.status[k] != RAVINE_POINT_OK) return void(spoilt.emplace(probe.point, probe.i));
          for_column(probe.point, probe.i, [&](double& entry, std::size_t g, std::size_t r) {
            const Field values = value_fields[g];
            entry += probe.weight * ((moved.*values)[k * layout_.rows[g] + r] -
                                     (base.*values)[probe.point * layout_.rows[g] + r]);
          });
        });
    if (code != RAVINE_OK) return code;
    probes.clear();
    for (const auto& [point, i] : spoilt) {
      for_column(point, i, clear);
      const double x = base.x[point * n + i];
      const double h = taken(x, retry_side * step(i, x, 0.5));
      if (h == 0) out.status[point] = RAVINE_POINT_FAILED;
      if (h != 0) probes.push_back({point, i, h, 1 / h});
    }
  }
  return RAVINE_OK;
}

ravine_code Differences::hessian_from_gradients(const ravine_batch& base, const ravine_batch& out,
                                                std::size_t point) const {
  const std::size_t n = layout_.n;
  const std::size_t m = layout_.rows[1];
  const double* w = out.weights + point * (1 + m);
  const auto slope = [&](const ravine_batch& batch, std::size_t k, std::size_t j) {
    double sum = w[0] * batch.gradient[k * n + j];
    for (std::size_t c = 0; c < m; ++c)
      sum += w[1 + c] * batch.constraint_jacobian[(k * m + c) * n + j];
    return sum;
  };
  std::vector<Probe> probes;
  for (std::size_t i = 0; i < n; ++i) {
    const double x = base.x[point * n + i];
    if (is_real(problem_, i)) probes.push_back({point, i, toward_room(i, x, step(i, x, 0.5), 1)});
  }
  ravine_batch like{};
  like.gradient = base.gradient;
  like.constraint_jacobian = base.constraint_jacobian;
  double* hessian = out.hessian + point * n * n;
  return send(
      probes, base, like, [&](const Probe& probe, const ravine_batch& moved, std::size_t k) {
        if (moved.status[k] != RAVINE_POINT_OK) out.status[point] = RAVINE_POINT_FAILED;
        for (std::size_t j = 0; j < n; ++j) {
          if (!is_real(problem_, j)) continue;
          const double half = (slope(moved, k, j) - slope(base, point, j)) / probe.step_i / 2;
          hessian[probe.i * n + j] += half;
          hessian[j * n + probe.i] += half;
        }
      });
}

ravine_code Differences::hessian_from_values(const ravine_batch& base, const ravine_batch& out,
                                             std::size_t point) const {
  const std::size_t n = layout_.n;
  const std::size_t m = layout_.rows[1];
  const double* w = out.weights + point * (1 + m);
  const auto rise = [&](const ravine_batch& moved, std::size_t k) {
    double sum = w[0] * (moved.objective[k] - base.objective[point]);
    for (std::size_t c = 0; c < m; ++c)
      sum += w[1 + c] * (moved.constraints[k * m + c] - base.constraints[point * m + c]);
    return sum;
  };
  std::vector<Probe> probes;
  for (std::size_t i = 0; i < n; ++i) {
    const double x = base.x[point * n + i];
    if (is_real(problem_, i))
      probes.push_back({point, i, toward_room(i, x, step(i, x, 1.0 / 3), 2.5)});
  }
  for (std::size_t a = 0, singles = probes.size(); a < singles; ++a) {
    for (std::size_t b = 0; b <= a; ++b)
      probes.push_back({point, probes[a].i, probes[a].step_i, 0, probes[b].i, probes[b].step_i});
  }
  // H[i][j] = (rise along i and j - rise along i - rise along j) / (h[i] h[j])
  Vector single(n);
  double* hessian = out.hessian + point * n * n;
  return send(probes, base, {}, [&](const Probe& probe, const ravine_batch& moved, std::size_t k) {
    if (moved.status[k] != RAVINE_POINT_OK) out.status[point] = RAVINE_POINT_FAILED;
    if (probe.step_j == 0) return void(single[probe.i] = rise(moved, k));
    hessian[probe.i * n + probe.j] = hessian[probe.j * n + probe.i] =
        (rise(moved, k) - single[probe.i] - single[probe.j]) / probe.step_i / probe.step_j;
  });
}

ravine_code Differences::evaluate(const ravine_batch& batch, bool estimate_gradients,
                                  bool estimate_hessians) const {
  const std::size_t n = layout_.n;
  const bool from_gradients =
      estimate_hessians && (problem_.flags & RAVINE_ESTIMATED_GRADIENTS) == 0 &&
      (problem_.flags & RAVINE_ESTIMATED_HESSIANS) != 0 && !estimate_gradients;

  // The base points come first, so that no stencil is spent round one that fails. What the caller
  // has no room for goes into spare arrays.
  ravine_batch like{};
  if (from_gradients) like.gradient = like.constraint_jacobian = batch.hessian;
  const OwnedBatch spare(layout_, batch.count, like);
  ravine_batch base = batch;
  if (estimate_hessians) base.hessian = nullptr;
  for (std::size_t g = 0; g < group_count; ++g) {
    if (estimate_gradients) base.*jacobian_fields[g] = nullptr;
    for (const Field field : {value_fields[g], jacobian_fields[g]}) {
      if (base.*field == nullptr) base.*field = *spare.*field;
    }
  }
  ravine_code code = evaluate_(base);
  if (code == RAVINE_OK && estimate_gradients) code = gradients(base, batch);
  for (std::size_t point = 0; estimate_hessians && code == RAVINE_OK && point < batch.count;
       ++point) {
    if (batch.status[point] != RAVINE_POINT_OK) continue;
    std::fill_n(batch.hessian + point * n * n, n * n, 0);
    code = from_gradients ? hessian_from_gradients(base, batch, point)
                          : hessian_from_values(base, batch, point);
  }

  // A difference of finite values can still overflow.
  const auto check = [&](const double* array, std::size_t width) {
    for (std::size_t k = 0; array != nullptr && code == RAVINE_OK && k < batch.count * width; ++k) {
      if (!std::isfinite(array[k])) batch.status[k / width] = RAVINE_POINT_FAILED;
    }
  };
  for (std::size_t g = 0; g < group_count; ++g)
    check(batch.*jacobian_fields[g], layout_.rows[g] * n);
  check(batch.hessian, n * n);
  return code;
}

}  // namespace ravine::host
