// The problem that a C program has described, as a Model.
#pragma once

#include <map>
#include <optional>

#include "embedding/rows.hpp"
#include "ravine/ravine.h"

namespace ravine::host {

struct CProblem {
  Shape shape{};
  ravine_function function = nullptr;
  void* data = nullptr;
  JacobianEntries jacobian{};
  std::optional<ListedEntries> hessian{};  ///< In the lower triangle.
  ravine_hessian hessian_function = nullptr;
  void* hessian_data = nullptr;
  std::map<std::size_t, Form> forms{};  ///< By row.

  /// A copy whose shape has its structure. Throws std::invalid_argument for a mistake. A program
  /// that asks and tells has no way to give Hessians.
  CProblem completed(bool is_asked) const;
  /// Of a completed problem.
  Model model() const;

 private:
  void evaluate(const Call& call) const;
  void give_hessian(const Call& call) const;
};

}  // namespace ravine::host
