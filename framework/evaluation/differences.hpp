// Derivatives by differences, for a problem that lacks them. Where it has patterns, each probe
// moves a whole colour of variables.
#pragma once

#include <memory>

#include "evaluation/probes.hpp"

namespace ravine::host {

/// Which derivatives are meant: the gradient and the Jacobians, and the Hessian.
struct Orders {
  bool first = false;
  bool second = false;
};

class HessianDifferences;

class Differences {
 public:
  Differences(const ravine_problem& problem, Probing::Evaluate evaluate);
  ~Differences();

  /// Answers `batch`, whose matrices are as the problem stores them. It estimates the derivatives
  /// that are `lacking`, and asks for the others.
  ravine_code evaluate(const ravine_batch& batch, Orders lacking);

 private:
  void fail_overflows(const ravine_batch& batch) const;

  Probing probing_;
  std::unique_ptr<HessianDifferences> hessians_;
};

}  // namespace ravine::host
