// What a problem looks like: its variables, constraints, residuals, outputs and abilities.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "errors.hpp"
#include "gate.h"
#include "plugin.h"
#include "point.hpp"
#include "structure.hpp"

namespace ravine {

struct Variable {
  std::string name;
  double lower = -infinity;
  double upper = infinity;
  double start = not_a_number;  ///< NaN: the middle of the bounds, or the point nearest 0.
  double scale = 0;             ///< A typical magnitude. 0: the host guesses.
  bool integer = false;
  Vector values{};  ///< A catalogue, in rising order.
};

struct Constraint {
  std::string name;
  bool equality = false;
};

struct Criterion {
  double sign = 1;  ///< -1 for one to raise.
  double weight = 1;
  double scale = 0;  ///< 0 where the user gave none.
};

struct Shape {
  std::vector<Variable> variables;
  std::vector<Constraint> constraints;
  std::size_t residual_count = 0;
  std::vector<std::string> outputs;
  std::vector<Criterion> criteria;  ///< Describes the first outputs.
  std::uint32_t flags = 0;          ///< RAVINE_GRADIENTS and the others of plugin.h.
  double precision = 0;
  Structure structure{};

  /// Adds `name[1]` ... `name[size]`, each like `model`.
  void add_vector(const Variable& model, std::size_t size) {
    for (std::size_t i = 1; i <= size; ++i) {
      variables.push_back(model);
      variables.back().name += '[' + std::to_string(i) + ']';
    }
  }
};

/// Null unless `p` is a problem that the host gave to a stage.
inline const ravine_gate* gate_of(const ravine_problem& p) {
  return extension_of<ravine_gate>(p, RAVINE_GATE, RAVINE_GATE_REVISION);
}

/// Reads a problem of the C interface, filling in the defaults of arrays that are NULL.
///
/// The structure of a stage's problem is left out. A transform that alters the shape would pass on
/// claims that are no longer true, so it must copy those that are.
inline Shape shape_of(const ravine_problem& p) {
  Shape shape;
  shape.variables.resize(p.variable_count);
  for (std::size_t i = 0; i < p.variable_count; ++i) {
    Variable& v = shape.variables[i];
    v.name = p.variable_names ? p.variable_names[i] : "x[" + std::to_string(i + 1) + ']';
    if (p.lower) v.lower = p.lower[i];
    if (p.upper) v.upper = p.upper[i];
    if (p.start) v.start = p.start[i];
    if (p.scale) v.scale = p.scale[i];
    const std::int32_t kind = p.variable_kinds ? p.variable_kinds[i] : RAVINE_REAL;
    v.integer = kind == RAVINE_INTEGER;
    if (kind == RAVINE_CATALOGUE && p.catalogues && p.catalogue_sizes) {
      v.values.assign(p.catalogues[i], p.catalogues[i] + p.catalogue_sizes[i]);
    }
  }
  for (std::size_t j = 0; j < p.constraint_count; ++j) {
    shape.constraints.push_back(
        {p.constraint_names ? p.constraint_names[j] : "constraint " + std::to_string(j + 1),
         p.constraint_kinds && p.constraint_kinds[j] == RAVINE_EQUALITY});
  }
  for (std::size_t k = 0; k < p.output_count; ++k) {
    shape.outputs.push_back(p.output_names ? p.output_names[k]
                                           : "output[" + std::to_string(k + 1) + ']');
  }
  for (std::size_t k = 0; k < p.criterion_count; ++k) {
    shape.criteria.push_back({p.criterion_signs[k], p.criterion_weights[k], p.criterion_scales[k]});
  }
  shape.residual_count = p.residual_count;
  shape.flags = p.flags;
  shape.precision = p.precision;
  if (gate_of(p) == nullptr) shape.structure = structure_of(p);
  return shape;
}

/// The allowed value of variable `i` that is nearest to `x`. All of `p`'s arrays must be set.
inline double snap(const ravine_problem& p, std::size_t i, double x) {
  x = std::min(std::max(x, p.lower[i]), p.upper[i]);
  if (p.variable_kinds[i] == RAVINE_REAL) return x;
  if (p.variable_kinds[i] == RAVINE_INTEGER) return std::round(x) + 0.0;  // Never -0.
  const double* first = p.catalogues[i];
  const double* above = std::lower_bound(first, first + p.catalogue_sizes[i] - 1, x);
  return above != first && x - above[-1] <= *above - x ? above[-1] : *above;
}

/// The most by which one of a point's `constraints` is broken.
inline double violation(const ravine_problem& p, const double* constraints) {
  double worst = 0;
  for (std::size_t j = 0; j < p.constraint_count; ++j) {
    const double c = constraints[j];
    worst = std::max(worst, p.constraint_kinds[j] == RAVINE_EQUALITY ? std::abs(c) : c);
  }
  return worst;
}

namespace detail {

/// A Shape as the C interface sees it. It points into itself, so it stays where it is made.
class ShapeArrays {
 public:
  explicit ShapeArrays(Shape shape) : shape_(std::move(shape)) {
    const std::size_t n = shape_.variables.size();
    raw_.size = sizeof raw_;
    raw_.self = this;
    raw_.flags = shape_.flags;
    raw_.precision = shape_.precision;
    raw_.variable_count = n;
    raw_.constraint_count = shape_.constraints.size();
    raw_.residual_count = shape_.residual_count;
    raw_.output_count = shape_.outputs.size();
    raw_.criterion_count = shape_.criteria.size();

    // Reserved in full, so that no column moves once it is handed out.
    numbers_.reserve(4 * n + 3 * raw_.criterion_count);
    names_.reserve(n + raw_.constraint_count + raw_.output_count);
    kinds_.reserve(n + raw_.constraint_count);
    const auto& vs = shape_.variables;
    raw_.variable_names = column(names_, vs, [](auto& v) { return v.name.c_str(); });
    raw_.lower = column(numbers_, vs, [](auto& v) { return v.lower; });
    raw_.upper = column(numbers_, vs, [](auto& v) { return v.upper; });
    raw_.start = column(numbers_, vs, [](auto& v) { return v.start; });
    raw_.scale = column(numbers_, vs, [](auto& v) { return v.scale; });
    raw_.variable_kinds = column(kinds_, vs, [](auto& v) {
      return !v.values.empty() ? RAVINE_CATALOGUE : v.integer ? RAVINE_INTEGER : RAVINE_REAL;
    });
    raw_.catalogue_sizes = column(sizes_, vs, [](auto& v) { return v.values.size(); });
    raw_.catalogues = column(catalogues_, vs, [](auto& v) { return v.values.data(); });
    const auto& cs = shape_.constraints;
    raw_.constraint_names = column(names_, cs, [](auto& c) { return c.name.c_str(); });
    raw_.constraint_kinds = column(
        kinds_, cs, [](auto& c) { return c.equality ? RAVINE_EQUALITY : RAVINE_INEQUALITY; });
    raw_.output_names = column(names_, shape_.outputs, [](auto& name) { return name.c_str(); });
    raw_.criterion_signs = column(numbers_, shape_.criteria, [](auto& c) { return c.sign; });
    raw_.criterion_weights = column(numbers_, shape_.criteria, [](auto& c) { return c.weight; });
    raw_.criterion_scales = column(numbers_, shape_.criteria, [](auto& c) { return c.scale; });
    if (!shape_.structure.claims_nothing()) offer_structure();
  }
  ShapeArrays(const ShapeArrays&) = delete;
  ShapeArrays& operator=(const ShapeArrays&) = delete;

