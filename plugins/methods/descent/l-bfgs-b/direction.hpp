// The search direction: towards a low point, inside the bounds, of the model gᵀs + ½ sᵀBs.
#pragma once

#include <ravine/problem.hpp>
#include <vector>

#include "memory.hpp"

namespace ravine::lbfgsb {

class Direction {
 public:
  Direction(const Problem& problem, const Memory& memory);

  /// False if rounding has spoilt the memory.
  bool find(const Point& here);

  View step() const { return step_; }                ///< In the variables' own units.
  double slope() const { return slope_; }            ///< gᵀstep
  std::size_t held() const { return held_.size(); }  ///< Variables that it keeps on bounds.
  /// Sets x to here + length step, projected on the bounds.
  void place(const Point& here, double length, Vector& x) const;
  /// The greatest length that needs no projection.
  double longest(const Point& here) const;

 private:
  struct Breakpoint {
    double time;
    std::size_t variable;
  };

  /// The step, in the variable's own units, to the bound that the gradient drives it to.
  double room(const Point& here, std::size_t i) const;
  void hold(const Point& here, std::size_t i);
  double cauchy_time(const Point& here);
  bool minimise_over_free_variables(const Point& here);
  void project(const Point& here);
  void retreat_to_cauchy_point(const Point& here, double time);

  const Problem& problem_;
  const Memory& memory_;
  Vector step_, free_step_;
  double slope_ = 0;
  std::vector<Breakpoint> breakpoints_;
  std::vector<std::size_t> held_;
  SaddleFactors factors_;
  Matrix reduced_;  ///< K
  Vector path_;     ///< p = -Vᵀg, over the free variables
  Vector shift_;    ///< q = Vᵀs, over the held variables
  Vector row_, weights_;
};

}  // namespace ravine::lbfgsb
