// The gate: every call of a problem passes one. The user's model has its own, and so has each
// problem that a stage makes for a child.
#pragma once

#include <ravine/job.hpp>
#include <ravine/shape.hpp>
#include <vector>

#include "evaluation/batch.hpp"
#include "evaluation/bounds.hpp"
#include "evaluation/pool.hpp"
#include "evaluation/run_state.hpp"
#include "registry/traits.hpp"

namespace ravine::host {

/// Refuses points outside the bounds, snaps integers, hides fixed variables, supplies missing
/// derivatives, fails what is not finite, and keeps the best point. A subclass fetches the answers.
class Gate {
 public:
  /// Throws std::runtime_error for a variable that allows no value.
  Gate(RunState& run, Shape shape);
  Gate(const Gate&) = delete;
  virtual ~Gate() = default;

  /// The problem as stages see it, but for its `evaluate`, which is the function below.
  const ravine_problem& problem() const { return visible().raw(); }
  const Shape& shape() const { return visible().shape(); }
  /// With the fixed variables.
  const Shape& whole_shape() const { return whole_.shape(); }
  Traits traits() const { return traits_; }

  virtual ravine_code evaluate(const ravine_batch& batch);

  Vector without_fixed(std::span<const double> whole) const;
  Vector with_fixed(std::span<const double> x) const;
  /// The nearest allowed point. What is not a number becomes the start's.
  Vector nearest_allowed(Vector x) const;

 protected:
  /// Answers each point whose status is RAVINE_POINT_OK, and has each answer judged and
  /// recorded. The batch has all variables and all value arrays.
  virtual ravine_code fetch(const ravine_batch& batch) = 0;

  /// Whether the batch can be fetched as it is.
  bool is_whole(const ravine_batch& batch) const;
  /// Whether a point, without the fixed variables, is finite and inside the bounds.
  bool allows(const double* x) const { return bounds_.contain(x); }
  /// Fails point `p` if it has a value that is not finite. Returns whether its values are good.
  bool judge_values(const ravine_batch& batch, std::size_t p) const;
  /// Marks a point with good values for differences, if it has a derivative that is not finite.
  void judge_derivatives(const ravine_batch& batch, std::size_t p) const;
  /// Offers the values of point `p` to `scope`, those around it, and the best point. Returns
  /// whether it is the best that this gate has seen.
  bool record(Scope& scope, const ravine_batch& batch, std::size_t p);
  const Layout& layout() const { return layout_; }

  RunState& run_;

 private:
  const detail::ShapeArrays& visible() const { return free_ ? *free_ : whole_; }
  ravine_code evaluate_with_derivatives(const ravine_batch& batch);
  ravine_code evaluate_or_estimate(const ravine_batch& batch, bool gradients, bool hessians);
  ravine_code evaluate_exactly(const ravine_batch& batch);
  ravine_code evaluate_widened(const ravine_batch& batch);
  std::int64_t refuse_outsiders(const ravine_batch& batch) const;
  bool has_finite_derivatives(const ravine_batch& batch, std::size_t p) const;
  bool record_contender(Scope& scope, const ravine_batch& batch, std::size_t p);
  void enter_in_best_point(const Standing& standing, const ravine_batch& batch, std::size_t p);
  bool has_run_away(const Standing& standing, const double* x) const;

  std::uint32_t given_;  ///< The flags that the problem came with.
  detail::ShapeArrays whole_;
  Layout layout_;
  std::optional<detail::ShapeArrays> free_;  ///< Only if some variables are fixed.
  std::vector<std::size_t> free_index_;
  Bounds bounds_;
  Traits traits_;
  bool alters_points_;  ///< It has fixed variables to add, or integers to snap.
  Pool<OwnedBatch> scratch_;
  Standing best_;
  double bottom_ = not_a_number;  ///< An objective below this may be falling without limit.
};

/// `shape`, settled, without its fixed variables.
Shape without_fixed_variables(Shape shape);

}  // namespace ravine::host
