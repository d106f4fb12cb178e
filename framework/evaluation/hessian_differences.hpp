// The Hessian of the Lagrangian L = w₀ f + Σ wⱼ cⱼ at one point, by differences.
#pragma once

#include <optional>
#include <ravine/structure.hpp>
#include <span>
#include <vector>

#include "evaluation/probes.hpp"

namespace ravine::host {

/// In each function `base` is the point, with its values and weights, and `hessian` is as the
/// problem stores it and begins as zeros. A probe that fails, fails the point.
class HessianDifferences {
 public:
  explicit HessianDifferences(Probing& probing) : probing_(probing), layout_(probing.layout) {}

  /// A batch that asks for the derivatives of which the gradient of L is made.
  ravine_batch lagrangian_parts() const;
  /// `base` has those derivatives too.
  ravine_code from_gradients(const ravine_batch& base, std::span<double> hessian);
  ravine_code from_values(const ravine_batch& base, std::span<double> hessian);

 private:
  /// How to colour a Hessian that has a pattern. A hub is a variable that is coupled to very many,
  /// such as a trajectory's final time. Its row would keep them all apart, so that row is read from
  /// the hub's own column, by symmetry.
  struct Coupling {
    Pattern neighbours;  ///< Both triangles.
    std::vector<bool> is_hub;
    Colouring colours;
  };

  const Coupling& coupling();
  Vector lagrangian_gradient(const ravine_batch& point, const double* weights) const;
  Vector steps(const ravine_batch& base, double power, double reach) const;
  void add(std::span<double> hessian, std::size_t i, std::size_t j, double amount) const;
  ravine_code by_variables(const ravine_batch& base, std::span<double> hessian) const;
  ravine_code by_colours(const ravine_batch& base, const Colouring& colours,
                         std::span<double> hessian) const;

  Probing& probing_;
  const Layout& layout_;
  std::optional<Coupling> coupling_;
};

}  // namespace ravine::host
