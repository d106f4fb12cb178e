// A sparse model whose derivatives are known, in any of the ways that a model may offer them.
#pragma once

#include <cmath>
#include <ravine/model.hpp>

namespace ravine::test {

/// Minimise Σ exp(xᵢ), with cᵢ = t xᵢ² - xᵢ₊₁ + 1/2 <= 0, where t is the last variable, a hub.
struct ChainModel {
  std::size_t n = 12;
  std::uint32_t flags = RAVINE_GRADIENTS | RAVINE_HESSIANS | RAVINE_CONCURRENT;
  bool has_patterns = true;

  Shape shape() const {
    Shape shape;
    shape.add_vector({"x", 0.1, 2, 0.7}, n);
    for (std::size_t j = 0; j + 2 < n; ++j) shape.constraints.push_back({"c" + std::to_string(j)});
    shape.flags = flags;
    shape.structure.objective_form = Form::convex;
    if (!has_patterns) return shape;
    std::vector<Pattern::Indices> jacobian;
    std::vector<Pattern::Indices> hessian;
    for (std::size_t i = 0; i < n; ++i) hessian.push_back({i});
    for (std::size_t j = 0; j + 2 < n; ++j) {
      jacobian.push_back({j, j + 1, n - 1});
      hessian.back().push_back(j);
    }
    shape.structure.constraint_jacobian = Pattern::of_rows(jacobian);
    shape.structure.hessian = Pattern::of_rows(hessian);
    return shape;
  }

  static Model of(const Shape& shape) {
    return Model::pointwise(shape, [s = shape.structure](const Call& call) {
      const auto x = call.x;
      const std::size_t t = x.size() - 1;
      for (const auto matrix : {call.constraint_jacobian, call.hessian, call.packed_hessian})
        std::ranges::fill(matrix, 0);
      const auto slope = [&](std::size_t j, std::size_t i, double value) {
        if (!call.constraint_jacobian.empty()) call.constraint_jacobian[j * x.size() + i] = value;
        if (!call.packed_constraint_jacobian.empty())
          call.packed_constraint_jacobian[s.constraint_jacobian.find(j, i)] = value;
      };
      const auto curve = [&](std::size_t row, std::size_t i, std::size_t k, double value) {
        if (call.hessian.empty() && call.packed_hessian.empty()) return;
        value *= call.weights[row];
        if (call.hessian.empty()) return void(call.packed_hessian[s.hessian.find(i, k)] += value);
        call.hessian[k * x.size() + i] = call.hessian[i * x.size() + k] += value;
      };
      call.objective = 0;
      for (std::size_t i = 0; i <= t; ++i) {
        call.objective += std::exp(x[i]);
        if (!call.gradient.empty()) call.gradient[i] = std::exp(x[i]);
        curve(0, i, i, std::exp(x[i]));
      }
      for (std::size_t j = 0; j + 1 < t; ++j) {
        call.constraints[j] = x[t] * x[j] * x[j] - x[j + 1] + 0.5;
        slope(j, j, 2 * x[t] * x[j]);
        slope(j, j + 1, -1);
        slope(j, t, x[j] * x[j]);
        curve(1 + j, j, j, 2 * x[t]);
        curve(1 + j, t, j, 2 * x[j]);
      }
    });
  }
  Model model() const { return of(shape()); }
};

}  // namespace ravine::test
