// The problem that a C program has described, as a Model.
#pragma once

#include <map>
#include <optional>

#include "embedding/partial_differences.hpp"
#include "embedding/rows.hpp"
#include "ravine/ravine.h"

namespace ravine::host {

struct Request;

struct CProblem {
  Shape shape{};
  ravine_function function = nullptr;
  ravine_batch_function batch_function = nullptr;
  void* data = nullptr;
  std::vector<std::size_t> differenced{};           ///< The rows that have no slopes.
  std::optional<PartialDifferences> differences{};  ///< For those, once it is completed.
  JacobianEntries jacobian{};
  std::optional<ListedEntries> hessian{};  ///< In the lower triangle.
  ravine_hessian hessian_function = nullptr;
  void* hessian_data = nullptr;
  std::map<std::size_t, Form> forms{};  ///< By row.

  /// A copy whose shape has its structure. Throws std::invalid_argument for a mistake. A program
  /// that asks and tells has no way to give Hessians, or to leave out only some slopes.
  CProblem completed(bool is_asked) const;
  /// Of a completed problem.
  Model model(const Request& request) const;

 private:
  void check() const;
  /// `slopes` may be null. Returns whether the point has values.
  bool call_one(const double* x, double* values, double* slopes) const;
  void evaluate(const Call& call, const Request& request) const;
  void evaluate(const Batch& batch, const Request& request) const;
  void finish(const Call& call, std::span<const double> values, std::span<double> slopes,
              const Request& request) const;
  void give_hessian(const Call& call) const;
};

}  // namespace ravine::host
