// The C++ layer over structure.h: patterns, forms, and which variables may be relaxed.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "growth.hpp"
#include "structure.h"

namespace ravine {

/// The entries of a matrix that may be other than zero, row after row. Copies share their memory.
///
///   for (std::size_t k = pattern.begin(i); k < pattern.end(i); ++k)
///     sum += packed[k] * x[pattern.column(k)];
class Pattern {
 public:
  using Indices = std::vector<std::size_t>;

  /// No pattern, which is false: any entry may be other than zero.
  Pattern() = default;
  /// Compressed rows, as in ravine_pattern.
  Pattern(Indices row_starts, Indices columns) {
    if (row_starts.empty()) row_starts.push_back(0);
    arrays_ = std::make_shared<const Arrays>(Arrays{std::move(row_starts), std::move(columns)});
    raw_ = {arrays_->row_starts.size() - 1, arrays_->row_starts.data(), arrays_->columns.data()};
  }
  explicit Pattern(const ravine_pattern& raw) {
    if (raw.row_starts == nullptr) return;
    *this = Pattern(Indices(raw.row_starts, raw.row_starts + raw.row_count + 1),
                    Indices(raw.columns, raw.columns + raw.row_starts[raw.row_count]));
  }

  /// From each row's columns, in any order and perhaps repeated.
  static Pattern of_rows(std::vector<Indices> rows) {
    Indices starts{0};
    Indices columns;
    for (Indices& row : rows) {
      std::sort(row.begin(), row.end());
      columns.insert(columns.end(), row.begin(), std::unique(row.begin(), row.end()));
      starts.push_back(columns.size());
    }
    return {std::move(starts), std::move(columns)};
  }
  static Pattern full(std::size_t rows, std::size_t columns) { return leading(rows, columns, 0); }
  static Pattern lower_triangle(std::size_t n) { return leading(n, 1, 1); }

  explicit operator bool() const { return arrays_ != nullptr; }
  std::size_t rows() const { return raw_.row_count; }
  /// The number of entries, which is the length of a packed matrix.
  std::size_t size() const { return arrays_ ? arrays_->columns.size() : 0; }
  std::size_t begin(std::size_t i) const { return raw_.row_starts[i]; }
  std::size_t end(std::size_t i) const { return raw_.row_starts[i + 1]; }
  std::size_t column(std::size_t k) const { return raw_.columns[k]; }
  /// The columns of row `i`, rising.
  std::span<const std::size_t> row(std::size_t i) const {
    return {raw_.columns + begin(i), end(i) - begin(i)};
  }
  /// The number of the entry (i, j); `size()` if there is none.
  std::size_t find(std::size_t i, std::size_t j) const {
    const std::size_t* last = raw_.columns + end(i);
    const std::size_t* found = std::lower_bound(raw_.columns + begin(i), last, j);
    return found != last && *found == j ? static_cast<std::size_t>(found - raw_.columns) : size();
  }
  const ravine_pattern& raw() const { return raw_; }

 private:
  struct Arrays {
    Indices row_starts;
    Indices columns;
  };

  /// Row i has the first `length + i * growth` columns.
  static Pattern leading(std::size_t rows, std::size_t length, std::size_t growth) {
    Indices starts{0};
    Indices columns;
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t j = 0; j < length + i * growth; ++j) columns.push_back(j);
      starts.push_back(columns.size());
    }
    return {std::move(starts), std::move(columns)};
  }

  std::shared_ptr<const Arrays> arrays_;
  ravine_pattern raw_{};
};

enum class Form : std::int32_t {
  general = RAVINE_GENERAL,
  convex = RAVINE_CONVEX,
  concave = RAVINE_CONCAVE,
  linear = RAVINE_LINEAR,  ///< With any constant term.
};

/// A linear function is both.
constexpr bool is_convex(Form form) { return form == Form::convex || form == Form::linear; }
constexpr bool is_concave(Form form) { return form == Form::concave || form == Form::linear; }

/// A problem's claims about itself, as structure.h defines them. Each list is empty, which claims
/// nothing, or has an item for each constraint, residual or variable.
struct Structure {
  Pattern gradient{};
  Pattern constraint_jacobian{};
  Pattern residual_jacobian{};
  Pattern hessian{};  ///< The lower triangle.
  Form objective_form = Form::general;
  std::vector<Form> constraint_forms{};
  std::vector<Form> residual_forms{};
  std::vector<bool> relaxable{};

  Form constraint_form(std::size_t j) const {
    return constraint_forms.empty() ? Form::general : constraint_forms[j];
  }
  Form residual_form(std::size_t j) const {
    return residual_forms.empty() ? Form::general : residual_forms[j];
  }
  bool is_relaxable(std::size_t i) const { return !relaxable.empty() && relaxable[i]; }
  bool has_patterns() const {
    return gradient || constraint_jacobian || residual_jacobian || hessian;
  }
  bool claims_nothing() const {
    return !has_patterns() && objective_form == Form::general && constraint_forms.empty() &&
           residual_forms.empty() && relaxable.empty();
  }
};

/// What `p` offers under this name and revision; null if nothing.
template <class Extension = void>
const Extension* extension_of(const ravine_problem& p, const char* name, std::uint32_t revision) {
  const bool has_any =
      detail::reaches(p, offsetof(ravine_problem, extension) + sizeof p.extension) &&
      p.extension != nullptr;
  return has_any ? static_cast<const Extension*>(p.extension(&p, name, revision)) : nullptr;
}

namespace detail {

/// All zeros if `p` offers none.
inline ravine_structure raw_structure_of(const ravine_problem& p) {
  const auto* raw = extension_of<ravine_structure>(p, RAVINE_STRUCTURE, RAVINE_STRUCTURE_REVISION);
  return raw != nullptr ? widened(raw) : ravine_structure{};
}

template <class To, class From>
std::vector<To> converted(From first, std::size_t count) {
  std::vector<To> list;
  list.reserve(count);
  for (std::size_t i = 0; i < count; ++i) list.push_back(static_cast<To>(*first++));
  return list;
}

}  // namespace detail

inline Structure structure_of(const ravine_problem& p) {
  using detail::converted;
  const ravine_structure s = detail::raw_structure_of(p);
  return {Pattern(s.gradient),
          Pattern(s.constraint_jacobian),
          Pattern(s.residual_jacobian),
          Pattern(s.hessian),
          static_cast<Form>(s.objective_form),
          converted<Form>(s.constraint_forms, s.constraint_forms ? p.constraint_count : 0),
          converted<Form>(s.residual_forms, s.residual_forms ? p.residual_count : 0),
          converted<bool>(s.relaxable, s.relaxable ? p.variable_count : 0)};
}

}  // namespace ravine