  const Shape& shape() const { return shape_; }
  ravine_problem& raw() { return raw_; }
  const ravine_problem& raw() const { return raw_; }

  /// Adds an extension, in place of any of the same name and revision.
  void offer(std::string name, std::uint32_t revision, std::shared_ptr<const void> extension) {
    offers_.insert(offers_.begin(), {std::move(name), revision, std::move(extension)});
    raw_.extension = find_offer;
  }
  /// The same, for one that outlives this object.
  void offer(std::string name, std::uint32_t revision, const void* extension) {
    offer(std::move(name), revision, {std::shared_ptr<const void>(), extension});
  }

 private:
  struct Offer {
    std::string name;
    std::uint32_t revision;
    std::shared_ptr<const void> extension;
  };

  static const void* find_offer(const ravine_problem* problem, const char* name,
                                std::uint32_t revision) {
    for (const Offer& offer : static_cast<const ShapeArrays*>(problem->self)->offers_) {
      if (offer.revision == revision && offer.name == name) return offer.extension.get();
    }
    return nullptr;
  }

  void offer_structure() {
    const Structure& s = shape_.structure;
    claims_.reserve(s.constraint_forms.size() + s.residual_forms.size() + s.relaxable.size());
    const auto list = [this](const auto& claims, std::size_t count) -> const std::int32_t* {
      if (claims.empty()) return nullptr;
      if (claims.size() != count) throw Broken("a list of forms or relaxable has the wrong length");
      return column(claims_, claims, [](auto claim) { return static_cast<std::int32_t>(claim); });
    };
    for (const Pattern* p :
         {&s.gradient, &s.constraint_jacobian, &s.residual_jacobian, &s.hessian}) {
      if (*p && p->begin(p->rows()) != p->size())
        throw Broken("a pattern's last row does not end at its last entry");
    }
    structure_ = {sizeof structure_,
                  s.gradient.raw(),
                  s.constraint_jacobian.raw(),
                  s.residual_jacobian.raw(),
                  s.hessian.raw(),
                  static_cast<std::int32_t>(s.objective_form),
                  list(s.constraint_forms, raw_.constraint_count),
                  list(s.residual_forms, raw_.residual_count),
                  list(s.relaxable, raw_.variable_count)};
    offer(RAVINE_STRUCTURE, RAVINE_STRUCTURE_REVISION, &structure_);
  }

  template <class T, class Rows, class Field>
  static const T* column(std::vector<T>& store, const Rows& rows, Field field) {
    const std::size_t first = store.size();
    store.resize(first + rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) store[first + i] = field(rows[i]);
    return store.data() + first;
  }

  Shape shape_;
  ravine_problem raw_{};
  Vector numbers_;
  std::vector<const char*> names_;
  std::vector<std::int32_t> kinds_;
  std::vector<std::size_t> sizes_;
  std::vector<const double*> catalogues_;
  ravine_structure structure_{};
  std::vector<std::int32_t> claims_;
  std::vector<Offer> offers_;
};

}  // namespace detail
}  // namespace ravine
