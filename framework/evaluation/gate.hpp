// The gate: every call of a problem passes one. The user's model has its own, and so has each
// problem that a stage makes for a child.
//
// A batch goes down through these steps, each of which is skipped where it has nothing to do:
//   convert   asks for each matrix as the problem stores it, dense or packed;
//   estimate  replaces derivatives that the problem lacks by differences;
//   admit     looks whether the stage must stop, and refuses points outside the bounds;
//   widen     adds the fixed variables, and snaps the discrete ones;
//   fetch     gets the answers, has them judged, and enters them in the contest for the best.
#pragma once

#include <ravine/job.hpp>
#include <ravine/shape.hpp>
#include <vector>

#include "evaluation/batch.hpp"
#include "evaluation/bounds.hpp"
#include "evaluation/contest.hpp"
#include "evaluation/differences.hpp"
#include "evaluation/free_variables.hpp"
#include "evaluation/pool.hpp"
#include "evaluation/run_state.hpp"
#include "registry/traits.hpp"

namespace ravine::host {

class Gate {
 public:
  /// `origin` is what stages ask for further extensions, or null. Its variables are those of
  /// `shape`. Throws std::runtime_error for a variable that allows no value.
  Gate(RunState& run, Shape shape, const ravine_problem* origin);
  Gate(const Gate&) = delete;
  virtual ~Gate() = default;

  /// The problem as stages see it, but for its `evaluate`, which is the function below.
  const ravine_problem& problem() const { return visible().raw(); }
  const Shape& shape() const { return visible().shape(); }
  /// With the fixed variables.
  const Shape& whole_shape() const { return whole_.shape(); }
  Traits traits() const { return traits_; }
  /// All of the extension of gate.h but its functions.
  ravine_gate description() const;

  virtual ravine_code evaluate(const ravine_batch& batch);

  Vector without_fixed(std::span<const double> whole) const { return free_.without_fixed(whole); }
  Vector with_fixed(std::span<const double> x) const { return free_.with_fixed(x); }
  /// The nearest allowed point. What is not a number becomes the start's.
  Vector nearest_allowed(Vector x) const;

 protected:
  /// Answers each point whose status is RAVINE_POINT_OK, and has each answer judged and
  /// recorded. The batch has all variables and all value arrays, and its matrices as stored.
  virtual ravine_code fetch(const ravine_batch& batch) = 0;

  /// Whether the batch can be fetched without being widened.
  bool is_whole(const ravine_batch& batch) const;
  /// Whether a point, without the fixed variables, is finite and inside the bounds.
  bool allows(const double* x) const { return bounds_.contain(x); }
  /// Those of a batch's flags that the problem is told.
  std::uint32_t passed_flags(const ravine_batch& batch) const { return batch.flags & passed_; }
  /// Fails point `p` if it has a value that is not finite. Returns whether its values are good.
  bool judge_values(const ravine_batch& batch, std::size_t p) const;
  /// Marks a point with good values for differences, if it has a derivative that is not finite.
  void judge_derivatives(const ravine_batch& batch, std::size_t p) const;
  /// See Contest::enter.
  bool record(Scope& scope, const ravine_batch& batch, std::size_t p) {
    return contest_.enter(scope, batch, p);
  }
  /// With the fixed variables.
  const Layout& layout() const { return layout_; }

  RunState& run_;

 private:
  const detail::ShapeArrays& visible() const { return reduced_ ? *reduced_ : whole_; }
  ravine_code convert(const ravine_batch& batch);
  ravine_code estimate(const ravine_batch& batch);
  ravine_code estimate(const ravine_batch& batch, Orders lacking);
  ravine_code admit(const ravine_batch& batch);
  ravine_code widen(const ravine_batch& batch);
  std::int64_t refuse_outsiders(const ravine_batch& batch) const;
  void place(const double* x, bool is_relaxed, std::span<double> whole) const;

  Orders given_;  ///< The derivatives that the problem came with.
  const ravine_problem* origin_;
  detail::ShapeArrays whole_;
  Layout layout_;
  FreeVariables free_;
  std::optional<detail::ShapeArrays> reduced_;  ///< Only if some variables are fixed.
  Bounds bounds_;
  Traits traits_;
  bool alters_points_;  ///< It has fixed variables to add, or integers to snap.
  std::uint32_t passed_ = RAVINE_PRECISE;
  std::optional<Differences> differences_;  ///< Made at the first need.
  Pool<OwnedBatch> scratch_;
  Contest contest_;
};

}  // namespace ravine::host
