// Evaluates a problem's formulas at a batch of points, one point in each lane.
#pragma once

#include <ravine/model.hpp>
#include <span>
#include <vector>

#include "engine/graph.hpp"
#include "engine/jacobian.hpp"
#include "engine/machine.hpp"
#include "engine/sharing.hpp"

namespace ravine::formula {

/// What a problem computes from its variables.
struct Functions {
  Term objective;
  std::vector<Term> constraints;
  std::vector<Term> residuals;
  std::vector<Term> outputs;
};

/// A program, and the machines that run it.
struct Routine {
  Program program;
  Pool<Machine> machines{};

  Pool<Machine>::Loan machine() const { return machines.borrow(program); }
};

bool all_finite(std::span<const double> numbers);

class PointEvaluator {
 public:
  /// `graph` must outlive it.
  PointEvaluator(const Graph& graph, Functions functions, const Shape& shape);

  /// Gives `structure` the patterns that are worth having. Those matrices are then filled packed.
  void declare_patterns(Structure& structure, bool with_hessian);

  /// Any thread may call it.
  void evaluate(const Batch& batch) const;

 private:
  /// Where some of a program's results go: `width` of them for each point.
  struct Target {
    double* numbers;
    std::size_t width;
  };

  Routine make_routine(bool with_gradient) const;
  Jacobian make_hessian() const;
  const Jacobian& jacobian(const Lazy<Jacobian>& store, const std::vector<Term>& rows) const;
  const Jacobian& hessian() const;
  void run_one_by_one(const Routine& routine, const ravine_batch& batch,
                      std::span<const Target> targets) const;
  void run_in_lanes(const Routine& routine, const ravine_batch& batch,
                    std::span<const Target> targets) const;
  void mark_failures(const Batch& batch) const;
  std::string reason_for_failure(const Call& call) const;
  void fill_matrices(const Call& call) const;

  const Graph& graph_;
  Functions functions_;
  std::size_t n_;
  Shape names_;  ///< Without the variables. For the reason of a failure.
  Lazy<Routine> values_;
  Lazy<Routine> values_and_gradient_;
  Lazy<Jacobian> constraint_jacobian_;
  Lazy<Jacobian> residual_jacobian_;
  Lazy<Jacobian> output_jacobian_;
  Lazy<Jacobian> hessian_;
  Pool<Vector> hessian_inputs_;
  Structure patterns_;
};

}  // namespace ravine::formula
