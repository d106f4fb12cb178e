// Derivatives by differences: scaled to each variable, inside the bounds, and sent as batches.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "evaluation/batch.hpp"

namespace ravine::host {

/// The derivative along an integer or catalogue variable is given as 0.
class Differences {
 public:
  using Evaluate = std::function<ravine_code(const ravine_batch&)>;

  Differences(const ravine_problem& problem, Evaluate evaluate)
      : problem_(problem), layout_(problem), evaluate_(std::move(evaluate)) {}

  /// Answers `batch`, estimating the derivatives named and asking for the others.
  ravine_code evaluate(const ravine_batch& batch, bool estimate_gradients,
                       bool estimate_hessians) const;

 private:
  /// A base point, moved along one or two variables.
  struct Probe {
    std::size_t point;
    std::size_t i;
    double step_i;
    double weight = 0;  ///< Of its difference from the base, in a first derivative.
    std::size_t j = 0;
    double step_j = 0;
  };
  /// Takes a probe, and the batch and position of its answer.
  using Use = std::function<void(const Probe&, const ravine_batch&, std::size_t)>;

  double step(std::size_t i, double x, double power) const;
  double toward_room(std::size_t i, double x, double h, double reach) const;
  bool is_inside(std::size_t i, double x) const {
    return x >= problem_.lower[i] && x <= problem_.upper[i];
  }
  void add_stencil(std::vector<Probe>& probes, std::size_t point, std::size_t i, double x,
                   bool precise) const;
  ravine_code send(const std::vector<Probe>& probes, const ravine_batch& base,
                   const ravine_batch& like, const Use& use) const;

  ravine_code gradients(const ravine_batch& base, const ravine_batch& out) const;
  ravine_code hessian_from_gradients(const ravine_batch& base, const ravine_batch& out,
                                     std::size_t point) const;
  ravine_code hessian_from_values(const ravine_batch& base, const ravine_batch& out,
                                  std::size_t point) const;

  const ravine_problem& problem_;
  Layout layout_;
  Evaluate evaluate_;
};

}  // namespace ravine::host
