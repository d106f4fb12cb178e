// A point's answers as an embedding program gives them: one row for the objective, in the user's
// sign, or one for each residual or criterion; then one for each constraint.
#pragma once

#include <boost/container/small_vector.hpp>
#include <optional>
#include <ravine/model.hpp>
#include <span>

#include "embedding/listed_entries.hpp"

namespace ravine::host {

inline bool has_summed_goal(const Shape& shape) {
  return shape.residual_count > 0 || !shape.criteria.empty();
}
inline std::size_t goal_rows(const Shape& shape) {
  return has_summed_goal(shape) ? shape.residual_count + shape.criteria.size() : 1;
}
inline std::size_t row_count(const Shape& shape) {
  return goal_rows(shape) + shape.constraints.size();
}

inline bool wants_goal_slopes(const Call& call) {
  return !call.gradient.empty() || !call.residual_jacobian.empty() ||
         !call.packed_residual_jacobian.empty() || !call.output_jacobian.empty();
}
inline bool wants_constraint_slopes(const Call& call) {
  return !call.constraint_jacobian.empty() || !call.packed_constraint_jacobian.empty();
}
inline bool wants_derivatives(const Call& call) {
  return wants_goal_slopes(call) || wants_constraint_slopes(call);
}

/// Throws std::invalid_argument for a wrong weight or scale.
void check_criteria(const Shape& shape);

/// The rows' Jacobian has the listed entries, or else a whole gradient for each row.
using JacobianEntries = std::optional<ListedEntries>;

/// Puts the patterns of these entries into `shape`. Throws std::invalid_argument for a wrong one.
void declare_jacobian(ListedEntries& entries, Shape& shape);
/// Declares the form of a row, as the program sees that row.
void declare_form(std::size_t row, Form form, Shape& shape);

/// `jacobian` is read only if the call wants derivatives.
void answer(const Call& call, const Shape& shape, const double* rows, const double* jacobian,
            const JacobianEntries& listed = {});

/// Room for one call's answers, which for a small problem is on the stack. A value that is left
/// out fails the point, and a slope that is left out is zero.
class Rows {
 public:
  Rows(const Call& call, const Shape& shape, const JacobianEntries& listed = {})
      : values_(row_count(shape), not_a_number),
        jacobian_(!wants_derivatives(call) ? 0
                  : listed                 ? listed->entries().size()
                                           : values_.size() * call.x.size()) {}

  std::span<double> values() { return {values_.data(), values_.size()}; }
  /// Empty unless the call wants derivatives.
  std::span<double> jacobian() { return {jacobian_.data(), jacobian_.size()}; }

 private:
  boost::container::small_vector<double, 64> values_;
  boost::container::small_vector<double, 256> jacobian_;
};

}  // namespace ravine::host
