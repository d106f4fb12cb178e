#include "evaluation/malformation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ravine/shape.hpp>

#include "config/limits.hpp"

namespace ravine::host {
namespace {

/// A row of a lower triangle ends at the diagonal.
std::string pattern_fault(const ravine_pattern& pattern, std::size_t rows, std::size_t n,
                          bool is_triangle) {
  const std::size_t* starts = pattern.row_starts;
  if (starts == nullptr) return {};
  if (pattern.row_count != rows)
    return fmt::format("has {} rows, and should have {}", pattern.row_count, rows);
  if (starts[0] != 0 || !std::is_sorted(starts, starts + rows + 1))
    return "has row starts that do not rise from 0";
  if (starts[rows] > 0 && pattern.columns == nullptr) return "has no columns";
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t k = starts[row]; k < starts[row + 1]; ++k) {
      const std::size_t column = pattern.columns[k];
      const char* fault = column >= n                   ? "is beyond the last variable"
                          : is_triangle && column > row ? "is above the diagonal"
                          : k > starts[row] && column <= pattern.columns[k - 1]
                              ? "does not rise within its row"
                              : nullptr;
      if (fault != nullptr)
        return fmt::format("has an entry that {} (row {}, column {}, from 0)", fault, row, column);
    }
  }
  return {};
}

std::string structure_fault(const ravine_problem& p) {
  const ravine_structure s = detail::raw_structure_of(p);
  const std::size_t n = p.variable_count;
  for (const auto& [name, fault] :
       {std::pair{"gradient", pattern_fault(s.gradient, 1, n, false)},
        {"constraint Jacobian", pattern_fault(s.constraint_jacobian, p.constraint_count, n, false)},
        {"residual Jacobian", pattern_fault(s.residual_jacobian, p.residual_count, n, false)},
        {"Hessian", pattern_fault(s.hessian, n, n, true)}}) {
    if (!fault.empty()) return fmt::format("has a wrong pattern: that of the {} {}", name, fault);
  }
  const auto are_forms = [](const std::int32_t* forms, std::size_t count) {
    return forms == nullptr || std::all_of(forms, forms + count, [](std::int32_t form) {
             return form >= RAVINE_GENERAL && form <= RAVINE_LINEAR;
           });
  };
  if (!are_forms(&s.objective_form, 1) || !are_forms(s.constraint_forms, p.constraint_count) ||
      !are_forms(s.residual_forms, p.residual_count))
    return "declares a form that structure.h does not define";
  return {};
}

}  // namespace

std::string malformation(const ravine_problem* problem) {
  if (problem == nullptr) return "is null";
  const ravine_problem& p = *problem;
  if (p.size < offsetof(ravine_problem, extension)) return "has no `size` set";
  if (p.evaluate == nullptr) return "has no `evaluate`";
  if (p.variable_count > limits::variables * 2)
    return fmt::format("has more variables than the limit of {}", limits::variables);
  const bool describes_criteria = p.criterion_signs != nullptr && p.criterion_weights != nullptr &&
                                  p.criterion_scales != nullptr;
  if (p.criterion_count > p.output_count || (p.criterion_count > 0 && !describes_criteria))
    return "does not describe its criteria";
  return gate_of(p) == nullptr ? structure_fault(p) : std::string();
}

}  // namespace ravine::host
