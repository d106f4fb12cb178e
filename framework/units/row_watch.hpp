// Chooses the units of the rows, and notices when the search has gone where they no longer suit.
#pragma once

#include <functional>
#include <optional>

#include "evaluation/run_state.hpp"
#include "units/row_meter.hpp"

namespace ravine::host {

/// A reason to run the pipeline again: from this point, in these units.
struct Revision {
  Vector x;
  RowUnits units;
};

/// Sees every point that the user's problem answers, before the gate does. A row whose terms
/// nobody knows is called opaque, and its size is estimated from its values.
class RowWatch {
 public:
  /// `on_settled` is called if the first answer changes the units.
  RowWatch(const UserProblem& problem, const Shape& shape, const RunState& run,
           std::function<void()> on_settled);

  const RowUnits& units() const { return units_; }
  /// False while the first answer may still change the units.
  bool is_settled() const { return is_settled_; }
  /// Takes the first point of `batch`, which has its values, in the user's units.
  void observe(const ravine_batch& batch);
  /// Set once the units have proved wrong. The search should then end.
  const std::optional<Revision>& revision() const { return revision_; }
  /// The best point that was surely feasible before a revision or a doubt, if there was one.
  const BestPoint& reserve() const { return reserve_; }
  /// The points that follow are an audit's probes, and no contenders.
  void end_pass() { has_ended_ = true; }
  bool has_ended() const { return has_ended_; }
  /// Begins to watch a search in other units.
  void begin_again(RowUnits units);

  /// From the rows' terms. Opaque rows have the size 0.
  RowSizes known_sizes(const StatedPoint& point) const { return meter_.measure(point); }
  /// Gives the opaque rows their estimates.
  RowSizes completed(RowSizes sizes) const;
  /// Replaces the estimate of an opaque row.
  void estimate(std::size_t row, double size) {
    estimates_.set(row, size);
    is_probed_[row] = true;
  }
  /// Whether a variable is so far from its typical magnitude that the rows may have other sizes.
  bool has_moved_far(const Vector& x) const;
  /// For that reason, or because the first value of an opaque row was 0, which shows no size.
  bool doubts_sizes_at(const Vector& x) const { return has_unsized_row_ || has_moved_far(x); }
  /// An opaque row that `point` breaks by more than rounding, and whose size is a doubtful guess.
  std::optional<std::size_t> doubted_row(const StatedPoint& point, const RowSizes& known) const;
  /// Whether the best point so far is feasible only if such a guess is right.
  bool doubts_best_point() const { return doubts_best_point_; }

  /// Whether `point` holds its rows, from `first` to before `last`, in `units`.
  bool holds(const StatedPoint& point, const RowUnits& units, std::size_t first,
             std::size_t last) const;
  /// Whether `truth`, the units that suit `point`, clearly judge its constraints otherwise than the
  /// present ones do.
  bool misjudges(const StatedPoint& point, const RowUnits& truth) const;

 private:
  void settle(const ravine_batch& batch);
  void estimate_from_values(const RowSizes& known);
  void correct_estimates(const StatedPoint& point);
  void check_contender(const ravine_batch& batch);
  void note_doubt(bool is_doubted);
  void keep_reserve();
  bool is_near_measured(const double* x) const;

  const Shape& shape_;
  const RunState& run_;
  double tolerance_;
  RowMeter meter_;
  std::function<void()> on_settled_;
  RowUnits units_;
  std::optional<Revision> revision_;
  BestPoint reserve_;
  bool has_ended_ = false;

  bool is_settled_ = false;
  StatedPoint first_;
  RowSizes estimates_;
  std::vector<std::size_t> provisional_;  ///< Opaque rows whose estimates rest on one value.
  std::size_t points_to_compare_ = 0;     ///< With the first, to correct those estimates.
  bool has_unsized_row_ = false;
  std::vector<bool> is_probed_;
  bool doubts_best_point_ = false;

  double lowest_ = infinity;  ///< The objective of the best feasible point.
  double least_violation_ = infinity;
  Vector measured_x_;
  RowSizes measured_sizes_;
  RowUnits measured_units_;
};

}  // namespace ravine::host
