// A problem's differential equations as the graph sees them: each state is a Callee, whose
// arguments are the parameters and then the time.
#pragma once

#include <list>
#include <memory>
#include <mutex>
#include <ravine/setup.hpp>

#include "dynamics/equations.hpp"
#include "dynamics/solution.hpp"

namespace ravine::formula {

/// Keeps the latest solutions, since the formulas ask one of them for many states and times.
class System : public std::enable_shared_from_this<System> {
 public:
  System(const Setup& setup, const Graph& graph, StatedEquations stated);

  const Equations& equations() const { return equations_; }
  Callee::Pointer callee_of(std::size_t state) const;
  bool has_second_derivatives() const;

  /// The latest time that the formulas are expected to ask for. To be set before it is shared.
  void set_horizon(double time) { horizon_ = time; }

  /// The solution that serves for `time`. Values always come from that of order 0, so they are the
  /// same whether or not derivatives are asked for. Any thread may call it.
  std::shared_ptr<const Solution> solution(std::span<const double> parameters, int order,
                                           double time) const;

 private:
  struct Kept {
    Vector parameters;
    int order;
    double end;
    std::shared_ptr<const Solution> solution;
  };

  std::shared_ptr<const Solution> recall(std::span<const double> parameters, int order,
                                         double end) const;
  void keep(Kept kept) const;

  Setup setup_;
  Equations equations_;
  Vector scales_;  ///< Of the variables among the parameters.
  double horizon_;
  mutable std::mutex mutex_;
  mutable std::list<Kept> kept_;  ///< The last used comes first.
};

}  // namespace ravine::formula
