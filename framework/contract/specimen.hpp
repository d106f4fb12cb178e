// A model plugin, opened as its example opens it, to be called directly.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "contract/subject.hpp"
#include "evaluation/batch.hpp"
#include "preparation/prepared_run.hpp"

namespace ravine::host::contract {

/// What a model gave for one point.
struct Answer {
  bool failed = false;
  Vector values;    ///< The objective, the constraints, the residuals and the outputs, in a row.
  Vector jacobian;  ///< Of those.
  Vector hessian;   ///< Of the objective and the constraints, with Specimen::weight.

  bool operator==(const Answer&) const = default;
};

class Specimen {
 public:
  explicit Specimen(const Subject& subject);

  bool is(std::uint32_t flags) const { return (model().flags & flags) != 0; }
  const ravine_problem& model() const { return prepared_->called_model(); }
  const Variable& variable(std::size_t i) const { return prepared_->problem->shape().variables[i]; }
  std::string value_name(std::size_t row) const;
  /// Of each row of the values in the Hessian. They differ, so that a mix-up shows.
  double weight(std::size_t row) const;

  /// The start, and random points ever farther from it.
  std::vector<Vector> points() const;
  /// The start, with all variables on their lower bounds, and on their upper.
  std::vector<Vector> corners() const;
  /// One batch, with derivatives up to `order`. Throws Breach if it breaks, or leaves a gap.
  std::vector<Answer> ask(const std::vector<Vector>& points, int order,
                          std::uint32_t flags = 0) const;
  /// The highest order of derivatives that it offers.
  int order() const { return !is(RAVINE_GRADIENTS) ? 0 : is(RAVINE_HESSIANS) ? 2 : 1; }

 private:
  Request request_;
  std::optional<PreparedRun> prepared_;
};

}  // namespace ravine::host::contract
